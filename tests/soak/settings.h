/* What the command line chose. It is set once, before the workers start. */
#ifndef SOAK_SETTINGS_H
#define SOAK_SETTINGS_H

#include <limits.h>
#include <stdbool.h>

extern struct soak_settings {
	char kit[PATH_MAX / 2]; /* the folder that module.mk fills; absolute */
	bool strict_rules; /* in place of the default set */
	bool packets; /* keep traffic running, and judge it too */
} settings;

#endif
