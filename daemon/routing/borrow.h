/*
 * Settings of the host that the daemon changes and gives back. The host's value is
 * kept as a note. Names are those of sysctl.h, and a setting that is not an
 * interface's goes under "all".
 */
#ifndef DAEMON_ROUTING_BORROW_H
#define DAEMON_ROUTING_BORROW_H

#include "daemon/model/fact.h"

/* The note of the host's value, or NULL. */
const struct fact *borrowed(const char *name, const char *interface);

/* Adds that note, or replaces it. Store it before the setting is changed. */
void borrow_note(const char *name, const char *interface, int value);

/*
 * Notes the host's value, stores the note and sets `value`, unless the setting has
 * that already. No changes may be open. A link that has gone is no error.
 */
int borrow(const char *name, const char *interface, int value);

/* If it was borrowed, sets the host's value and takes the note out of the state. */
int give_back(const char *name, const char *interface);

/* The same for each interface, but for those that `keeps`, if not NULL, names. */
int give_back_each(const char *name, bool (*keeps)(const char *interface));

#endif
