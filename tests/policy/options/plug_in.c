/*
 * An iptables plug-in with the options of extensions that Debian lacks: those
 * that phones add, and two of a device's own. In the kernel each is MARK or
 * mark, so the real tool reads the options and adds a real rule.
 */
#include <stdlib.h>
#include <xtables.h>

#include <linux/netfilter/xt_mark.h>

#define WITH_VALUE(option, number)                                      \
	{                                                               \
		.name = (option), .id = (number), .type = XTTYPE_STRING \
	}
#define FLAG(option, number)                                          \
	{                                                             \
		.name = (option), .id = (number), .type = XTTYPE_NONE \
	}

static const struct xt_option_entry timer_options[] = {
	WITH_VALUE("timeout", 0),
	WITH_VALUE("label", 1),
	WITH_VALUE("send_nl_msg", 2),
	XTOPT_TABLEEND,
};

static const struct xt_option_entry prio_options[] = {
	WITH_VALUE("set-prio", 0),
	XTOPT_TABLEEND,
};

static const struct xt_option_entry domain_options[] = {
	WITH_VALUE("whitelist", 0),
	WITH_VALUE("blacklist", 1),
	XTOPT_TABLEEND,
};

static const struct xt_option_entry acme_mark_options[] = {
	WITH_VALUE("acme-id", 0),
	FLAG("acme-fast", 1),
	XTOPT_TABLEEND,
};

static const struct xt_option_entry acme_zone_options[] = {
	WITH_VALUE("acme-zone", 0),
	XTOPT_TABLEEND,
};

/* The first option's value becomes the mark, where a test can see it. */
static void parse(struct xt_option_call *call)
{
	struct xt_mark_tginfo2 *info = call->data;

	xtables_option_parse(call);
	info->mask = UINT32_MAX;
	if (call->entry->id == 0)
		info->mark = (uint32_t)strtoul(call->arg, NULL, 0);
}

#define EXTENSION(own_name, kernel_name, kernel_revision, info, options)    \
	{                                                                   \
		.version = XTABLES_VERSION, .name = (own_name),             \
		.real_name = (kernel_name), .revision = (kernel_revision),  \
		.family = NFPROTO_UNSPEC, .ext_flags = XTABLES_EXT_ALIAS,   \
		.size = XT_ALIGN(sizeof(info)),                             \
		.userspacesize = XT_ALIGN(sizeof(info)), .x6_parse = parse, \
		.x6_options = (options)                                     \
	}
#define TARGET(name, options) \
	EXTENSION(name, "MARK", 2, struct xt_mark_tginfo2, options)
#define MATCH(name, options) \
	EXTENSION(name, "mark", 1, struct xt_mark_mtinfo1, options)

static struct xtables_target targets[] = {
	TARGET("HARDIDLETIMER", timer_options),
	TARGET("PRIO", prio_options),
	TARGET("ACMEMARK", acme_mark_options),
};

static struct xtables_match matches[] = {
	MATCH("domainfilter", domain_options),
	MATCH("acmezone", acme_zone_options),
};

__attribute__((constructor)) static void add_extensions(void)
{
	xtables_register_targets(targets, sizeof(targets) / sizeof(*targets));
	xtables_register_matches(matches, sizeof(matches) / sizeof(*matches));
}
