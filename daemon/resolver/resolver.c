/* Plans where the resolver listens, and keeps its process running for as long as it is needed. */
#include "daemon/resolver/resolver.h"

#include <arpa/inet.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/model/host/host.h"
#include "daemon/model/names.h"
#include "daemon/server/log.h"

#define MAX_ADDRESSES (HELPER_MAX_LISTENERS / 2)

static void add_listener(struct array *listeners, const struct path *address,
			 bool is_optional)
{
	for_each_item(const struct listener, other, listeners)
		if (prefix_equals(&other->address, address))
			return;
	if (listeners->count < MAX_ADDRESSES)
		array_add(listeners,
			  &(struct listener){ *address, is_optional });
}

/* `resolver listen` overrides --dns. The addresses of shared interfaces are added to either. */
static void plan_resolver(const struct model *model, struct plan *plan)
{
	struct array *listeners = &plan->parts[PART_LISTENERS];
	struct path address;

	for_each_fact(fact, model, FACT_RESOLVER_ADDRESS)
		if (parse_name_server(fact->name, &address))
			add_listener(listeners, &address, false);
	if (!listeners->count)
		for_each_item(const struct path, given, &model->config->dns)
			add_listener(listeners, given, false);
	for_each_fact(share, model, FACT_SHARE) {
		const struct link *link = link_by_name(model, share->interface);

		for_each_item(const struct address, each,
			      &model->host.addresses) {
			address = host_prefix(each->family, each->bytes);
			if (link && link->index == each->link_index)
				add_listener(listeners, &address, true);
		}
	}
	plan_stamps(model, &plan->parts[FILTER_NAMES]);
}

static int start_helper(struct resolver *resolver)
{
	int fds[HELPER_MAX_LISTENERS], error;
	char argument[24];
	size_t count = 0;

	for_each_item(const struct open_listener, listener,
		      &resolver->listeners) {
		if (count == HELPER_MAX_LISTENERS)
			break;
		fds[count++] = listener->fds[0];
		fds[count++] = listener->fds[1];
	}
	if (count == HELPER_MAX_LISTENERS)
		log_limited(
			"the resolver has its limit of %d addresses, and answers at no others",
			MAX_ADDRESSES);
	snprintf(argument, sizeof(argument), "%zu", count);
	timer_stop(&resolver->restart);
	resolver->backoff.started_at = clock_now();
	error = helper_start(&resolver->helper, RESOLVER_PROGRAM, argument, fds,
			     count);
	if (!error)
		return 0;
	log_limited("cannot start " RESOLVER_PROGRAM ": %s", strerror(-error));
	timer_start(&resolver->restart, BACKOFF_LONGEST_MS);
	return -ENOPKG;
}

static void stop_helper(struct resolver *resolver)
{
	timer_stop(&resolver->restart);
	helper_stop(&resolver->helper);
	lookups_fail_all(resolver);
}

static void on_restart(struct timer *timer)
{
	struct resolver *resolver =
		CONTAINER_OF(timer, struct resolver, restart);

	stop_helper(resolver);
	if (resolver->listeners.count)
		start_helper(resolver);
}

static void on_end(struct helper *helper)
{
	struct resolver *resolver = (struct resolver *)helper;

	log_limited("the resolver's process has ended");
	stop_helper(resolver);
	timer_start(&resolver->restart, backoff_next(&resolver->backoff));
}

int resolver_ask(struct resolver *resolver,
		 const struct helper_message *message)
{
	int error = resolver->helper.pid ? 0 : start_helper(resolver);

	return error ? error : helper_send(&resolver->helper, message);
}

/* One that cannot be told would go on with what no longer holds. */
static void tell(struct helper *helper, enum helper_message_kind kind)
{
	if (helper->pid &&
	    helper_send(helper, &(struct helper_message){ .kind = kind }))
		on_end(helper);
}

static void review(struct daemon *daemon)
{
	struct resolver *resolver = daemon->resolver;
	const struct reconciler *reconciler = &daemon->reconciler;

	if (!array_equals(&resolver->listeners, &reconciler->listeners)) {
		array_free(&resolver->listeners);
		array_append(&resolver->listeners, &reconciler->listeners);
		on_restart(&resolver->restart);
	} else if (resolver->stamps_version !=
		   reconciler->versions[FILTER_NAMES]) {
		tell(&resolver->helper, MESSAGE_USERS_CHANGED);
	}
	if (resolver->names_version != daemon->model.host.names_version &&
	    resolver->helper.knows_names) {
		resolver->helper.knows_names = false;
		tell(&resolver->helper, MESSAGE_NAMES_CHANGED);
	}
	resolver->stamps_version = reconciler->versions[FILTER_NAMES];
	resolver->names_version = daemon->model.host.names_version;
}

static bool start(struct daemon *daemon)
{
	daemon->resolver = malloc(sizeof(*daemon->resolver));
	if (!daemon->resolver)
		return log_step("start the resolver", -ENOMEM);
	*daemon->resolver = (struct resolver){
		.helper = { .daemon = daemon,
			    .received = lookups_answer,
			    .ended = on_end },
		.restart.expired = on_restart,
		.listeners = ARRAY_OF(struct open_listener),
	};
	return true;
}

static void stop(struct daemon *daemon)
{
	stop_helper(daemon->resolver);
	array_free(&daemon->resolver->listeners);
	free(daemon->resolver);
}

static void describe_network(const struct model *model, struct call *call,
			     uint32_t net_id)
{
	struct name_service service;
	char shown[INET6_ADDRSTRLEN];

	names_of(model, net_id, &service);
	for (uint32_t i = 0; i < service.server_count; i++) {
		const struct host_address *server = &service.servers[i];
		const struct link *link = link_by_index(model, server->ifindex);

		inet_ntop((int)server->family, server->bytes, shown,
			  sizeof(shown));
		call_reply(call, REPLY_ROW, "uses-server %u %s%s%s", net_id,
			   shown, link ? "%" : "", link ? link->name : "");
	}
	for (uint32_t i = 0; i < service.domain_count; i++)
		call_reply(call, REPLY_ROW, "uses-domain %u %s", net_id,
			   service.domains[i]);
}

static void describe(const struct daemon *daemon, struct call *call)
{
	char shown[INET6_ADDRSTRLEN];

	for_each_item(const struct open_listener, listener,
		      &daemon->reconciler.listeners) {
		inet_ntop(listener->address.family,
			  listener->address.destination, shown, sizeof(shown));
		call_reply(call, REPLY_ROW, "resolver %s", shown);
	}
	for_each_fact(network, &daemon->model, FACT_NETWORK)
		describe_network(&daemon->model, call, network->net_id);
}

const struct feature resolver_feature = {
	.handlers = { resolver_handlers, lookup_handlers },
	.plan = plan_resolver,
	.start = start,
	.review = review,
	.describe = describe,
	.stop = stop,
};
