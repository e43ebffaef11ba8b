/* A kernel, a disk and a clock in memory. It implements daemon/kernel/kernel.h. */
#ifndef TESTS_DAEMON_STANDIN_STANDIN_H
#define TESTS_DAEMON_STANDIN_STANDIN_H

#include "daemon/kernel/kernel.h"

#define STANDIN_SYSCTLS 13

struct standin_link {
	struct link link;
	int sysctls[STANDIN_SYSCTLS], hosts_sysctls[STANDIN_SYSCTLS];
	uint32_t mtu;
	struct array proxy_list;
	struct translator program;
	uint64_t packets[2];
	int tap; /* or 0 */
	bool has_silent_router;
	unsigned int solicitations; /* that were sent to all routers */
};

/* A helper that the daemon has started. */
struct standin_child {
	pid_t pid;
	bool is_probe, has_asked;
	char argument[160];
	int requests, messages;
};

struct standin {
	enum filter_support filter;
	/* The first two stand for `all` and `default`, and have no index. */
	struct array links;
	struct array addresses;
	struct array main_routes; /* of `struct host_route` */
	struct array routes; /* the daemon's `struct fib_route` */
	struct array
		rules; /* the daemon's `struct host_rule`, in the order of their making */
	struct array tables[FILTER_TABLES]
			   [2]; /* the lasting one, and the locked one */
	struct array marks, user_marks;
	uint32_t default_mark;
	bool lacks_main_rule[2];
	struct maps maps;
	struct array
		entries[MAP_COUNT]; /* each is its key and then its value */
	struct array connections, flows;
	struct array file; /* of char; empty while there is none */

	struct array events, children;
	struct job *jobs[LANES];
	event_fn *heard;
	void *context;
	unsigned int last_index;
	const struct standin *
		twin; /* it gives its own links the indexes that they have there */

	/* What a test can set. */
	const char *dead_url; /* it gets no answer on any network */
	bool hangs[LANES];
	bool disk_is_full, lock_is_held;
	/* A bit for each netId from 100 on, whose probes get no answer: at all, or in one family. */
	uint32_t dead_networks, dead_families[2];
	unsigned int loss_percent; /* of network 100 */
	unsigned int fail_in,
		crash_in; /* that many writes from now; 0 is never */
	bool keeps_failing;
	void (*on_write)(void);

	/* What a test can read. */
	bool has_crashed;
	unsigned long writes, probes, spawns;
};

/* The one that kernel.h is about. */
extern struct standin *standin;
extern uint64_t standin_now,
	standin_slept; /* in milliseconds; the first stops in a sleep */
extern time_t standin_boot_date;

/* Makes a machine with only its loopback, and uses it. */
void standin_boot(struct standin *machine, enum filter_support filter);

/* The same with the links, addresses, routes, settings and disk that `other` has from its host. */
void standin_boot_like(struct standin *machine, const struct standin *other);
void standin_free(struct standin *machine);

/* The first part in which the two differ, or NULL. */
const char *standin_difference(const struct standin *a,
			       const struct standin *b);

/* What the kernel does when the daemon's process has gone. */
void standin_end_process(void);

/* What a reboot does to the accounts. */
void standin_drop_maps(struct standin *machine);

/* Call it before each write. It gives an error to return, 1 if the daemon is dead, or else 0. */
int standin_write(void);
void standin_tell(const struct event *event);

/* Runs the workers' jobs and the helpers. Returns whether there was anything to do. */
bool standin_work(bool answers_probes);

/* What the host's other programs do. Adding what is there, or removing what is not, does nothing. */
struct standin_link *standin_link(const char *name);
struct standin_link *standin_link_at(unsigned int index);
void standin_add_link(const char *name);
void standin_remove_link(const char *name);
void standin_set_link(const char *name, bool up, bool carrier);
void standin_set_sysctl(const char *name, const char *interface, int value);

/* The link is N.0.2 in 10.N.0.0/24, or ::2 in 2001:db8:N::/64, and its router ends in 1. */
void standin_set_address(const char *name, uint8_t family, uint8_t number,
			 bool present);
void standin_set_router(const char *name, uint8_t family, uint8_t number,
			bool present);
void standin_advertise(const char *name, bool with_nat64);

/* Traffic on a link, and a packet that has waited for the link's IPv4 router in vain. */
void standin_carry(const char *name, uint64_t sent, uint64_t received);
void standin_miss_router(const char *name, uint8_t number);

/* The link by which a packet to the internet leaves, or NULL. `from` is "lo" for the uid's own. */
const char *standin_exit(uint8_t family, const char *from, uint32_t uid);

/* For links.c. A family of 0 is both. */
void standin_drop_routes(unsigned int ifindex, uint8_t family);

#endif
