/* `resolver lookup ID HOST [ipv4|ipv6]`: a row for each address. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/net_id.h"
#include "daemon/model/names.h"
#include "daemon/model/networks.h"
#include "daemon/resolver/resolver.h"

#define WHAT "The lookup"
#define LIMIT_MS 20000
#define LONGEST_NAME 254
#define MAX_OF_A_UID 32

struct lookup {
	struct later_reply later; /* first, so that it is its lookup */
	struct resolver *resolver;
	struct lookup *next;
	uint32_t id;
	uid_t uid;
};

static void forget(struct later_reply *later)
{
	struct lookup *lookup = (struct lookup *)later,
		      **place = &lookup->resolver->lookups;

	while (*place != lookup)
		place = &(*place)->next;
	*place = lookup->next;
	free(lookup);
}

static void send_rows(struct call *call, const struct helper_message *message)
{
	for (uint32_t i = 0; i < message->count && i < NAMES_MAX_ADDRESSES;
	     i++) {
		const struct host_address *address = &message->addresses[i];
		char bytes[64];
		struct text row = text_in(bytes, sizeof(bytes));

		text_add_address(
			&row, address->family == AF_INET ? AF_INET : AF_INET6,
			address->bytes);
		call_reply(call, REPLY_ROW, "%s", bytes);
	}
}

static int error_of(const struct helper_message *message)
{
	if (message->count)
		return 0;
	return message->error == ENODATA || message->error == EINVAL ||
			       message->error == EDESTADDRREQ
		       ? -message->error
		       : -EAGAIN;
}

void lookups_answer(struct helper *helper, const struct helper_message *message)
{
	struct lookup **place = &((struct resolver *)helper)->lookups, *lookup;

	while (*place && (*place)->id != message->id)
		place = &(*place)->next;
	lookup = *place;
	if (!lookup)
		return;
	*place = lookup->next;
	send_rows(&lookup->later.call, message);
	call_finish(&lookup->later.call, WHAT, error_of(message));
	free(lookup);
}

void lookups_fail_all(struct resolver *resolver)
{
	while (resolver->lookups)
		lookups_answer(&resolver->helper,
			       &(struct helper_message){
				       .id = resolver->lookups->id });
}

static int choose_network(const struct model *model,
			  struct helper_message *message)
{
	const struct fact *vpn = user_vpn(model, message->uid);
	struct name_service service;
	int error;

	if (message->net_id == NET_ID_UNSET) {
		message->net_id = vpn && vpn_takes_names(model, vpn)
					  ? vpn->net_id
					  : network_default(model);
		message->by_zone = names_go_by_zone(model, message->net_id);
	}
	error = user_check_access(model, message->uid, message->net_id);
	if (error)
		return error;
	names_of(model, message->net_id, &service);
	return service.server_count || service.zones.count ? 0 : -EDESTADDRREQ;
}

static bool has_room(const struct resolver *resolver, uid_t uid)
{
	size_t count = 0;

	for (const struct lookup *each = resolver->lookups; each;
	     each = each->next)
		count += each->uid == uid;
	return count < MAX_OF_A_UID;
}

static int ask(struct resolver *resolver, struct call *call,
	       struct helper_message *message)
{
	struct lookup *lookup;
	int error;

	if (!has_room(resolver, call->peer->uid))
		return -EBUSY;
	lookup = calloc(1, sizeof(*lookup));
	if (!lookup)
		return -ENOMEM;
	message->id = ++resolver->last_id;
	error = resolver_ask(resolver, message);
	if (error) {
		free(lookup);
		return error;
	}
	*lookup = (struct lookup){ .later.abandoned = forget,
				   .resolver = resolver,
				   .next = resolver->lookups,
				   .id = message->id,
				   .uid = call->peer->uid };
	resolver->lookups = lookup;
	call_reply_later(call, &lookup->later, LIMIT_MS);
	return 0;
}

static bool parse_family(const struct call *call, int32_t *family)
{
	*family = AF_UNSPEC;
	if (call->count < 5)
		return true;
	*family = strcmp(call->words[4], "ipv4") ? AF_INET6 : AF_INET;
	return *family == AF_INET || !strcmp(call->words[4], "ipv6");
}

static void look_up(struct daemon *daemon, struct call *call)
{
	const struct model *model = &daemon->model;
	struct helper_message message = { .kind = MESSAGE_LOOK_UP,
					  .net_id =
						  net_id_parse(call->words[2]),
					  .uid = call->peer->uid };
	size_t length = strlen(call->words[3]);
	int error = length && length <= LONGEST_NAME ? 0 : -EINVAL;

	if (!parse_family(call, &message.family)) {
		call_reply(call, REPLY_SYNTAX, NETD_UNKNOWN);
		return;
	}
	if (!error) {
		memcpy(message.text, call->words[3], length);
		error = choose_network(model, &message);
	}
	if (!error)
		error = ask(daemon->resolver, call, &message);
	if (error)
		call_finish(call, WHAT, error);
}

const struct handler lookup_handlers[] = {
	{ "resolver lookup", .run = look_up },
	{ 0 },
};
