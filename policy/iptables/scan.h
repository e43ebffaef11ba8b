/*
 * Words to options, as getopt_long() gives them to iptables: clusters,
 * attached values, and abbreviations of the base options and of those that
 * the extensions loaded so far have brought.
 */
#ifndef POLICY_IPTABLES_SCAN_H
#define POLICY_IPTABLES_SCAN_H

#include "policy/request.h"
#include "policy/rules/rule.h"
#include "policy/xtables/table.h"

/* With the base options and the target. No real rule comes near it. */
#define IPTABLES_MAX_LOADED 32

/* The rule files whose extensions a reading knows: those before `end`. */
struct iptables_declared {
	const struct rule_file *files;
	const struct rule_file *end;
};

struct iptables_scan {
	const struct command *command;
	struct request *request;
	struct iptables_declared declared;
	/*
	 * The tool may have loaded an extension whose options we do not know for
	 * sure: a declared one, or a name after -j that may be a target's.
	 */
	bool unsure;
	bool ipv6;
	size_t next; /* the index of the first word not yet begun */
	const char *cluster; /* the unread letters of the word before it */
	/* The match that -p stands for, until an unknown option loads it. */
	struct iptables_options protocol;
	size_t loaded_count;
	struct iptables_loaded {
		struct iptables_options options;
		unsigned int instances;
	} loaded[IPTABLES_MAX_LOADED]; /* the base options, then oldest first */
};

/* An option as the command gives it. */
struct iptables_given {
	const struct iptables_option *option; /* never an ALIAS */
	bool base;
	bool negated;
	bool attached; /* the first value is in the option's own word */
	size_t word;
	size_t count;
	const char *values[2];
	size_t value_words[2];
};

void iptables_scan_init(struct iptables_scan *scan,
			const struct command *command, struct request *request,
			struct iptables_declared declared);

/* Reads the next option. False at the end, or when it has failed the request. */
bool iptables_scan_next(struct iptables_scan *scan,
			struct iptables_given *given);

/* By custom a target's name starts with a capital, and a user's chain does not. */
bool iptables_may_be_target(const char *name);

/* These bring an extension's options in, and add its name to the request. */
bool iptables_load_match(struct iptables_scan *scan,
			 struct iptables_options match, size_t word);
bool iptables_load_target(struct iptables_scan *scan,
			  struct iptables_options target, size_t word);

#endif
