/* The command line, from the options of a list of features that ends at NULL. */
#ifndef DAEMON_SERVER_OPTIONS_H
#define DAEMON_SERVER_OPTIONS_H

#include <stdio.h>

#include "daemon/server/feature.h"

/* Sets each option that is given. Says why it returns false. */
bool options_parse(const struct feature *const *features, int argc,
		   char **argv);

/* The option of exactly this name, or NULL. */
const struct feature_option *options_find(const struct feature *const *features,
					  const char *name);

void options_print_usage(const struct feature *const *features, FILE *to);

#endif
