/*
 * The plan: all that the kernel should hold. Features make their parts of it from the
 * model, without I/O, and the reconciler applies what has changed.
 */
#ifndef DAEMON_MODEL_PLAN_H
#define DAEMON_MODEL_PLAN_H

#include "daemon/model/model.h"

/* With the type of each part's items. */
enum part {
	/* Each `enum filter_table` before this one is a part of `struct term`. */
	PART_MARKS =
		FILTER_MARKS, /* struct incoming_mark, in the order of the facts */
	PART_ROUTES, /* struct fib_route */
	PART_RULES, /* struct fib_rule, for both families unless it has an address */
	PART_SETTINGS, /* struct setting */
	PART_FORWARDING, /* struct setting, from SETTING_FORWARD_IPV4 on */
	PART_LISTENERS, /* struct listener */
	PART_TRANSLATORS, /* struct translator */
	PART_USER_MARKS, /* struct user_entry */
	PART_DEFAULT_MARK, /* one netId, while the kernel marks sockets */
	PART_ACCOUNTS, /* none; it stands for their rules in x_tables */
	PARTS
};

#define PART_BIT(part) (1U << (part))
#define FILTER_PARTS (PART_BIT(PART_MARKS) - 1)
#define ALL_PARTS (PART_BIT(PARTS) - 1)

/* daemon/reconciler/settings.c and forwarding.c say what each one sets. */
enum setting_name {
	SETTING_REFLECT_IPV4,
	SETTING_REFLECT_IPV6,
	SETTING_MARK_ACCEPTED,
	SETTING_LOOSE_RP_FILTER,
	SETTING_RP_FILTER_BY_MARK,
	SETTING_OWN_ADDRESSES_ONLY,
	SETTING_PROXY,
	SETTING_NO_PROXY_DELAY,
	SETTING_LINK_GROUP,
	SETTING_FORWARD_IPV4,
	SETTING_FORWARD_IPV6,
	SETTING_FORWARD_EVERYTHING,
	SETTING_HEED_NO_ROUTERS
};

struct setting {
	uint32_t name;
	char interface[IF_NAMESIZE]; /* or "all" */
};

struct listener {
	struct path address;
	uint32_t is_optional; /* another program may keep its port there */
};

struct plan {
	struct array parts[PARTS];
};

void plan_init(struct plan *plan);
void plan_free(struct plan *plan);
void plan_append(struct plan *plan, const struct plan *more);

/* Sorts each part whose order has no meaning. False if memory has run out for any. */
bool plan_finish(struct plan *plan);

int setting_compare(const void *a, const void *b);
int user_entry_compare(const void *a, const void *b);
void plan_setting(struct plan *plan, enum setting_name name,
		  const char *interface);

/* A translator's IPv4 address is in 192.0.0.0/29 (RFC 7335), with the last byte of its IPv6 address. */
struct translator translator_of(const struct fact *fact);

/* These make sets for a filter's rules. The first has the `interface` of each fact of a kind. */
struct array interfaces_in(const struct model *model, enum fact_kind kind);
struct array interfaces_of(const struct model *model, uint32_t net_id);
struct array interfaces_where(const struct model *model,
			      bool (*holds)(const struct fact *network));

/* The users of `vpn`, if not NULL, and those who may have `bits` in a mark. */
struct array uids_of(const struct model *model, const struct fact *vpn,
		     uint32_t bits);

#endif
