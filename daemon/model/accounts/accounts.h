/*
 * The accounts: counts, firewall lists, quotas and the limits of plans. They are no facts.
 * They live in pinned maps, which the kernel changes and keeps without the daemon.
 */
#ifndef DAEMON_MODEL_ACCOUNTS_ACCOUNTS_H
#define DAEMON_MODEL_ACCOUNTS_ACCOUNTS_H

#include <netinet/in.h>

#include "daemon/model/model.h"

enum list_change {
	LIST_ADD,
	LIST_REMOVE,
	LIST_REPLACE,
};

/* Whether a chain lets only its listed uids through, or all but them. */
bool chain_is_allow_list(enum chain chain);
bool chain_is_enabled(const struct maps *maps, enum chain chain);
void chain_enable(struct maps *maps, enum chain chain, bool enabled);

/*
 * Packets meet the old list or the new one, never a mixture, even if the call
 * fails or the daemon is killed in it. -ENOSPC: there is no place for a uid.
 */
int chain_change(struct maps *maps, enum chain chain, enum list_change change,
		 const uint32_t *uids, size_t count);

/* The listed uids, ascending. The caller frees them. */
struct array chain_list(const struct maps *maps, enum chain chain);
int app_choose_set(struct maps *maps, uint32_t uid, enum counter_set set);

/* Tells a data saver that was turned off from one that has not been set since the boot. */
void saver_note(struct maps *maps);
bool saver_is_noted(const struct maps *maps);

/* How many uids have anything set. */
size_t apps_count(const struct maps *maps);

/* Ties a link that is new or has changed to the slot of its name. */
int interfaces_notice(const struct model *model, const struct link *link);

/* Says of each interface whether it is metered, for the data saver. */
void interfaces_note_costs(const struct model *model);

/* Finds or makes the slot of an interface that is to get a limit, and tells the kernel its name. */
int interface_claim(const struct model *model, const char *name,
		    uint32_t *slot);

/* The same for each that has one, as maps of an earlier release lack the names. */
void interfaces_claim_limited(const struct model *model);

/* Its total, in both directions. */
uint64_t interface_bytes(const struct maps *maps, uint32_t slot);

/* A slot's name; else "#INDEX" for a link that went unseen, or "(other)". */
void interface_label(const struct maps *maps, uint32_t slot,
		     char label[IF_NAMESIZE]);

/* Like the label, this also takes the slot of a link that went unseen at first. */
bool interface_is_translator(const struct maps *maps, uint32_t slot);

/* Whether its quota or its plan is spent, or that of the link which carries it. */
bool interface_is_closed(const struct maps *maps, uint32_t slot);

/* The interface need not exist yet. The last two give -ENOENT for no quota. */
int quota_set(const struct model *model, const char *name, int64_t bytes);
int quota_get(const struct maps *maps, const char *name, int64_t *bytes_left);
int quota_remove(struct maps *maps, const char *name);

/* The slot's name, once for each quota that is spent; otherwise NULL. */
const char *quota_take_alert(struct maps *maps, uint32_t slot);

/* No process can have it. As a row's uid: those that no map had room for. */
#define UID_ANY UINT32_MAX

/* These stand for the uid in the rows of an interface's total, and of a shared client. */
#define UID_OF_TOTALS (-1)
#define UID_OF_CLIENTS (-2)

struct entry {
	int64_t uid;
	uint64_t tag; /* or the client */
	/* Tells the kernel's counters apart: the slot, or when a client's row was made. */
	uint64_t source;
	enum counter_set set;
	char interface[IF_NAMESIZE];
	struct counters counters;
};

/* By uid, interface, tag and set. The second takes the source, which never changes, for the interface. */
int entry_compare(const void *left, const void *right);
int entry_compare_by_source(const void *left, const void *right);

void counters_add(struct counters *sum, const struct counters *more);

/* In both directions. */
uint64_t counters_bytes(const struct counters *counters);

/* Adds the entries of a uid, or for UID_ANY of every real uid. None is empty. */
int ledger_read(const struct maps *maps, int64_t uid, struct array *ledger);

/* Sorts the entries, and joins those that are equal. */
void ledger_sort(struct array *ledger, array_compare_fn *compare);

/* Removes a uid's tag rows and, unless `only_tags`, its other rows too. */
int ledger_forget(struct maps *maps, uint32_t uid, bool only_tags);

struct client_address {
	uint64_t client, seen_at;
	char text[INET6_ADDRSTRLEN];
};

/* Has the kernel count the clients of each shared interface, or of none. */
void clients_choose_lans(const struct model *model, bool are_counted);

/* This is ledger_read() for UID_OF_CLIENTS. */
int clients_read(const struct maps *maps, struct array *ledger);

/* Adds the last address of each client, in the order of client_address_compare(). */
int clients_read_addresses(const struct maps *maps, struct array *addresses);
int client_address_compare(const void *left, const void *right);

/* Removes the rows that have not changed since they were read as these entries, sorted by source. */
int clients_forget_idle(struct maps *maps, const struct array *saved);

#endif
