#include "daemon/linux/xtables.h"

#include <errno.h>
#include <fcntl.h>
#include <libiptc/libip6tc.h>
#include <libiptc/libiptc.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include "daemon/kernel/kernel.h"

#define LOCK_FILE "/run/xtables.lock"
#define LOCK_STEP_US 10000

/* Older headers of Linux use this word in XT_ALIGN(), and C11 lacks it. */
#define typeof __typeof__

struct xtables_table {
	struct xtc_handle *handle;
	bool ipv6;
	const struct xtables_chain *chain;
	int error; /* of the first rule that could not be appended */
};

/* libiptc has each function twice, and returns 0 with errno on failure. */
#define IPTC(table, function, ...)                                      \
	((table)->ipv6 ? ip6tc_##function(__VA_ARGS__, (table)->handle) \
		       : iptc_##function(__VA_ARGS__, (table)->handle))

static int lock_fd = -1;
static unsigned int lock_depth;

int xtables_lock(unsigned int milliseconds)
{
	const char *path = getenv("XTABLES_LOCKFILE");
	uint64_t deadline = clock_now() + milliseconds;

	if (lock_depth) {
		lock_depth++;
		return 0;
	}
	lock_fd = open(path && *path ? path : LOCK_FILE,
		       O_RDONLY | O_CREAT | O_CLOEXEC, 0600);
	if (lock_fd < 0)
		return -errno;
	while (flock(lock_fd, LOCK_EX | LOCK_NB)) {
		int error = -errno;

		if (error != -EWOULDBLOCK || clock_now() >= deadline) {
			close(lock_fd);
			return error;
		}
		usleep(LOCK_STEP_US);
	}
	lock_depth = 1;
	return 0;
}

void xtables_unlock(void)
{
	if (!--lock_depth)
		close(lock_fd);
}

/* A match and a target have the same header. */
static size_t extension_size(const struct xtables_extension *extension)
{
	return sizeof(struct xt_entry_match) + XT_ALIGN(extension->size);
}

static void put_extension(void *to, const struct xtables_extension *extension)
{
	struct xt_entry_match *header = to;

	header->u.user.match_size = (uint16_t)extension_size(extension);
	header->u.user.revision = extension->revision;
	strncpy(header->u.user.name, extension->name,
		sizeof(header->u.user.name) - 1);
	if (extension->data)
		memcpy(header + 1, extension->data, extension->size);
}

static void put_interface(char *name, unsigned char *mask, const char *from)
{
	if (!*from)
		return;
	memcpy(name, from, strlen(from) + 1);
	memset(mask, 0xff, strlen(from) + 1);
}

/* An ipt_entry or ip6t_entry of `*size` bytes, to be freed. */
static void *make_entry(const struct xtables_table *table,
			const struct xtables_rule *rule, size_t *size)
{
	struct xtables_extension target = rule->target;
	size_t at = table->ipv6 ? sizeof(struct ip6t_entry)
				: sizeof(struct ipt_entry),
	       offset = at;
	void *entry;

	for (size_t i = 0; i < rule->match_count; i++)
		offset += extension_size(&rule->matches[i]);
	/* A verdict or a jump is an int, which libiptc fills in by the name. */
	if (!target.name)
		target.name = "";
	if (!target.size)
		target.size = sizeof(int);
	*size = offset + extension_size(&target);
	entry = calloc(1, *size);
	if (!entry)
		return NULL;
	if (table->ipv6) {
		struct ip6t_entry *v6 = entry;

		put_interface(v6->ipv6.iniface, v6->ipv6.iniface_mask,
			      rule->in);
		put_interface(v6->ipv6.outiface, v6->ipv6.outiface_mask,
			      rule->out);
		v6->ipv6.proto = rule->protocol;
		v6->ipv6.flags = rule->protocol ? IP6T_F_PROTO : 0;
		v6->target_offset = (uint16_t)offset;
		v6->next_offset = (uint16_t)*size;
	} else {
		struct ipt_entry *v4 = entry;

		put_interface(v4->ip.iniface, v4->ip.iniface_mask, rule->in);
		put_interface(v4->ip.outiface, v4->ip.outiface_mask, rule->out);
		v4->ip.proto = rule->protocol;
		v4->target_offset = (uint16_t)offset;
		v4->next_offset = (uint16_t)*size;
	}
	for (size_t i = 0; i < rule->match_count; i++) {
		put_extension((char *)entry + at, &rule->matches[i]);
		at += extension_size(&rule->matches[i]);
	}
	put_extension((char *)entry + offset, &target);
	return entry;
}

static void name_chain(const struct xtables_chain *chain, unsigned int number,
		       xt_chainlabel name)
{
	snprintf(name, sizeof(xt_chainlabel), "%s%s%.0u", chain->name,
		 number ? "_" : "", number);
}

static bool make_chain(const struct xtables_table *table, unsigned int number,
		       xt_chainlabel name)
{
	name_chain(table->chain, number, name);
	return IPTC(table, is_chain, name) || IPTC(table, create_chain, name);
}

void xtables_append(struct xtables_table *table, unsigned int chain,
		    const struct xtables_rule *rule)
{
	struct xtables_rule whole = *rule;
	xt_chainlabel name, target;
	void *entry = NULL;
	size_t size;

	if (rule->jumps_to)
		whole.target = (struct xtables_extension){ .name = target };
	if (make_chain(table, chain, name) &&
	    make_chain(table, rule->jumps_to, target))
		entry = make_entry(table, &whole, &size);
	if ((!entry || !IPTC(table, append_entry, name, entry)) &&
	    !table->error)
		table->error = errno;
	free(entry);
}

/* Empties the chain, and deletes its numbered ones. */
static bool clear_chain(const struct xtables_table *table,
			const struct xtables_chain *chain)
{
	unsigned int count = 0;
	xt_chainlabel name;
	bool done = true;

	for (name_chain(chain, 0, name); done && IPTC(table, is_chain, name);
	     name_chain(chain, ++count, name))
		done = IPTC(table, flush_entries, name);
	while (done && count-- > 1) {
		name_chain(chain, count, name);
		done = IPTC(table, delete_chain, name);
	}
	return done;
}

static bool set_hook(const struct xtables_table *table,
		     const struct xtables_chain *chain, bool wanted)
{
	struct xtables_rule jump = { .target.name = chain->name };
	unsigned char mask[sizeof(struct ip6t_entry) +
			   XT_ALIGN(sizeof(struct xt_standard_target))];
	size_t size;
	void *entry = make_entry(table, &jump, &size);
	bool done = entry != NULL;

	memset(mask, 0xff, sizeof(mask));
	if (done && wanted)
		done = IPTC(table, check_entry, chain->parent, entry, mask) ||
		       IPTC(table, insert_entry, chain->parent, entry, 0);
	else if (done)
		while (IPTC(table, delete_entry, chain->parent, entry, mask))
			continue;
	free(entry);
	return done;
}

static bool table_open(struct xtables_table *table, const char *name,
		       int family)
{
	*table = (struct xtables_table){ .ipv6 = family == AF_INET6 };
	table->handle = table->ipv6 ? ip6tc_init(name) : iptc_init(name);
	return table->handle != NULL;
}

/* Commits the changes if they were all `done`. */
static int table_close(const struct xtables_table *table, bool done)
{
	int error = 0;

	if (done && table->ipv6)
		done = ip6tc_commit(table->handle);
	else if (done)
		done = iptc_commit(table->handle);
	if (!done)
		error = errno ? -errno : -EIO;
	if (table->ipv6)
		ip6tc_free(table->handle);
	else
		iptc_free(table->handle);
	return error;
}

static int set_chain(const struct xtables_chain *chain, int family,
		     xtables_fill_fn *fill, const void *context)
{
	struct xtables_table table;
	xt_chainlabel name;

	if (!table_open(&table, chain->table, family))
		return -errno;
	table.chain = chain;
	if (!clear_chain(&table, chain) || !make_chain(&table, 0, name) ||
	    !set_hook(&table, chain, true))
		return table_close(&table, false);
	fill(&table, family, context);
	errno = table.error;
	return table_close(&table, !table.error);
}

int xtables_set_chain(const struct xtables_chain *chain,
		      unsigned int milliseconds, xtables_fill_fn *fill,
		      const void *context)
{
	int error = xtables_lock(milliseconds);

	if (error)
		return error;
	error = set_chain(chain, AF_INET, fill, context);
	if (!error)
		error = set_chain(chain, AF_INET6, fill, context);
	xtables_unlock();
	return error;
}

/* Opening a table would load it, and every packet would then run through it. */
static bool is_loaded(const char *name, int family)
{
	FILE *names = fopen(family == AF_INET ? "/proc/net/ip_tables_names"
					      : "/proc/net/ip6_tables_names",
			    "re");
	char line[XT_TABLE_MAXNAMELEN + 1];
	bool found = false;

	if (!names)
		return errno != ENOENT;
	while (!found && fgets(line, sizeof(line), names)) {
		line[strcspn(line, "\n")] = '\0';
		found = !strcmp(line, name);
	}
	fclose(names);
	return found;
}

static bool has_chain(const struct xtables_chain *chain, int family)
{
	struct xtables_table table;
	bool found;

	if (!is_loaded(chain->table, family))
		return false;
	/* Another program was replacing the table, so only the lock can tell. */
	if (!table_open(&table, chain->table, family))
		return errno == EAGAIN;
	found = IPTC(&table, is_chain, chain->name);
	table_close(&table, true);
	return found;
}

static int remove_chain(const struct xtables_chain *chain, int family)
{
	struct xtables_table table;

	if (!table_open(&table, chain->table, family))
		return -errno;
	return table_close(&table,
			   !IPTC(&table, is_chain, chain->name) ||
				   (set_hook(&table, chain, false) &&
				    clear_chain(&table, chain) &&
				    IPTC(&table, delete_chain, chain->name)));
}

int xtables_remove_chain(const struct xtables_chain *chain,
			 unsigned int milliseconds)
{
	bool in_ipv4 = has_chain(chain, AF_INET);
	bool in_ipv6 = has_chain(chain, AF_INET6);
	int error;

	if (!in_ipv4 && !in_ipv6)
		return 0;
	error = xtables_lock(milliseconds);
	if (error)
		return error;
	if (in_ipv4)
		error = remove_chain(chain, AF_INET);
	if (!error && in_ipv6)
		error = remove_chain(chain, AF_INET6);
	xtables_unlock();
	return error;
}
