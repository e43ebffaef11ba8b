/*
 * The options of iptables and of its extensions: all that any supported release
 * has, in any kernel revision, and those that phones add.
 * docs/reference/commands.md names the releases.
 * tests/policy/iptables-options.test compares them with the installed iptables.
 */
#ifndef POLICY_XTABLES_TABLE_H
#define POLICY_XTABLES_TABLE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/*
 * A first value may be attached to its option. If it is required, it is else
 * the next word, whatever that is. Every other value is a "soft" word: one
 * that does not start with `-` or `!`.
 */
enum iptables_values {
	NO_VALUE,
	UP_TO_ONE,
	UP_TO_TWO,
	ONE_VALUE, /* from here on, the first is required */
	ONE_OR_TWO,
	TWO_VALUES
};

enum iptables_flag {
	IPV4_ONLY = 1 << 0,
	IPV6_ONLY = 1 << 1,
	ALIAS = 1 << 2, /* another name for the row above */
	/*
	 * Any extension option may be missing on a device, which leaves its
	 * name to others. This one is not: no version of its extension lacks it.
	 */
	STEADY = 1 << 3,
	/* Of base options: */
	COMMAND = 1 << 4,
	IN_RULE = 1 << 5, /* part of a rule's specification */
	ONCE = 1 << 6,
	AFTER_NOT = 1 << 7 /* may follow `!` */
};

/* No pointers, which a static PIE would relocate at every start. */
struct iptables_option {
	/* For a base option, the letter that iptables knows it by. */
	char owner[14];
	char name[32]; /* empty in the one row of an extension that has none */
	uint8_t values; /* enum iptables_values */
	uint8_t flags; /* enum iptables_flag */
};

/* A run of rows: a whole table, or one extension's part of it. */
struct iptables_options {
	const struct iptables_option *rows;
	size_t count;
	const char *name; /* the extension's; NULL for a whole table */
};

struct iptables_options iptables_base_options(void);

/* These two are sorted by owner. An extension's first row gives its families. */
struct iptables_options iptables_matches(void);
struct iptables_options iptables_targets(void);

static inline bool iptables_option_exists(const struct iptables_option *option,
					  bool ipv6)
{
	return !(option->flags & (ipv6 ? IPV4_ONLY : IPV6_ONLY));
}

/* These find one extension. It has no name and no rows if the family lacks it. */
struct iptables_options iptables_find_match(const char *name, bool ipv6);
struct iptables_options iptables_find_target(const char *name, bool ipv6);

bool iptables_is_verdict(const char *name);

/* Whether it is a target that a phone's maker adds. Each needs an option. */
bool iptables_is_makers_target(const char *name);

#endif
