/* The conformance checks of a compiled SELinux policy. */
#ifndef COMPANION_CONFORM_POLICY_H
#define COMPANION_CONFORM_POLICY_H

#include "companion/conform/report.h"

/* Types or attributes that the user adds to the known ones. Each ends in NULL. */
struct conform_names {
	const char **vendors;
	const char **tools;
};

/* False, with the error printed, if the file or a name is no good. */
bool conform_policy(struct conformance *report, const char *path,
		    const struct conform_names *names);

#endif
