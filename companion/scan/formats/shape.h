/* Tells a command's arguments from other words that start alike. */
#ifndef COMPANION_SCAN_FORMATS_SHAPE_H
#define COMPANION_SCAN_FORMATS_SHAPE_H

#include "policy/command.h"

enum likeness {
	LIKE_NOTHING,
	LIKE_A_START, /* as `ip -6 rule`, to which a program adds the rest */
	LIKE_A_COMMAND, /* if something else says that it is for this tool */
	LIKE_ONLY_THIS_TOOL
};

/* The words may have gaps, and are known not to be prose. */
enum likeness shape_compare(const struct command *command);

/* Whether the last word is an option or a keyword, and its value is yet to come. */
bool shape_lacks_value(const struct command *command);

/* Whether it is too little to be of use, as `-A OUTPUT` or `route add`. */
bool shape_is_unfinished(const struct command *command);

/*
 * For words that start with their verb: the one object of ip or tc after which the
 * tool reads them all, or NULL.
 */
const char *shape_find_object(const struct command *command);

/* For words that name no tool: ip6tables if only that takes them, else iptables. */
enum tool shape_choose_family(struct command command);

#endif
