/* Looks at every tracked network, chooses the default, and closes what is cut off. */
#ifndef DAEMON_UPLINKS_REVIEW_H
#define DAEMON_UPLINKS_REVIEW_H

/* It changes facts, so it is not for the middle of another's work. */
void review_now(void);

/* This one is. It does nothing while no network is tracked. */
void review_soon(void);

#endif
