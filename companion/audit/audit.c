/* netutils-policy audit: what vendor code holds in the firewall. */
#include "companion/audit/audit.h"

#include <inttypes.h>
#include <stdlib.h>

#include "companion/audit/firewall.h"
#include "companion/audit/listing_limits.h"
#include "companion/options.h"
#include "companion/terminal.h"
#include "policy/rules/names.h"

static const char *const family_names[] = {
	[FAMILY_UNKNOWN] = NULL,
	[FAMILY_IPV4] = "ipv4",
	[FAMILY_IPV6] = "ipv6",
};

struct audit {
	struct rule_file *files;
	const struct firewall_table *table;
	bool titled; /* the table's title is printed */
	size_t chains, unreached, platform_rules, hooks;
	struct strings limits;
};

static bool is_vendor(const struct audit *audit, enum name_set set,
		      const char *name)
{
	return name && names_match(audit->files, set, name) == MATCH_YES;
}

static bool is_vendor_chain(const struct audit *audit,
			    const struct firewall_chain *chain)
{
	return chain && !chain->builtin &&
	       is_vendor(audit, SET_CHAIN, chain->name);
}

static bool enters_vendor_chain(const struct audit *audit,
				const struct firewall_rule *rule)
{
	return is_vendor_chain(audit,
			       firewall_find_chain(audit->table, rule->target));
}

/* Of a rule in a platform chain. The kernel does not record who added it. */
static bool is_vendor_rule(const struct audit *audit,
			   const struct firewall_rule *rule)
{
	return is_vendor(audit, SET_INTERFACE, rule->in) ||
	       is_vendor(audit, SET_INTERFACE, rule->out) ||
	       enters_vendor_chain(audit, rule);
}

static bool sees_all(const struct firewall_chain *chain,
		     const struct firewall_rule *rule)
{
	return chain->sees_all && !rule->conditional;
}

static void count_table(struct audit *audit)
{
	for (size_t i = 0; i < audit->table->chain_count; i++) {
		const struct firewall_chain *chain = audit->table->chains[i];

		if (is_vendor_chain(audit, chain)) {
			audit->chains++;
			audit->unreached += !chain->reached;
			continue;
		}
		for (size_t k = 0; k < chain->rule_count; k++)
			if (is_vendor_rule(audit, &chain->rules[k])) {
				audit->platform_rules++;
				audit->hooks +=
					sees_all(chain, &chain->rules[k]);
			}
	}
}

static void print_heading(struct audit *audit, const char *kind,
			  const struct firewall_chain *chain)
{
	char *title = firewall_title(audit->table->family, audit->table->name);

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
		putchar('\n');
	}
}

static void print_platform_chain(struct audit *audit,
				 const struct firewall_chain *chain)
{
	bool any = false;

	for (size_t i = 0; i < chain->rule_count; i++) {
		if (!is_vendor_rule(audit, &chain->rules[i]))
			continue;
		if (!any) {
			print_heading(audit, "platform", chain);
			puts(":");
		}
		any = true;
		print_rule(&chain->rules[i], i);
		if (sees_all(chain, &chain->rules[i]))
			terminal_say(STYLE_DOUBT,
				     "  <- hook that sees all traffic");
		putchar('\n');
	}
}

static void print_table(struct audit *audit)
{
	const struct firewall_table *table = audit->table;

	audit->titled = false;
	for (size_t i = 0; i < table->chain_count; i++)
		if (!is_vendor_chain(audit, table->chains[i]))
			print_platform_chain(audit, table->chains[i]);
	for (size_t i = 0; i < table->chain_count; i++)
		if (is_vendor_chain(audit, table->chains[i]))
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
	json_set(record, "sees_all", json_flag(sees_all(chain, rule)));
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
	const struct firewall_table *table = audit->table;
	struct json_object *record = json_record();
	struct json_object *chains = json_list(), *rules = json_list();

	for (size_t i = 0; i < table->chain_count; i++) {
		const struct firewall_chain *chain = table->chains[i];

		if (is_vendor_chain(audit, chain)) {
			json_push(chains, chain_json(chain));
			continue;
		}
		for (size_t k = 0; k < chain->rule_count; k++)
			if (is_vendor_rule(audit, &chain->rules[k]))
				json_push(rules, rule_json(chain, k));
	}
	json_set(record, "family", json_text(family_names[table->family]));
	json_set(record, "table", json_text(table->name));
	json_set(record, "vendor_chains", chains);
	json_set(record, "rules_in_platform_chains", rules);
	json_item(record);
}

static void write_messages(const char *member, const struct strings *messages)
{
	json_begin_list(member);
	for (size_t i = 0; i < messages->count; i++)
		json_item(json_text(messages->items[i]));
	json_end_list();
}

static void write_summary(const struct audit *audit,
			  const struct strings *missing)
{
	struct json_object *summary = json_record();

	json_end_list();
	write_messages("missing", missing);
	write_messages("limits", &audit->limits);
	json_set(summary, "vendor_chains", json_number(audit->chains));
	json_set(summary, "unreached_chains", json_number(audit->unreached));
	json_set(summary, "rules_in_platform_chains",
		 json_number(audit->platform_rules));
	json_set(summary, "hooks_that_see_all", json_number(audit->hooks));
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

static void report(const struct options *options, struct firewall *firewall)
{
	struct audit audit = { .files = options->rules.files };

	listing_limits_find(firewall, &audit.limits);
	if (options->json) {
		ruleset_begin_json(&options->rules);
		json_begin_list("tables");
	}
	for (size_t i = 0; i < firewall->table_count; i++) {
		firewall_trace(&firewall->tables[i]);
		audit.table = &firewall->tables[i];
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
}

static enum status audit_all(const struct options *options)
{
	struct firewall firewall = { 0 };
	bool good = options->operand_count || firewall_read_kernel(&firewall);
	enum status status = STATUS_ERROR;

	for (size_t i = 0; good && i < options->operand_count; i++)
		good = firewall_read_file(&firewall, options->operands[i]);
	if (good) {
		report(options, &firewall);
		status = firewall.missing.count ? STATUS_FAILED : STATUS_OK;
	}
	firewall_free(&firewall);
	return status;
}

static enum status run(int argc, char **argv)
{
	return options_run(&audit_subcommand, 0, argc, argv, audit_all);
}

const struct subcommand audit_subcommand = {
	.name = "audit",
	.arguments = "[--add FILE]... [--json] [DUMP]...",
	.summary = "Show what vendor code holds in the firewall",
	.help = "A DUMP is a bug report, as text or zip, or the output of iptables-save -c,\n"
		"iptables -L -nvx or iptables -S; - is standard input. Without one, it reads the\n"
		"kernel's IPv4 and IPv6 tables, which takes root.\n\n" HELP_ADD
			HELP_JSON
		"\nExit status: 0 complete, 1 a back end was not read or a listing lacks something,\n"
		"2 bad usage, a bad file or no permission.\n"
		"\nExamples:\n"
		"  sudo " PROGRAM " audit\n"
		"  " PROGRAM " audit bugreport.zip\n"
		"  adb shell iptables-save -c | " PROGRAM " audit -\n",
	.run = run,
};
