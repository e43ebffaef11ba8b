/* Starts and stops translators, as the links, their prefixes and `clatd` call for. */
#ifndef DAEMON_TRANSLATION_CANDIDATES_H
#define DAEMON_TRANSLATION_CANDIDATES_H

#include "daemon/server/call.h"

/* --no-clat: only `clatd start` starts one. */
extern bool candidates_wait_for_command;

void candidates_review(void);
void candidates_review_soon(void);

/* Ends the helpers. The translators stay. */
void candidates_stop(void);

/* A row of `status` for each link that has a translator, or lacks one that it needs. */
void candidates_describe(struct call *call);

#endif
