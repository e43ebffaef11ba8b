/* The folder in a BPF file system that keeps everything alive without us. */
#ifndef DAEMON_LINUX_BPF_PINS_H
#define DAEMON_LINUX_BPF_PINS_H

#include <limits.h>
#include <stdbool.h>
#include <sys/types.h>

struct pins {
	char path[PATH_MAX];
	int fd; /* locked against a second daemon */
	bool fresh; /* there was nothing to adopt */
};

/*
 * Makes BPFFS/NAME, or adopts it if its maps have this version of the layout. Logs
 * why it returns false.
 */
bool pins_open(struct pins *pins, const char *bpffs, const char *name,
	       const char *layout);
void pins_close(struct pins *pins);

/* The state folder has a link to the last --bpffs, for a later start without it and for --reset. */
bool bpffs_noted(char bpffs[PATH_MAX]);
int bpffs_note(const char *bpffs);

/* The buffer lasts until the next call. */
const char *pin_path(const struct pins *pins, const char *name);

/* Pins `fd`, in one step over any earlier pin. `group` may read it, or none. */
int pin_replace(const struct pins *pins, const char *name, int fd, gid_t group);

/* Ends a pinned attachment. Removing the pin does the same, but not at once. */
void pin_detach(const struct pins *pins, const char *name);

/* Removes every pin, and the folder. */
int pins_remove(const struct pins *pins);

#endif
