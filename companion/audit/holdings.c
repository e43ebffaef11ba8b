#include "companion/audit/holdings.h"

#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

#include "companion/audit/saved_rule.h"
#include "companion/explain.h"
#include "companion/reach/narrow.h"
#include "companion/reach/platform.h"
#include "policy/rules/names.h"
#include "policy/rules/permit.h"

/* How `iptables -L` shows the matches that change a shared object. */
static const struct {
	const char *shown, *match;
} listed_matches[] = {
	{ "*recent:*", "recent" },
	{ "*limit: @(up to|above)*", "hashlimit" },
	{ "*quota +([! ]):*", "quota2" },
	{ "*match-set *", "set" },
	{ "*match bpf*", "bpf" },
	{ "*PHYSDEV match*", "physdev" },
	{ "*nfacct-name*", "nfacct" },
	{ "*connlabel *", "connlabel" },
	{ "*rateest match*", "rateest" },
	{ "*OS fingerprint match*", "osf" },
	{ "*cluster local_node*", "cluster" },
	{ "*UNKNOWN match*", "unknown" },
};

static bool is_vendor(const struct holdings *holdings, enum name_set set,
		      const char *name)
{
	return name && names_match(holdings->files, set, name) == MATCH_YES;
}

bool holdings_have_chain(const struct holdings *holdings,
			 const struct firewall_chain *chain)
{
	return chain && !chain->builtin &&
	       is_vendor(holdings, SET_CHAIN, chain->name);
}

static bool enters_vendor_chain(const struct holdings *holdings,
				const struct firewall_rule *rule)
{
	return is_vendor(holdings, SET_CHAIN, rule->target);
}

bool holdings_have_rule(const struct holdings *holdings,
			const struct firewall_rule *rule)
{
	return is_vendor(holdings, SET_INTERFACE, rule->in) ||
	       is_vendor(holdings, SET_INTERFACE, rule->out) ||
	       enters_vendor_chain(holdings, rule);
}

bool holdings_rule_sees_all(const struct firewall_chain *chain,
			    const struct firewall_rule *rule)
{
	return chain->sees_all && !rule->conditional;
}

static void add_word(struct strings *words, const char *word)
{
	strings_add(words, memory_copy(word));
}

/* The command that would make the rule, in one of three ways. */
static struct strings command_for(const struct holdings *holdings,
				  const struct firewall_chain *chain,
				  const struct firewall_rule *rule, size_t way)
{
	const char *listed = rule->text + rule->options_length;
	char *options = memory_check(strndup(rule->text, rule->options_length));
	struct strings words = { 0 };

	add_word(&words, "-w");
	add_word(&words, "-t");
	add_word(&words, holdings->table->name);
	add_word(&words, way ? "-I" : "-A");
	add_word(&words, chain->name);
	if (way == 2)
		add_word(&words, "1");
	saved_rule_split(options, &words);
	for (size_t i = 0; i < sizeof(listed_matches) / sizeof(*listed_matches);
	     i++) {
		if (fnmatch(listed_matches[i].shown, listed, FNM_EXTMATCH) != 0)
			continue;
		add_word(&words, "-m");
		add_word(&words, listed_matches[i].match);
	}
	free(options);
	return words;
}

/* Whether a rule that was written for this hook, or for one caller, allows it. */
static bool is_exception(const struct verdict *verdict)
{
	for (const struct rule_file *file = verdict->files; file;
	     file = file->next)
		for (size_t i = 0; i < file->rule_count; i++) {
			struct rule *rule = &file->rules[i];
			struct rule_file alone = { .next = verdict->files,
						   .rule_count = 1,
						   .rules = rule };

			if ((rule_needs(rule, FIELD_CALLER) ||
			     rule_narrows(rule, FIELD_CHAIN)) &&
			    permit(&alone, &verdict->request) == rule)
				return true;
		}
	return false;
}

/* Why no vendor could have made the rule in this way, to free(); or NULL. */
static char *fault_of_command(const struct holdings *holdings,
			      const struct command *command, bool is_hook)
{
	static struct verdict verdict;

	if (verdict_decide(&verdict, holdings->files, command,
			   permit_any_caller) != OUTCOME_ALLOWED) {
		verdict_decide(&verdict, holdings->files, command, NULL);
		return memory_copy(explain_reason(command, &verdict));
	}
	if (is_hook && !is_exception(&verdict))
		return memory_copy(
			"it sends all traffic into a vendor chain, and no rule makes an exception for that");
	return NULL;
}

static char *fault_of(const struct holdings *holdings,
		      const struct firewall_chain *chain,
		      const struct firewall_rule *rule, bool is_hook)
{
	enum family family = holdings->table->family;
	char *first = NULL;

	for (size_t i = 0; i < (family == FAMILY_UNKNOWN ? 6 : 3); i++) {
		struct strings words =
			command_for(holdings, chain, rule, i % 3);
		struct command command = { family == FAMILY_IPV6 || i >= 3
						   ? TOOL_IP6TABLES
						   : TOOL_IPTABLES,
					   words.count,
					   (const char *const *)words.items };
		char *fault = fault_of_command(holdings, &command, is_hook);

		strings_free(&words);
		if (!fault) {
			free(first);
			return NULL;
		}
		if (first)
			free(fault);
		else
			first = fault;
	}
	return first;
}

static size_t judge_chain(const struct holdings *holdings,
			  struct firewall_chain *chain)
{
	bool is_own = holdings_have_chain(holdings, chain);
	size_t faults = 0;

	for (size_t i = 0; i < chain->rule_count; i++) {
		struct firewall_rule *rule = &chain->rules[i];
		bool is_entry = !is_own && enters_vendor_chain(holdings, rule);

		if (is_own || is_entry ||
		    (holdings_have_rule(holdings, rule) &&
		     !platform_has_rules_for_all_in(chain->name)))
			rule->fault =
				fault_of(holdings, chain, rule,
					 is_entry && holdings_rule_sees_all(
							     chain, rule));
		faults += rule->fault != NULL;
	}
	return faults;
}

size_t holdings_judge(const struct holdings *holdings)
{
	size_t faults = 0;

	for (size_t i = 0; i < holdings->table->chain_count; i++)
		faults += judge_chain(holdings, holdings->table->chains[i]);
	return faults;
}
