#include "daemon/resolver/process.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "daemon/model/helper.h"
#include "daemon/resolver/listeners.h"
#include "daemon/server/backoff.h"
#include "daemon/server/log.h"

static void on_end(struct helper *ended);

static void on_message(struct helper *sender,
		       const struct helper_message *message)
{
	(void)sender;
	lookups_answer(message);
}

static void on_due(struct timer *timer)
{
	(void)timer;
	process_restart();
}

static struct helper helper = { .received = on_message, .ended = on_end };
static struct timer restart = { .expired = on_due };
static struct backoff backoff;

static void on_end(struct helper *ended)
{
	(void)ended;
	log_limited("the resolver's process has ended");
	lookups_fail_all();
	timer_start(&restart, backoff_next(&backoff));
}

static int start(void)
{
	const struct listeners *listeners = listeners_open();
	int fds[HELPER_MAX_LISTENERS], error;
	char argument[16];

	memcpy(fds, listeners->fds, sizeof(fds));
	snprintf(argument, sizeof(argument), "%zu", 2 * listeners->count);
	timer_stop(&restart);
	backoff.started_at = loop_now();
	error = helper_start(&helper, RESOLVER_PROGRAM, argument, fds,
			     2 * listeners->count);
	if (!error)
		return 0;
	log_limited("cannot start " RESOLVER_PROGRAM ": %s", strerror(-error));
	timer_start(&restart, BACKOFF_LONGEST_MS);
	return -ENOPKG;
}

void process_stop(void)
{
	timer_stop(&restart);
	helper_stop(&helper);
	lookups_fail_all();
}

void process_restart(void)
{
	process_stop();
	if (listeners_open()->count)
		start();
}

int process_ask(const struct helper_message *message)
{
	int error = helper.pid ? 0 : start();

	return error ? error : helper_send(&helper, message);
}

/* One that cannot be told would go on with what no longer holds. */
void process_tell(enum helper_message_kind kind)
{
	if (!helper.pid ||
	    (kind == MESSAGE_NAMES_CHANGED && !helper.knows_names))
		return;
	if (kind == MESSAGE_NAMES_CHANGED)
		helper.knows_names = false;
	if (!helper_send(&helper, &(struct helper_message){ .kind = kind }))
		return;
	helper_stop(&helper);
	on_end(&helper);
}
