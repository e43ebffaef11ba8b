/*
 * Words to request. A grammar reads a command as its tool will, sets the
 * subject and adds the values; or it returns request_fail() at the first word
 * that no rule may allow. The request is fresh from request_init().
 */
#ifndef POLICY_GRAMMAR_H
#define POLICY_GRAMMAR_H

#include "policy/request.h"
#include "policy/rules/rule.h"

/* Reads any command, with the extensions that the files declare. */
bool grammar_read(const struct command *command, struct request *request,
		  const struct rule_file *files);

/* These take only a command within the limits of command.h. */
bool iptables_read(const struct command *command, struct request *request,
		   const struct rule_file *files);
bool restore_read(const struct command *command, struct request *request);
bool ip_read(const struct command *command, struct request *request);
bool tc_read(const struct command *command, struct request *request);
bool ndc_read(const struct command *command, struct request *request);

#endif
