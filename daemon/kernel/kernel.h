/*
 * All that the daemon asks of the system. daemon/linux/ implements it, and the tests
 * have a stand-in. What returns an int, here and in all of daemon/, gives 0 or a
 * negative errno. What returns false or NULL for a failure has logged why.
 */
#ifndef DAEMON_KERNEL_KERNEL_H
#define DAEMON_KERNEL_KERNEL_H

#include <stdio.h>

#include "daemon/kernel/clock.h"
#include "daemon/kernel/filter.h"
#include "daemon/kernel/marking_layout.h"
#include "daemon/kernel/types.h"

/* Claims the state's folder, and starts the workers. */
bool kernel_open(const char *folder);

/* The kernel's own words, if it refused this thread's last request with `error`; or NULL. */
const char *kernel_error_text(int error);

/* They need not be secret. */
void kernel_random(void *bytes, size_t size);

typedef void event_fn(void *context, const struct event *event);

/* From now on the loop delivers events. The leases are beside the socket. */
int events_open(const char *socket_path, const struct account *helpers,
		event_fn *heard, void *context);

/* Delivers those that wait, so that what follows is up to date. */
void events_catch_up(void);

/* A lane takes its jobs in their order. */
void worker_add(enum lane lane, struct job *job);

/* For the start and the end: blocks until its jobs are done. False if that takes too long. */
bool worker_wait(enum lane lane, unsigned int milliseconds);

/* The state's file. The first is NULL with errno if it fails, and the last is atomic. */
FILE *state_read(void);
int state_write_at(size_t offset, const char *bytes, size_t size);
int state_replace(const char *bytes, size_t size);

/* Each *_list() adds to an array. After -EINTR this one has the links that were seen. */
int links_list(struct array *links);
int link_set_group(unsigned int ifindex, uint32_t group);

/* Whether offloaded TCP crosses the link in one piece, by `enum direction`. */
void link_read_offloads(const struct link *link, uint8_t unsegmented[2]);

/* How many packets it has carried, by `enum direction`. */
int link_read_packets(unsigned int ifindex, uint64_t packets[2]);

/* Returns a negative errno, or a descriptor that is readable once the link has sent new traffic. */
int link_open_tap(unsigned int ifindex);
void link_close_tap(int fd);

/*
 * The kernel reports that an address has gone before it drops the routes that
 * go with it. This returns once every change that was under way is complete.
 */
int links_wait_for_kernel(void);

int addresses_list(struct array *addresses);

/* Adding one that is there, or removing one that is not, succeeds. */
int address_change_ipv4(unsigned int ifindex, const uint8_t bytes[4], bool add);

/* The same for an IPv6 address that the link only answers solicitations for. */
int address_change_proxy(unsigned int ifindex, const uint8_t bytes[16],
			 bool add);

/* The daemon's own `struct fib_route`, sorted. */
int fib_list_routes(struct array *routes);

/* A `struct host_route` for each next hop in `main` by one of these sorted indexes. */
int fib_list_main(const struct array *links, struct array *routes);

/* Others' `struct host_route` by a link, in any table, that are wide enough to stand for the internet. */
int fib_list_wide(struct array *routes);

/* The sorted `struct table_use` of both families. */
int fib_list_tables(struct array *tables);

/* Removing a route that is not there succeeds. A copy replaces one of its rank. */
int fib_change_route(const struct fib_route *route, bool add);

/* Adds a route whose gateway is taken to be on its link, with no route to it. */
int fib_add_on_link(const struct fib_route *route);

/* The interface by which the flow would leave now, or 0 if it stays in the host. */
int fib_look_up(const struct flow *flow, uint32_t *ifindex);

/* Everyone's `struct host_rule`. */
int fib_list_rules(struct array *rules);

/* Adding a rule that is there, or removing one that is not, succeeds. */
int fib_change_rule(int family, const struct fib_rule *rule, bool add);

/* Removes, or puts back, the kernel's rules for `main` and `default`. */
int fib_change_host_rules(int family, bool add);

/* The numbers under /proc/sys/net. A `*` in the name stands for the interface. */
int sysctl_get(const char *name, const char *interface, int *value);

/* Writes only if it differs, since a write to `all` resets each interface's. */
int sysctl_set(const char *name, const char *interface, int value);

enum filter_support {
	FILTER_XTABLES, /* nf_tables lacks something; there are the marks, and the tables that have a fallback */
	FILTER_NFTABLES,
	FILTER_NFTABLES_WITH_LOCKS
};

enum filter_support filter_support(void);

/* Writes a table, or its locked copy, in one step. Without terms it removes that. */
int filter_write(enum filter_table table, bool is_locked,
		 const struct array *terms);

/* These are `struct incoming_mark`. `old` is NULL if the kernel may have anything. */
int marks_write(const struct array *old, const struct array *new);

/* Removes the chains of both from x_tables. It waits as xtables_lock() does. */
int fallback_remove(unsigned int milliseconds);

/* Takes iptables' lock, or gives -EWOULDBLOCK after that time. Calls nest. */
int xtables_lock(unsigned int milliseconds);
void xtables_unlock(void);

/* The TCP connections that leave the host, and that a program may be waiting on. */
int connections_list(struct array *connections);

/* The `struct masqueraded` of each flow whose source is translated, or else of each flow. */
int conntrack_list(bool only_translated, struct array *flows);

/* These two succeed for one that has ended by itself. */
int connection_close(const struct connection *connection);
int conntrack_forget(const struct masqueraded *flow);

/*
 * A client that only waits for data would never learn that its connection has ended,
 * and a reset needs a sequence number that only the client knows. This sends a stray
 * SYN-ACK, to which it answers with that number (RFC 5961).
 */
void challenge_client(const struct masqueraded *flow);

/* Returns whether it has answered since the last call, or there is no telling, and asks it again. */
bool neighbour_check(const struct neighbour *neighbour);

#define ALL_ROUTERS ((const uint8_t[16]){ 0xff, 2, [15] = 2 })

/* Asks a router, or all of them, to advertise itself now. */
int routers_solicit(unsigned int ifindex, const uint8_t router[16]);

/* The `struct lease_item`, in the order of the files' names and lines. */
void leases_list(struct array *items);

/* Returns a new socket with this mark, or a negative errno. */
int socket_make(int family, int type, uint32_t mark);

/* These take only an IP socket. */
int socket_get_mark(int fd, uint32_t *mark);
int socket_set_mark(int fd, uint32_t mark);

#define DNS_PORT 53

/* Opens a UDP and a TCP socket there, or neither. The address need not exist yet. */
int listener_open(const struct path *address, int fds[2]);

/* Whether one of the daemon's helpers is there to be started. */
bool spawn_check(const char *program);

/*
 * The helper gets `argument`, no environment, the daemon's standard error, and `fds` as
 * its descriptors from 3 on. It logs a failure after the fork, and ends.
 */
int spawn(const struct account *user, const char *program, const char *argument,
	  const int *fds, size_t count, pid_t *pid);

/* Kills a child, and waits until it has gone. It refuses an id that is not above 0. */
void spawn_end(pid_t pid);

/* A tun device that outlives the daemon. It is up, and has no address. */
int tunnel_make(const char *name, uint32_t mtu, unsigned int *ifindex);
int tunnel_set_up(unsigned int ifindex, uint32_t mtu);
int tunnel_remove(unsigned int ifindex);

/* Whether it was made for another version of tayga, and the installed one cannot open it. */
bool tunnel_is_outdated(unsigned int ifindex);

/* Replaces the link's BPF program in one step, or changes nothing. */
int fast_path_attach(const struct translator *translator, unsigned int ifindex);
int tunnel_remove_programs(unsigned int ifindex);

bool tayga_is_installed(void);

/* `*output` is a socket with what it prints. tayga ends when that is closed. */
int tayga_spawn(const struct account *user, const struct translator *translator,
		int *output, pid_t *pid);

/* False in a build without BPF, which refuses --cgroup. */
extern const bool kernel_can_count;

/*
 * Loads the programs that mark sockets, with an earlier daemon's maps if there are any.
 * With NULL it pins nothing, and does not log a failure.
 */
bool marking_open(const char *bpffs);
int marking_set_default(uint32_t net_id);
int marking_list_users(struct array *entries);
int marking_change_user(const struct user_entry *entry, bool add);

/* Has them run, once the maps are up to date: in the cgroup, unless NULL, and for each selection. */
bool marking_attach(const char *cgroup);

/* The process and its descendants get the network, or with NET_ID_UNSET the default. `cgroup` may be NULL. */
int marking_select(const char *cgroup, const struct process *process,
		   uint32_t net_id);

/* Lets go. Whatever is pinned goes on. */
void marking_close(void);

/* Removes those that an earlier daemon with the same state folder has left. */
int marking_remove(void);

/*
 * The first loads the programs that count, and keeps pinned maps. The second swaps each
 * running program for ours. If either fails, it leaves nothing of a first start behind.
 */
struct maps *accounts_open(const char *cgroup, const char *bpffs);
bool accounts_attach(const char *cgroup, gid_t group);

/* Puts their rules back into x_tables, if they run from there. */
int accounts_repair(void);

/* Takes rules, programs and maps away. It waits as xtables_lock() does. */
int accounts_detach(unsigned int milliseconds);

/* Ends all blocking by pinned maps, which no daemon has open. The state's BPF file system comes before this one. */
int accounts_lift(const char *bpffs);

/* Lets go. Whatever is pinned goes on. */
void accounts_close(void);

/* Says whom an IP socket of this namespace is billed to. NULL takes that back. */
int accounts_tag(struct maps *maps, int socket_fd,
		 const struct socket_note *note);

int map_lookup(const struct maps *maps, enum map map, const void *key,
	       void *value);
int map_update(struct maps *maps, enum map map, const void *key,
	       const void *value);

/* Deleting a key that is not there succeeds. */
int map_delete(struct maps *maps, enum map map, const void *key);

/* On success the caller frees the snapshot. */
int map_snapshot(const struct maps *maps, enum map which,
		 struct snapshot *snapshot);

#endif
