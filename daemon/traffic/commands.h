/* What the handlers of `traffic`, `firewall`, `bandwidth` and `usage` share. */
#ifndef DAEMON_TRAFFIC_COMMANDS_H
#define DAEMON_TRAFFIC_COMMANDS_H

#include <stdint.h>

#include "daemon/server/feature.h"
#include "daemon/traffic/ledger.h"

/* Each is in the command_*.c file of its name. */
extern const struct handler traffic_handlers[], firewall_handlers[],
	bandwidth_handlers[];

/* The maps in use. While accounting is off, `shared` is NULL and no handler is called. */
struct maps *traffic_maps(void);

/* Turns the whole feature off, which is why it is in traffic.c. */
void traffic_detach(struct call *call);

/* Replies that the word is not what was `wanted`, and returns false. */
bool reject_word(struct call *call, const char *word, const char *wanted);

/* Replies, if it returns false. */
bool read_uid(struct call *call, const char *word, uint32_t *uid);

/* The same for word `at`, if there is one. Only the privileged may name another's uid. */
bool read_permitted_uid(struct call *call, size_t at, uint32_t *uid);

extern const char *const set_names[2];

/* Sends it as a row, which ends in the period unless that is empty. */
void send_entry(struct call *call, const struct entry *entry,
		const char *period);

#endif
