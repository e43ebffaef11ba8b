#include "daemon/server/call.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/server/client.h"

/* Outside the client's turn, nothing would send the line. */
static void wake_client(struct client *client, enum reply_code code)
{
	if (code >= REPLY_OK) {
		client->later->call.client = NULL;
		client->later = NULL;
		timer_stop(&client->later_limit);
	}
	timer_start(&client->resume, 0);
}

void call_reply(struct call *call, enum reply_code code, const char *format,
		...)
{
	struct client *client = call->client;
	char head[32], *text;
	va_list arguments;

	if (!client)
		return;
	va_start(arguments, format);
	if (vasprintf(&text, format, arguments) < 0)
		text = NULL;
	va_end(arguments);
	snprintf(head, sizeof(head), "%d %d ", code, call->sequence);
	if (!text || !outbox_add(&client->outbox, head, text))
		client->broken = true;
	free(text);
	if (client->later)
		wake_client(client, code);
	/* A request has one final reply, whatever its handler does. */
	if (code >= REPLY_OK)
		call->client = NULL;
}

void call_finish(struct call *call, const char *what, int error)
{
	if (error)
		call_reply(call, REPLY_FAILED, "%s failed (%s)", what,
			   strerror(-error));
	else
		call_reply(call, REPLY_OK, "success");
}

void call_postpone(struct call *call)
{
	struct client *client = call->client;

	if (!client->give_up_at)
		client->give_up_at = clock_now() + POSTPONE_LIMIT_MS;
	if (clock_now() < client->give_up_at)
		call->postponed = true;
	else
		call_finish(call, WAITING_FOR_LOCK, -EBUSY);
}

void call_reply_later(struct call *call, struct later_reply *later,
		      unsigned int limit_ms)
{
	struct client *client = call->client;

	later->call = (struct call){ .peer = call->peer,
				     .fd = -1,
				     .client = client,
				     .sequence = call->sequence };
	later->taken = NULL;
	later->limit_ms = limit_ms;
	client->later = later;
	timer_start(&client->later_limit, limit_ms);
}

void call_await_reader(struct later_reply *later,
		       void (*taken)(struct later_reply *later))
{
	later->taken = taken;
	timer_stop(&later->call.client->later_limit);
	timer_start(&later->call.client->resume, 0);
}

void call_set_detail(struct call *call, const char *text)
{
	if (!call->client)
		return;
	free(call->client->detail);
	call->client->detail = strdup(text);
}
