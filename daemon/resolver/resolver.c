/* The resolver feature's option and life cycle, and its rows of `status`. */
#include "daemon/resolver/resolver.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "daemon/kernel/links.h"
#include "daemon/kernel/nft/support.h"
#include "daemon/kernel/nft/watch.h"
#include "daemon/kernel/spawn.h"
#include "daemon/model/commit.h"
#include "daemon/model/followed.h"
#include "daemon/model/names.h"
#include "daemon/resolver/listeners.h"
#include "daemon/resolver/process.h"
#include "daemon/resolver/stamps.h"
#include "daemon/server/log.h"
#include "daemon/server/loop.h"

#define RETRY_MS 1000
/* The process of a daemon that was killed holds the port until it has noticed. */
#define BIND_TRIES 100
#define BIND_PAUSE_US 10000

static int sync_all(void)
{
	bool changed;
	int error = listeners_sync(&changed);

	if (!error)
		error = stamps_sync();
	if (changed)
		process_restart();
	return error;
}

static void repair(void);

static void on_retry(struct timer *timer)
{
	(void)timer;
	repair();
}

static void repair(void)
{
	static struct timer retry = { .expired = on_retry };
	int error = sync_all();

	if (!error)
		return;
	log_limited("cannot set the resolver up: %s", strerror(-error));
	timer_start(&retry, RETRY_MS);
}

static bool was_touched;

static int apply(struct changes changes)
{
	was_touched = changes_have(changes, FACT_RESOLVER_ADDRESS) ||
		      stamps_depend_on(changes);
	return was_touched ? sync_all() : 0;
}

static void undone(void)
{
	if (was_touched)
		repair();
}

static void stored(struct changes changes)
{
	if (changes_have(changes, FACT_USERS) || stamps_depend_on(changes))
		process_tell(MESSAGE_USERS_CHANGED);
}

static void names_changed(void)
{
	process_tell(MESSAGE_NAMES_CHANGED);
}

static void try_again(void)
{
	listeners_try_again();
	repair();
}

static void on_second_try(struct timer *timer)
{
	(void)timer;
	try_again();
}

static void on_addresses(struct timer *timer)
{
	bool changed;

	(void)timer;
	model_begin();
	if (followed_refresh() || listeners_sync(&changed) || !changed)
		return;
	repair();
	process_restart();
}

static void addresses_changed(void)
{
	static struct timer soon = { .expired = on_addresses };

	if (facts_count(state_of_kind(FACT_SHARE)))
		timer_start(&soon, 0);
}

static bool start_listening(void)
{
	int error = sync_all();

	for (int i = 0; error == -EADDRINUSE && i < BIND_TRIES; i++) {
		usleep(BIND_PAUSE_US);
		error = sync_all();
	}
	if (error == -EADDRINUSE)
		log_line(
			"--dns: another program has port 53 there; take another address, or bind that program to its own");
	else if (error == -EOPNOTSUPP)
		log_line("--dns: the resolver takes Linux 5.19 and nf_tables");
	else
		log_step("set the resolver up", error);
	return !error;
}

static bool start(gid_t group)
{
	static struct fact_subscriber subscriber = { .apply = apply,
						     .undone = undone,
						     .stored = stored };
	static struct nft_watch watch = { .table = STAMPS_TABLE,
					  .changed = repair };
	static struct observer of_names = { .changed = names_changed };
	static struct observer of_addresses = { .changed = addresses_changed };
	static struct timer second_try = { .expired = on_second_try };

	(void)group;
	if (listeners_wanted().count && !spawn_check(RESOLVER_PROGRAM))
		return false;
	if (nft_is_usable() &&
	    !log_step("watch nf_tables", nft_watch_table(&watch)))
		return false;
	model_subscribe(&subscriber);
	names_observe(&of_names);
	followed_observe(&of_addresses);
	if (facts_count(state_of_kind(FACT_SHARE)))
		timer_start(&second_try, RETRY_MS);
	return start_listening();
}

static void send_address(struct call *call, const char *start,
			 const struct host_address *address)
{
	const struct link *link = link_by_index(address->ifindex);
	char bytes[64];
	struct text text = text_in(bytes, sizeof(bytes));

	text_add_address(&text, (int)address->family, address->bytes);
	call_reply(call, REPLY_ROW, "%s %s%s%s", start, bytes, link ? "%" : "",
		   link ? link->name : "");
}

static void describe_network(struct call *call, uint32_t net_id)
{
	struct name_service service;
	char start[32];

	names_of(net_id, &service);
	snprintf(start, sizeof(start), "uses-server %u", net_id);
	for (uint32_t i = 0; i < service.server_count; i++)
		send_address(call, start, &service.servers[i]);
	for (uint32_t i = 0; i < service.domain_count; i++)
		call_reply(call, REPLY_ROW, "uses-domain %u %s", net_id,
			   service.domains[i]);
}

static void describe(struct call *call)
{
	const struct listeners *listeners = listeners_open();

	for (size_t i = 0; i < listeners->count; i++) {
		struct host_address address = {
			.family = listeners->addresses[i].family
		};

		memcpy(address.bytes, listeners->addresses[i].destination,
		       sizeof(address.bytes));
		send_address(call, "resolver", &address);
	}
	for_each_fact(network, state_of_kind(FACT_NETWORK))
		describe_network(call, network->net_id);
}

static const struct feature_option options[] = {
	{ "dns", "ADDRESS", "answer DNS there, by network; repeatable",
	  listeners_set_option },
	{ 0 },
};

const struct feature resolver_feature = {
	.options = options,
	.handlers = { resolver_handlers, lookup_handlers },
	.start = start,
	.describe = describe,
	.repair = try_again,
	.stop = process_stop,
	.reset = stamps_sync,
};
