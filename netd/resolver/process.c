#include "netd/resolver/process.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "netd/model/helper.h"
#include "netd/resolver/listeners.h"
#include "netd/server/log.h"

/* One that keeps ending at its start is started less and less often. */
#define HEALTHY_AFTER_MS 1000
#define FIRST_DELAY_MS 10
#define LONGEST_DELAY_MS 5000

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
static uint64_t started_at;

static void on_end(struct helper *ended)
{
	static unsigned int delay;

	(void)ended;
	log_limited("the resolver's process has ended");
	lookups_fail_all();
	if (loop_now() - started_at >= HEALTHY_AFTER_MS)
		delay = 0;
	timer_start(&restart, delay);
	delay = delay ? 2 * delay : FIRST_DELAY_MS;
	if (delay > LONGEST_DELAY_MS)
		delay = LONGEST_DELAY_MS;
}

static int start(void)
{
	const struct listeners *listeners = listeners_open();
	int fds[HELPER_MAX_LISTENERS], error;
	char argument[16];

	memcpy(fds, listeners->fds, sizeof(fds));
	snprintf(argument, sizeof(argument), "%zu", 2 * listeners->count);
	timer_stop(&restart);
	started_at = loop_now();
	error = helper_start(&helper, RESOLVER_PROGRAM, argument, fds,
			     2 * listeners->count);
	if (!error)
		return 0;
	log_limited("cannot start " RESOLVER_PROGRAM ": %s", strerror(-error));
	timer_start(&restart, LONGEST_DELAY_MS);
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
