/* What a sub-command of netutils-policy gives to the table in main.c. */
#ifndef COMPANION_SUBCOMMAND_H
#define COMPANION_SUBCOMMAND_H

#define PROGRAM "netutils-policy"

/* The exit statuses. */
enum status {
	STATUS_OK,
	STATUS_FAILED, /* the answer is no: refused, or does not conform */
	STATUS_ERROR /* there is no answer: bad usage or a bad file */
};

struct subcommand {
	const char *name;
	const char *arguments; /* the usage line, after the name */
	const char *summary; /* one short line */
	const char *help; /* options, exit statuses and an example */
	/* argv[0] is the name. main() flushes and checks standard output. */
	enum status (*run)(int argc, char **argv);
};

/* Prints the usage, summary and help. Returns STATUS_OK. */
enum status subcommand_help(const struct subcommand *subcommand);

/*
 * Prints the problem, the word that it is about unless that is NULL, and the
 * usage line. Returns STATUS_ERROR.
 */
enum status subcommand_misuse(const struct subcommand *subcommand,
			      const char *problem, const char *word);

/* The same, for the ':' or '?' that getopt_long() has just returned. */
enum status subcommand_bad_option(const struct subcommand *subcommand,
				  int option, char **argv);

#endif
