#include "daemon/server/client.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/client/protocol/wire.h"
#include "daemon/server/log.h"
#include "daemon/server/passed_fd.h"

#define MAX_UNREAD_BROADCASTS 262144 /* bytes */

static struct client *clients;
static TAILQ_HEAD(, client)
	line_of_waiters = TAILQ_HEAD_INITIALIZER(line_of_waiters);
static struct service service;

void clients_serve_by(const struct service *given)
{
	service = *given;
}

/* The wrapper keeps its caller's uid, and vendor code is often root. */
static void judge_privilege(struct peer *peer)
{
	peer->privileged = !peer->wrapped &&
			   service.is_platform(service.context, peer->uid);
}

void call_wait(struct call *call)
{
	if (!call->client->is_waiting)
		TAILQ_INSERT_TAIL(&line_of_waiters, call->client, in_line);
	call->client->is_waiting = call->postponed = true;
}

static void leave_line(struct client *client)
{
	if (client->is_waiting)
		TAILQ_REMOVE(&line_of_waiters, client, in_line);
	client->is_waiting = false;
}

void calls_resume(void)
{
	struct client *client;

	TAILQ_FOREACH(client, &line_of_waiters, in_line)
		timer_start(&client->resume, 0);
}

static void drop_passed_fd(struct client *client)
{
	if (client->passed_fd >= 0)
		passed_fd_close(client->passed_fd);
	client->passed_fd = -1;
}

/* The client gets its final reply from the server, if it can still read one. */
static void abandon_later_reply(struct client *client, int error)
{
	struct later_reply *later = client->later;

	if (!later)
		return;
	call_finish(&later->call, "Waiting for the answer", error);
	if (later->abandoned)
		later->abandoned(later);
}

static void client_close(struct client *client)
{
	struct client **place = &clients;

	abandon_later_reply(client, -ECANCELED);
	while (*place && *place != client)
		place = &(*place)->next;
	*place = client->next;
	leave_line(client);
	timer_stop(&client->resume);
	loop_unwatch(&client->watch);
	drop_passed_fd(client);
	/* Its queue may hold descriptors that were never received. */
	passed_fd_close(client->watch.fd);
	outbox_clear(&client->outbox);
	free(client->detail);
	free(client);
}

void clients_close(void)
{
	while (clients)
		client_close(clients);
}

static void flush(struct client *client)
{
	if (!client->broken && !outbox_flush(&client->outbox, client->watch.fd))
		client->broken = true;
}

void broadcast(enum reply_code code, const char *format, ...)
{
	char head[16], text[2048];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	snprintf(head, sizeof(head), "%d ", code);
	for (struct client *client = clients; client; client = client->next) {
		if (!client->peer.control || client->broken)
			continue;
		client->outbox.broadcast_bytes +=
			strlen(head) + strlen(text) + 1;
		if (!outbox_add(&client->outbox, head, text) ||
		    client->outbox.broadcast_bytes > MAX_UNREAD_BROADCASTS)
			client->broken = true;
		/* Not now: this may be the client whose request is running. */
		timer_start(&client->resume, 0);
	}
}

/* The size of the first request with its terminator, or 0 if it is not whole. */
static size_t request_size(const struct client *client)
{
	const char *end = memchr(client->input, '\0', client->input_length);

	return end ? (size_t)(end - client->input) + 1 : 0;
}

static void consume(struct client *client, size_t size)
{
	client->input_length -= size;
	memmove(client->input, client->input + size, client->input_length);
	if (client->passed_at < size)
		drop_passed_fd(client);
	else
		client->passed_at -= size;
	client->give_up_at = 0;
	leave_line(client);
}

static void receive(struct client *client)
{
	int fd;
	ssize_t got = passed_fd_receive(
		client->watch.fd, client->input + client->input_length,
		WIRE_MAX_BYTES - client->input_length, &fd);

	if (got <= 0) {
		client->broken = got != -EAGAIN;
		return;
	}
	client->input_length += (size_t)got;
	if (fd >= 0) {
		/* The kernel ends a read with the write that had a descriptor. */
		drop_passed_fd(client);
		client->passed_fd = fd;
		client->passed_at = client->input_length - 1;
	}
}

static void reject_too_large(struct client *client)
{
	struct call call = { .client = client };

	if (!client->skipping)
		call_reply(&call, REPLY_SYNTAX, "Command too large for buffer");
	client->skipping = true;
	consume(client, client->input_length);
}

static void serve(struct client *client, size_t size)
{
	static struct wire_request request;
	static char line[WIRE_MAX_BYTES];
	char *last_detail = client->detail;
	struct call call = { .peer = &client->peer,
			     .client = client,
			     .last_detail = last_detail };
	/* A copy, as a postponed request is parsed again. */
	const char *fault =
		wire_parse(memcpy(line, client->input, size), &request);

	client->detail = NULL;
	judge_privilege(&client->peer);
	call.sequence = request.sequence;
	call.count = request.count;
	call.words = request.words;
	call.fd = client->passed_at < size ? client->passed_fd : -1;
	if (client->skipping)
		client->skipping = false;
	else if (fault)
		call_reply(&call, REPLY_SYNTAX, "%s", fault);
	else
		service.serve(service.context, &call);
	free(last_detail);
	client->last_active = clock_now();
	if (!call.postponed)
		consume(client, size);
}

static void await_next_turn(struct client *client)
{
	uint32_t events = EPOLLIN;

	if (client->outbox.length) {
		events = EPOLLOUT;
	} else if (client->later) {
		events = EPOLLHUP;
	} else if (request_size(client)) {
		/* One shot, or a hang-up would be reported without pause. */
		events = EPOLLONESHOT;
		if (client->give_up_at || !client->is_waiting)
			timer_start(&client->resume,
				    client->give_up_at ? POSTPONE_STEP_MS : 0);
	}
	if (events != client->events && loop_watch(&client->watch, events))
		client->broken = true;
	client->events = events;
}

static void ask_for_more(struct client *client)
{
	void (*taken)(struct later_reply * later) = client->later->taken;

	client->later->taken = NULL;
	client->last_active = clock_now();
	timer_start(&client->later_limit, client->later->limit_ms);
	taken(client->later);
}

/* At most one request, and none until the last one's reply has been taken. */
static void take_turn(struct client *client)
{
	timer_stop(&client->resume);
	flush(client);
	if (!client->outbox.length && client->later && client->later->taken)
		ask_for_more(client);
	if (!client->outbox.length && !client->later && !client->broken) {
		size_t size;

		if (!request_size(client))
			receive(client);
		size = request_size(client);
		if (size)
			serve(client, size);
		else if (client->input_length == WIRE_MAX_BYTES)
			reject_too_large(client);
		flush(client);
	}
	if (!client->broken)
		await_next_turn(client);
	if (client->broken)
		client_close(client);
}

static void on_ready(struct watch *watch, uint32_t events)
{
	struct client *client = (struct client *)watch;

	if (events & (EPOLLHUP | EPOLLERR))
		abandon_later_reply(client, -ECANCELED);
	take_turn(client);
}

static void on_resume(struct timer *timer)
{
	take_turn(CONTAINER_OF(timer, struct client, resume));
}

static void on_later_limit(struct timer *timer)
{
	abandon_later_reply(CONTAINER_OF(timer, struct client, later_limit),
			    -ETIMEDOUT);
}

static bool same_kind(const struct peer *a, const struct peer *b)
{
	return a->control == b->control && a->privileged == b->privileged;
}

static size_t count_like(const struct peer *peer, bool same_uid)
{
	size_t count = 0;

	for (struct client *client = clients; client; client = client->next)
		if (same_kind(&client->peer, peer) &&
		    (!same_uid || client->peer.uid == peer->uid))
			count++;
	return count;
}

/* The uid with the most connections loses the one that was idle longest. */
static void make_room(const struct peer *peer)
{
	struct client *victim = NULL;
	size_t most = 0;

	for (struct client *client = clients; client; client = client->next) {
		size_t count = most;

		if (!same_kind(&client->peer, peer))
			continue;
		if (!victim || victim->peer.uid != client->peer.uid)
			count = count_like(&client->peer, true);
		if (!victim || count > most ||
		    (count == most &&
		     client->last_active <= victim->last_active)) {
			victim = client;
			most = count;
		}
	}
	if (!victim)
		return;
	log_limited("too many connections: closing one of uid %u",
		    victim->peer.uid);
	client_close(victim);
}

void client_add(int fd, const struct peer *peer)
{
	struct client *client = malloc(sizeof(*client) + WIRE_MAX_BYTES);

	if (!client) {
		passed_fd_close(fd);
		return;
	}
	*client = (struct client){ .watch = { fd, on_ready },
				   .resume.expired = on_resume,
				   .later_limit.expired = on_later_limit,
				   .peer = *peer,
				   .last_active = clock_now(),
				   .passed_fd = -1 };
	judge_privilege(&client->peer);
	if (count_like(&client->peer, false) >= CLIENTS_OF_A_KIND)
		make_room(&client->peer);
	client->next = clients;
	clients = client;
	take_turn(client);
}
