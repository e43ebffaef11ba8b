/* The configuration: one value, made of the options and their files, and checked whole. */
#ifndef DAEMON_CONFIG_CONFIG_H
#define DAEMON_CONFIG_CONFIG_H

#include <stdio.h>
#include <sys/socket.h>

#include "base/array.h"
#include "base/text.h"
#include "daemon/kernel/types.h"

#define CONFIG_MAX_BYTES 262144
#define PROBLEM_BYTES 1024
#define MAX_DNS_ADDRESSES 4
#define MAX_PROBES 8
#define PROBE_MAX_SECONDS 86400

struct cost {
	char interface[IF_NAMESIZE];
	bool is_metered;
};

struct config {
	/* These cannot change while the daemon runs. A text is NULL unless it was given. */
	const char *socket, *state, *cgroup, *bpffs, *usage;
	gid_t group; /* or -1 */
	struct account helpers;
	bool exclusive;

	bool no_clat;
	const char *probe_urls[MAX_PROBES]; /* filled up with NULL */
	uint32_t probe_seconds, usage_seconds, first_app_uid;
	struct array platform_uids; /* of uint32_t */
	struct array uplinks, shares; /* of names in IF_NAMESIZE bytes */
	struct array costs, plans; /* of `struct cost` and `struct data_plan` */
	struct array dns; /* of `struct path` */
	/* The facts that each --vpn asks for. In place of a netId they have its index. */
	struct array vpn_facts;
	uint32_t vpn_count;

	bool wants_help, wants_version, wants_check, wants_reset;
	struct array files; /* of `struct config_file` */
};

struct config_file {
	const char *path;
	char *text; /* the options point into it */
	bool is_empty;
};

/*
 * Reads the arguments, which have to stay in place. `old` is the configuration in force,
 * or NULL. If it fails, it says why in `problem`, and returns NULL.
 */
struct config *config_load(int argc, char **argv, const struct config *old,
			   struct text *problem);
void config_free(struct config *config);
void config_print_usage(FILE *to);

/* The item that starts with this interface's name, or NULL. */
void *config_find(const struct array *items, const char *interface);

/* Whether it is root or a platform uid. */
bool config_is_platform(const struct config *config, uid_t uid);

/* The option and the command take the same values for these. */
bool is_probe_url(const char *word);
bool parse_seconds(const char *word, uint32_t most, uint32_t *seconds);
bool dns_add(struct array *addresses, const char *word);

#endif
