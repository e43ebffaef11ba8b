/* netutils-policy audit: what vendor code holds in the firewall. */
#include "companion/audit/audit.h"

#include <inttypes.h>
#include <stdlib.h>

#include "companion/audit/holdings.h"
#include "companion/audit/listing_limits.h"
#include "companion/options.h"
#include "companion/terminal.h"

static const char *const family_names[] = {
	[FAMILY_UNKNOWN] = NULL,
	[FAMILY_IPV4] = "ipv4",
	[FAMILY_IPV6] = "ipv6",
};

struct audit {
	struct holdings holdings;
	bool is_strict;
	bool titled; /* the table's title is printed */
	size_t chains, unreached, platform_rules, hooks, faults;
	struct strings limits;
};

static void count_table(struct audit *audit)
{
	if (audit->is_strict)
		audit->faults += holdings_judge(&audit->holdings);
	for (size_t i = 0; i < audit->holdings.table->chain_count; i++) {
		const struct firewall_chain *chain =
			audit->holdings.table->chains[i];

		if (holdings_have_chain(&audit->holdings, chain)) {
			audit->chains++;
			audit->unreached += !chain->reached;
			continue;
		}
		for (size_t k = 0; k < chain->rule_count; k++)
			if (holdings_have_rule(&audit->holdings,
					       &chain->rules[k])) {
				audit->platform_rules++;
				audit->hooks += holdings_rule_sees_all(
					chain, &chain->rules[k]);
			}
	}
}

static void print_heading(struct audit *audit, const char *kind,
			  const struct firewall_chain *chain)
{
	char *title = firewall_title(audit->holdings.table->family,
				     audit->holdings.table->name);

	if (!audit->titled)
		printf("%s%s%s\n%s%8s %9s %12s  %s%s\n",
		       terminal_style(STYLE_STRONG), title,
		       terminal_style(STYLE_PLAIN), terminal_style(STYLE_FAINT),
		       "number", "packets", "bytes", "rule",
		       terminal_style(STYLE_PLAIN));
	free(title);
	audit->titled = true;
	printf("  %s chain ", kind);
	terminal_print(stdout, chain->name);
}

static void print_rule(const struct firewall_rule *rule, size_t index)
{
	if (rule->counters.known)
		printf("%8zu %9" PRIu64 " %12" PRIu64 "  ", index + 1,
		       rule->counters.packets, rule->counters.bytes);
	else
		printf("%8zu %9s %12s  ", index + 1, "-", "-");
	terminal_print(stdout, rule->text);
}

static void end_rule(const struct firewall_rule *rule)
{
	putchar('\n');
	if (!rule->fault)
		return;
	printf("%33s", "");
	terminal_say(STYLE_BAD, "not allowed: ");
	terminal_print(stdout, rule->fault);
	putchar('\n');
}

static void print_vendor_chain(struct audit *audit,
			       const struct firewall_chain *chain)
{
	print_heading(audit, "vendor", chain);
	if (chain->is_unlisted)
		terminal_say(STYLE_DOUBT, ": not in the listing");
	else
		printf(": %zu rule%s", chain->rule_count,
		       terminal_plural(chain->rule_count));
	if (!chain->reached)
		terminal_say(STYLE_DOUBT, ", nothing reaches it");
	putchar('\n');
	for (size_t i = 0; i < chain->rule_count; i++) {
		print_rule(&chain->rules[i], i);
		end_rule(&chain->rules[i]);
	}
}

static void print_platform_chain(struct audit *audit,
				 const struct firewall_chain *chain)
{
	bool any = false;

	for (size_t i = 0; i < chain->rule_count; i++) {
		if (!holdings_have_rule(&audit->holdings, &chain->rules[i]))
			continue;
		if (!any) {
			print_heading(audit, "platform", chain);
			puts(":");
		}
		any = true;
		print_rule(&chain->rules[i], i);
		if (holdings_rule_sees_all(chain, &chain->rules[i]))
			terminal_say(STYLE_DOUBT,
				     "  <- hook that sees all traffic");
		end_rule(&chain->rules[i]);
	}
}

static void print_table(struct audit *audit)
{
	const struct firewall_table *table = audit->holdings.table;

	audit->titled = false;
	for (size_t i = 0; i < table->chain_count; i++)
		if (!holdings_have_chain(&audit->holdings, table->chains[i]))
			print_platform_chain(audit, table->chains[i]);
	for (size_t i = 0; i < table->chain_count; i++)
		if (holdings_have_chain(&audit->holdings, table->chains[i]))
			print_vendor_chain(audit, table->chains[i]);
	if (audit->titled)
		putchar('\n');
}

static struct json_object *rule_json(const struct firewall_chain *chain,
				     size_t index)
{
	const struct firewall_rule *rule = &chain->rules[index];
	const struct counters *counters = &rule->counters;
	struct json_object *record = json_record();

	json_set(record, "chain", json_text(chain->name));
	json_set(record, "number", json_number(index + 1));
	json_set(record, "rule", json_text(rule->text));
	json_set(record, "target", json_text(rule->target));
	json_set(record, "sees_all",
		 json_flag(holdings_rule_sees_all(chain, rule)));
	json_set(record, "fault", json_text(rule->fault));
	json_set(record, "packets",
		 counters->known ? json_number(counters->packets) : NULL);
	json_set(record, "bytes",
		 counters->known ? json_number(counters->bytes) : NULL);
	return record;
}

static struct json_object *chain_json(const struct firewall_chain *chain)
{
	struct json_object *record = json_record(), *rules = json_list();

	for (size_t i = 0; i < chain->rule_count; i++)
		json_push(rules, rule_json(chain, i));
	json_set(record, "name", json_text(chain->name));
	json_set(record, "reached", json_flag(chain->reached));
	json_set(record, "references", json_number(chain->references));
	json_set(record, "rules", rules);
	return record;
}

static void write_table(const struct audit *audit)
{
	const struct firewall_table *table = audit->holdings.table;
	struct json_object *record = json_record();
	struct json_object *chains = json_list(), *rules = json_list();

	for (size_t i = 0; i < table->chain_count; i++) {
		const struct firewall_chain *chain = table->chains[i];

		if (holdings_have_chain(&audit->holdings, chain)) {
			json_push(chains, chain_json(chain));
			continue;
		}
		for (size_t k = 0; k < chain->rule_count; k++)
			if (holdings_have_rule(&audit->holdings,
					       &chain->rules[k]))
				json_push(rules, rule_json(chain, k));
	}
	json_set(record, "family", json_text(family_names[table->family]));
	json_set(record, "table", json_text(table->name));
	json_set(record, "vendor_chains", chains);
	json_set(record, "rules_in_platform_chains", rules);
	json_item(record);
}

static void write_summary(const struct audit *audit,
			  const struct strings *missing)
{
	struct json_object *summary = json_record();

	json_end_list();
	json_member("missing", json_texts(missing));
	json_member("limits", json_texts(&audit->limits));
	json_set(summary, "vendor_chains", json_number(audit->chains));
	json_set(summary, "unreached_chains", json_number(audit->unreached));
	json_set(summary, "rules_in_platform_chains",
		 json_number(audit->platform_rules));
	json_set(summary, "hooks_that_see_all", json_number(audit->hooks));
	json_set(summary, "faults",
		 audit->is_strict ? json_number(audit->faults) : NULL);
	json_member("summary", summary);
	json_member("complete", json_flag(!missing->count));
	json_end();
}

static void print_summary(const struct audit *audit,
			  const struct firewall *firewall)
{
	const struct strings *missing = &firewall->missing;

	if (audit->chains || audit->platform_rules)
		printf("%zu vendor chain%s, %zu that nothing reaches\n"
		       "%zu rule%s in platform chains, %zu that see%s all traffic\n",
		       audit->chains, terminal_plural(audit->chains),
		       audit->unreached, audit->platform_rules,
		       terminal_plural(audit->platform_rules), audit->hooks,
		       audit->hooks == 1 ? "s" : "");
	else if (!missing->count)
		printf("Vendor code holds nothing in %s (%zu table%s read).\n",
		       audit->limits.count ? "what is listed" : "the firewall",
		       firewall->table_count,
		       terminal_plural(firewall->table_count));
	if (audit->is_strict)
		printf("%zu rule%s that a vendor would not be allowed\n",
		       audit->faults, terminal_plural(audit->faults));
	for (size_t i = 0; i < audit->limits.count; i++) {
		terminal_say(STYLE_DOUBT, "Note: ");
		puts(audit->limits.items[i]);
	}
	for (size_t i = 0; i < missing->count; i++) {
		terminal_say(STYLE_BAD, "Incomplete: ");
		terminal_print(stdout, missing->items[i]);
		putchar('\n');
	}
}

static enum status report(const struct options *options,
			  struct firewall *firewall)
{
	struct audit audit = { .holdings.files = options->rules.files,
			       .is_strict = options->strict };

	listing_limits_find(firewall, &audit.limits);
	if (options->json) {
		ruleset_begin_json(&options->rules);
		json_begin_list("tables");
	}
	for (size_t i = 0; i < firewall->table_count; i++) {
		firewall_trace(&firewall->tables[i]);
		audit.holdings.table = &firewall->tables[i];
		count_table(&audit);
		if (options->json)
			write_table(&audit);
		else
			print_table(&audit);
	}
	if (options->json)
		write_summary(&audit, &firewall->missing);
	else
		print_summary(&audit, firewall);
	strings_free(&audit.limits);
	return audit.faults || firewall->missing.count ? STATUS_FAILED
						       : STATUS_OK;
}

static enum status audit_all(const struct options *options)
{
	struct firewall firewall = { 0 };
	bool good = options->operand_count || firewall_read_kernel(&firewall);
	enum status status = STATUS_ERROR;

	for (size_t i = 0; good && i < options->operand_count; i++)
		good = firewall_read_file(&firewall, options->operands[i]);
	if (good)
		status = report(options, &firewall);
	firewall_free(&firewall);
	return status;
}

static enum status run(int argc, char **argv)
{
	return options_run(&audit_subcommand, TAKES_STRICT, argc, argv,
			   audit_all);
}

const struct subcommand audit_subcommand = {
	.name = "audit",
	.arguments = "[OPTION]... [DUMP]...",
	.summary = "Show what vendor code holds in the firewall",
	.help = "A DUMP is a bug report, as text or zip, or the output of iptables-save -c,\n"
		"iptables -L -nvx or iptables -S; - is standard input. Without one, it reads the\n"
		"kernel's IPv4 and IPv6 tables, which takes root.\n\n"
		"  --strict       fail on what the rules would not allow a vendor, and on a hook\n"
		"                 that sees all traffic and has no exception\n" HELP_ADD
			HELP_JSON
		"\nExit status: 0 complete, 1 a back end was not read, a listing lacks something or\n"
		"--strict found a fault, 2 bad usage, a bad file or no permission.\n"
		"\nExamples:\n"
		"  sudo " PROGRAM " audit\n"
		"  " PROGRAM " audit bugreport.zip\n"
		"  adb shell iptables-save -c | " PROGRAM " audit -\n",
	.run = run,
};
