/* A list of those who hear that something the daemon has observed has changed. */
#ifndef DAEMON_MODEL_OBSERVER_H
#define DAEMON_MODEL_OBSERVER_H

#include <stddef.h>

/* It is called in the middle of another's work, so it only starts a timer. */
struct observer {
	void (*changed)(void);
	struct observer *next; /* the list's own */
};

static inline void observers_add(struct observer **list, struct observer *new)
{
	while (*list)
		list = &(*list)->next;
	new->next = NULL;
	*list = new;
}

static inline void observers_tell(const struct observer *list)
{
	for (; list; list = list->next)
		list->changed();
}

#endif
