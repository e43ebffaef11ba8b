/* Makes the best uplink the default, unless a command has set another. */
#ifndef DAEMON_UPLINKS_DEFAULT_H
#define DAEMON_UPLINKS_DEFAULT_H

#include "base/text.h"

/* Commits a change, and logs and broadcasts it, whoever made it. */
int default_review(void);

/* Says why the default is what it is. */
void default_explain(struct text *reason);

#endif
