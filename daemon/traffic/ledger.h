/* Reads the counters, and forgets them. */
#ifndef DAEMON_TRAFFIC_LEDGER_H
#define DAEMON_TRAFFIC_LEDGER_H

#include <net/if.h>
#include <stdbool.h>
#include <stdint.h>

#include "base/array.h"
#include "daemon/traffic/maps.h"

/* No process can have it. As a row's uid: those that no map had room for. */
#define UID_ANY UINT32_MAX

struct entry {
	bool is_total; /* of an interface, with no uid, tag or set */
	uint32_t slot;
	uint32_t uid;
	uint32_t tag;
	enum counter_set set;
	char interface[IF_NAMESIZE];
	struct counters counters;
};

/*
 * These make an array of entries, sorted by uid, interface, tag and set, with
 * none twice and none empty. The caller frees it, even after a failure.
 */
int ledger_read_apps(const struct maps *maps, uint32_t uid,
		     struct array *ledger);
int ledger_read_totals(const struct maps *maps, struct array *ledger);

/*
 * Makes an array with one uid's entries, or for UID_ANY with all and the totals. They are
 * told apart by their slots, which never change, and not by their interfaces' names.
 */
int ledger_read_by_slot(const struct maps *maps, uint32_t uid,
			struct array *ledger);

/* Removes a uid's tag rows and, unless `only_tags`, its other rows too. */
int ledger_forget(struct maps *maps, uint32_t uid, bool only_tags);

#endif
