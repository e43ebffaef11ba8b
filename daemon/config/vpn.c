/* Reads --vpn 'IFACE users=UID[-UID],... share=IFACE,... dns=ADDRESS,...' into facts. */
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/param.h>

#include "base/net_id.h"
#include "base/number.h"
#include "daemon/config/options.h"
#include "daemon/facts/fact.h"
#include "daemon/server/helper_protocol.h"

#define MAX_VPNS 16
#define MAX_USER_RANGES 1024
#define BETWEEN " \t,"

struct vpn {
	struct loading *loading;
	struct fact member;
	uint32_t server_count;
};

static bool add(const struct vpn *vpn, struct fact fact)
{
	fact.layer = LAYER_CONFIGURED;
	fact.net_id =
		fact.kind == FACT_FORWARD ? NET_ID_UNSET : vpn->member.net_id;
	array_add(&vpn->loading->config->vpn_facts, &fact);
	return true;
}

static bool add_users(struct vpn *vpn, const char *word)
{
	uint64_t first, last;
	size_t count = 0;

	if (!number_parse_range(word, 10, UID_MAX, &first, &last))
		return refuse(vpn->loading,
			      "'%s' is not a uid, or a range such as 2000-2999",
			      word);
	for_each_item(const struct fact, other,
		      &vpn->loading->config->vpn_facts) {
		if (other->kind != FACT_USERS)
			continue;
		if (++count == MAX_USER_RANGES)
			return refuse(vpn->loading,
				      "there may be %d uids and ranges at most",
				      MAX_USER_RANGES);
		if (other->net_id != vpn->member.net_id &&
		    other->uids.first <= last && first <= other->uids.last)
			return refuse(vpn->loading,
				      "another VPN has a uid of %s", word);
	}
	return add(vpn, (struct fact){
				.kind = FACT_USERS,
				.uids = { (uint32_t)first, (uint32_t)last } });
}

static bool add_lan(struct vpn *vpn, const char *word)
{
	struct fact forward = { .kind = FACT_FORWARD };

	if (!add_share(vpn->loading, word))
		return false;
	fact_set_interface(forward.interface, word);
	fact_set_interface(forward.name, vpn->member.interface);
	for_each_item(const struct fact, other,
		      &vpn->loading->config->vpn_facts)
		if (other->kind == FACT_FORWARD &&
		    !strcmp(other->interface, word) &&
		    strcmp(other->name, forward.name) != 0)
			return refuse(vpn->loading, "%s shares %s already",
				      word, other->name);
	return add(vpn, forward);
}

static bool add_server(struct vpn *vpn, const char *word)
{
	struct fact server = { .kind = FACT_NAME_SERVER,
			       .value = vpn->server_count++ };
	struct path address;

	if (!parse_name_server(word, &address) || !fact_set_name(&server, word))
		return refuse(vpn->loading,
			      "'%s' is not the address of a name server", word);
	if (server.value == NAMES_MAX_SERVERS)
		return refuse(vpn->loading,
			      "there may be %d name servers at most",
			      NAMES_MAX_SERVERS);
	return add(vpn, server);
}

static const struct vpn_part {
	const char *key;
	bool (*add)(struct vpn *vpn, const char *word);
} parts[] = { { "users", add_users },
	      { "share", add_lan },
	      { "dns", add_server },
	      { 0 } };

/* Copies the next word, and returns whether `=` follows it. A long one is cut, and so fits nothing. */
static bool next_word(const char **text, char word[REQUESTER_SIZE])
{
	size_t length = strcspn(*text, BETWEEN "=");
	bool is_key;

	snprintf(word, REQUESTER_SIZE, "%.*s%s", (int)MIN(length, 64), *text,
		 length > 64 ? "..." : "");
	*text += length + strspn(*text + length, " \t");
	is_key = **text == '=';
	*text += is_key + strspn(*text + is_key, BETWEEN);
	return is_key;
}

static const struct vpn_part *find_part(const char *word)
{
	for (const struct vpn_part *part = parts; part->key; part++)
		if (!strcasecmp(part->key, word))
			return part;
	return NULL;
}

bool is_part_of_vpn(const char *text)
{
	char word[REQUESTER_SIZE];

	text += strspn(text, BETWEEN);
	return next_word(&text, word) && find_part(word);
}

static bool add_parts(struct vpn *vpn, const char *text)
{
	const struct vpn_part *part = NULL;
	char word[REQUESTER_SIZE];

	while (*text) {
		if (next_word(&text, word)) {
			part = find_part(word);
			if (part && (!*text || next_word(&text, word)))
				return refuse(vpn->loading, "%s= needs a value",
					      part->key);
		}
		if (find_part(word))
			return refuse(vpn->loading, "'%s' lacks its =", word);
		if (!part)
			return refuse(
				vpn->loading,
				"'%s' is not users=, share= or dns=", word);
		if (!part->add(vpn, word))
			return false;
	}
	return true;
}

bool add_vpn(struct loading *loading, const char *value)
{
	struct vpn vpn = { loading,
			   { .kind = FACT_INTERFACE,
			     .net_id = loading->config->vpn_count++ },
			   0 };
	char name[REQUESTER_SIZE];
	struct fact route;

	value += strspn(value, BETWEEN);
	if (next_word(&value, name) || !strcmp(name, "lo"))
		return refuse(loading, "the tunnel's interface comes first");
	if (vpn.member.net_id == MAX_VPNS)
		return refuse(loading, "there may be %d at most", MAX_VPNS);
	if (!check_interface(loading, name, NULL))
		return false;
	fact_set_interface(vpn.member.interface, name);
	add(&vpn, vpn.member);
	route = vpn.member;
	route.kind = FACT_ROUTE;
	route.path.family = AF_INET;
	add(&vpn, route);
	route.path.family = AF_INET6;
	add(&vpn, route);
	return add_parts(&vpn, value);
}
