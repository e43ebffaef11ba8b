/* The feature that looks names up by network. The work is daemon/helpers/resolver.c's. */
#ifndef DAEMON_RESOLVER_RESOLVER_H
#define DAEMON_RESOLVER_RESOLVER_H

#include "daemon/core/helper.h"

struct resolver {
	struct helper helper; /* first, so that a helper is its resolver */
	struct timer restart;
	struct backoff backoff;
	struct array
		listeners; /* the `struct open_listener` that the helper was started with */
	uint64_t names_version, stamps_version; /* that it has been told of */
	struct lookup *lookups;
	uint32_t last_id;
};

/* From commands.c and lookups.c. */
extern const struct handler resolver_handlers[], lookup_handlers[];

void plan_stamps(const struct model *model, struct array *table);

/* Starts the helper if need be, and sends it a MESSAGE_LOOK_UP. */
int resolver_ask(struct resolver *resolver,
		 const struct helper_message *message);

/* The second is called when the helper has ended. */
void lookups_answer(struct helper *helper,
		    const struct helper_message *message);
void lookups_fail_all(struct resolver *resolver);

#endif
