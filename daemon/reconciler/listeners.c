/*
 * The steps for the resolver's sockets on port 53. The daemon holds them, so that
 * queries wait while the resolver's process starts again.
 */
#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "base/net_id.h"
#include "daemon/reconciler/steps.h"
#include "daemon/server/log.h"

/* The items of both arrays start with their address. */
static bool has_address(const struct array *items, const struct path *address)
{
	for_each_item(const struct path, each, items)
		if (prefix_equals(each, address))
			return true;
	return false;
}

static void close_listener(const struct open_listener *listener)
{
	close(listener->fds[0]);
	close(listener->fds[1]);
}

static int open_listener(struct pass *pass, const struct path *address)
{
	struct open_listener listener = { .address = *address };
	int error = pass->model->host.filter
			    ? listener_open(address, listener.fds)
			    : -EOPNOTSUPP;

	if (error || array_add(&pass->reconciler->listeners, &listener))
		return error;
	close_listener(&listener);
	return -ENOMEM;
}

static void explain(const struct pass *pass, const struct listener *listener,
		    int error)
{
	struct text problem = text_in(pass->reconciler->problem, PROBLEM_BYTES);

	if (listener->is_optional) {
		text_add(&problem, "the resolver does not answer clients at ");
		text_add_address(&problem, listener->address.family,
				 listener->address.destination);
	} else {
		text_add(&problem, "--dns");
	}
	text_add(&problem, ": ");
	if (error == -EADDRINUSE)
		text_add(
			&problem,
			listener->is_optional
				? "another program has port 53 (for dnsmasq, set port=0)"
				: "another program has port 53 there; take another address, or bind that program to its own");
	else
		text_add(&problem,
			 error == -EOPNOTSUPP
				 ? "the resolver takes Linux 5.19 and nf_tables"
				 : strerror(-error));
}

/* The filter stamps only the queries that the resolver will get. */
static int publish(struct pass *pass)
{
	struct array addresses = ARRAY_OF(struct path),
		     *known = &pass->model->host.listening;

	for_each_item(const struct open_listener, listener,
		      &pass->reconciler->listeners)
		array_add(&addresses, &listener->address);
	array_sort(&addresses, path_compare);
	if (!array_equals(&addresses, known))
		reconciler_touch(pass->reconciler, NET_ID_UNSET);
	array_swap(&addresses, known);
	array_free(&addresses);
	return known->failed ? -ENOMEM : 0;
}

int listeners_open(struct pass *pass, enum part part)
{
	for_each_item(const struct listener, listener, &pass->new.parts[part]) {
		int error = has_address(&pass->reconciler->listeners,
					&listener->address)
				    ? 0
				    : open_listener(pass, &listener->address);

		if (!error)
			continue;
		explain(pass, listener, error);
		if (!listener->is_optional)
			return error;
		if (pass->kind != PASS_LISTEN)
			log_limited("%s", pass->reconciler->problem);
	}
	return pass->kind == PASS_LISTEN ? publish(pass) : 0;
}

int listeners_close(struct pass *pass, enum part part)
{
	struct array *listeners = &pass->reconciler->listeners;

	for (size_t i = listeners->count; i-- > 0;) {
		const struct open_listener *listener = array_at(listeners, i);

		if (has_address(&pass->new.parts[part], &listener->address))
			continue;
		close_listener(listener);
		array_remove(listeners, i);
	}
	return publish(pass);
}

void listeners_free(struct reconciler *reconciler)
{
	for_each_item(const struct open_listener, listener,
		      &reconciler->listeners)
		close_listener(listener);
	array_free(&reconciler->listeners);
}
