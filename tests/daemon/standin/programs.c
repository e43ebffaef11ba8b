/* The stand-in's helpers, sockets and BPF maps. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/net_id.h"
#include "daemon/server/helper_protocol.h"
#include "tests/daemon/standin/standin.h"

/* The one address at which another program has port 53. */
#define TAKEN_HOST 99

void leases_list(struct array *items)
{
	(void)items;
}

/* It has no sockets to give or to mark. */
int socket_make(int family, int type, uint32_t mark)
{
	(void)family;
	(void)type;
	(void)mark;
	return -EAFNOSUPPORT;
}

int socket_get_mark(int fd, uint32_t *mark)
{
	*mark = 0;
	return socket_set_mark(fd, 0);
}

int socket_set_mark(int fd, uint32_t mark)
{
	(void)mark;
	return fd < 0 ? -EBADF : -ENOTSOCK;
}

int listener_open(const struct path *address, int fds[2])
{
	fds[0] = fds[1] = -1;
	return address->destination[3] == TAKEN_HOST ? -EADDRINUSE : 0;
}

bool spawn_check(const char *program)
{
	return *program;
}

static void add_child(struct standin_child child, pid_t *pid)
{
	*pid = child.pid = (pid_t)++standin->spawns;
	array_add(&standin->children, &child);
}

int spawn(const struct account *user, const char *program, const char *argument,
	  const int *fds, size_t count, pid_t *pid)
{
	struct standin_child child = { .is_probe =
					       !strcmp(program, PROBE_PROGRAM),
				       .requests = dup(fds[0]),
				       .messages = dup(fds[1]) };

	(void)user;
	(void)count;
	snprintf(child.argument, sizeof(child.argument), "%s", argument);
	add_child(child, pid);
	return 0;
}

void spawn_end(pid_t pid)
{
	for (size_t i = standin->children.count; i-- > 0;) {
		const struct standin_child *child =
			array_at(&standin->children, i);

		if (child->pid != pid)
			continue;
		close(child->requests);
		close(child->messages);
		array_remove(&standin->children, i);
	}
}

bool tayga_is_installed(void)
{
	return true;
}

int tayga_spawn(const struct account *user, const struct translator *translator,
		int *output, pid_t *pid)
{
	int ends[2];

	(void)user;
	(void)translator;
	if (socketpair(AF_UNIX, SOCK_STREAM, 0, ends))
		return -errno;
	*output = ends[0];
	add_child((struct standin_child){ .requests = -1, .messages = ends[1] },
		  pid);
	return 0;
}

static uint32_t count_lost(uint32_t sent, unsigned int percent)
{
	static unsigned int seed = 1;
	uint32_t lost = 0;

	while (sent--)
		lost += (unsigned int)rand_r(&seed) % 100 < percent;
	return lost;
}

/* A URL with `ipv4.` in it has no IPv6 address. */
static struct helper_message probe_result(const char *argument, uint32_t net_id)
{
	uint32_t bit = 1U << (net_id - NET_ID_FIRST_PLATFORM) % 32;
	unsigned int percent = bit == 1 ? standin->loss_percent : 0;
	struct helper_message result = { MESSAGE_VALID, .sent = 2,
					 .round_trip_us = 25000,
					 .text = "no answer" };
	char *rest = strchr(argument, ' ');
	bool is_ipv6 = strtol(rest, &rest, 10) == AF_INET6;

	if (strtol(rest, &rest, 10) || count_lost(result.sent, percent)) {
		result.sent = 20;
		result.lost = count_lost(result.sent, percent);
	}
	if ((standin->dead_networks | standin->dead_families[is_ipv6]) & bit ||
	    (standin->dead_url && strstr(rest, standin->dead_url)))
		result.kind = MESSAGE_UNANSWERED;
	if (is_ipv6 && strstr(rest, "ipv4."))
		result.kind = MESSAGE_NOT_PROBED;
	standin->probes += result.kind != MESSAGE_NOT_PROBED;
	return result;
}

/* A probe learns its network by asking for that one's name servers. */
static void run_probe(struct standin_child *child)
{
	struct helper_request request = { .kind = REQUEST_NAME_SERVICE };
	struct name_service service;

	if (!child->has_asked) {
		child->has_asked = send(child->requests, &request,
					sizeof(request), MSG_NOSIGNAL) > 0;
	} else if (recv(child->requests, &service, sizeof(service),
			MSG_DONTWAIT) > 0) {
		struct helper_message message =
			probe_result(child->argument, service.net_id);

		send(child->messages, &message, sizeof(message), MSG_NOSIGNAL);
	}
}

bool standin_work(bool answers_probes)
{
	bool has_worked = standin->events.count;

	events_catch_up();
	for (enum lane lane = 0; lane < LANES; lane++) {
		has_worked |= standin->jobs[lane] && !standin->hangs[lane];
		worker_wait(lane, 0);
	}
	for_each_item(struct standin_child, child, &standin->children) {
		if (!child->is_probe || !answers_probes)
			continue;
		run_probe(child);
		has_worked = true;
	}
	return has_worked;
}

bool marking_open(const char *bpffs)
{
	return !bpffs || *bpffs;
}

int marking_set_default(uint32_t net_id)
{
	int error = standin->default_mark == net_id ? 0 : standin_write();

	if (!error)
		standin->default_mark = net_id;
	return MIN(error, 0);
}

int marking_list_users(struct array *entries)
{
	array_append(entries, &standin->user_marks);
	return 0;
}

static int compare_prefixes(const void *a, const void *b)
{
	return memcmp(a, b, sizeof(struct user_prefix));
}

int marking_change_user(const struct user_entry *entry, bool add)
{
	int error = standin_write();

	if (!error)
		array_delete(&standin->user_marks, entry, compare_prefixes);
	if (!error && add)
		array_find_or_insert(&standin->user_marks, entry,
				     compare_prefixes);
	return MIN(error, 0);
}

bool marking_attach(const char *cgroup)
{
	return !cgroup || *cgroup;
}

int marking_select(const char *cgroup, const struct process *process,
		   uint32_t net_id)
{
	(void)cgroup;
	(void)process;
	(void)net_id;
	return -EOPNOTSUPP;
}

void marking_close(void)
{
}

int marking_remove(void)
{
	if (!standin->has_crashed) {
		array_free(&standin->user_marks);
		standin->default_mark = 0;
	}
	return 0;
}
