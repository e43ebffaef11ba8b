/*
 * The one table of the daemon's commands. The daemon dispatches by it, and
 * netutilsctl takes its help, its completion and its explanations from it.
 * A new kind of value in a form also needs a line in daemon/client/ctl/syntax.c.
 */
#ifndef DAEMON_CLIENT_PROTOCOL_COMMANDS_H
#define DAEMON_CLIENT_PROTOCOL_COMMANDS_H

#include <stdbool.h>
#include <stddef.h>

#define DAEMON_MAX_COMMANDS 128
#define DAEMON_MAX_FORMS 4

/* netd's replies to bad syntax, which programs may compare. */
#define NETD_MISSING "Missing argument"
#define NETD_UNKNOWN "Unknown argument"
#define NETD_MISCOUNTED "Incorrect number of arguments"
#define NETD_TRAILING "Unknown trailing argument(s)"
#define NETD_BAD_SETNETDNS \
	"Wrong number of or invalid arguments to resolver setnetdns"

enum access {
	/*
	 * A privileged peer of the control socket. This is only for commands
	 * that no rule can let through the wrapper, so that the two agree.
	 */
	ACCESS_PLATFORM,
	/* Also its other peers, if the wrapper's rules allow the words. */
	ACCESS_RULES,
	/* Any peer of either socket. The handler keeps it to what is its own. */
	ACCESS_ANYONE
};

/* What an errno in a reply means. {NAME} stands for the word given as NAME. */
struct cause {
	int error;
	const char *text;
};

/*
 * A row without forms is a group, such as `network`. Its commands follow it. It
 * answers a request that has none of their verbs, and lends them its texts.
 */
struct daemon_command {
	const char *words;
	enum access access;
	bool ignores_extra_words;
	/* What may follow the words. usage.h has the notation. */
	const char *forms[DAEMON_MAX_FORMS + 1];
	/* For the help. A command without it is neither listed nor completed. */
	const char *about;
	/* netd's replies. Where there is none, the reply is the usage. */
	const char *too_few, *too_many, *bad_verb;
	const struct cause *causes; /* up to an entry of zeros */
};

/* It ends at an entry of zeros. */
extern const struct daemon_command daemon_commands[];

/* The command that the words start with, or else its group, or else NULL. */
const struct daemon_command *daemon_command_find(const char *const *words,
						 size_t count);

bool daemon_command_is_group(const struct daemon_command *row);

/* The row of its first word, which may be the row itself. */
const struct daemon_command *daemon_command_group(
	const struct daemon_command *row);

#endif
