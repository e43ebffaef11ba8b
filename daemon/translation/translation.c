/* The translation feature's part of the plan. */
#include "daemon/translation/translation.h"

#include <netinet/in.h>

#include <linux/netfilter.h>

/* The filter keeps a translator's IPv6 between its two interfaces. */
static void plan_translator(const struct fact *fact, struct plan *plan)
{
	struct translator translator = translator_of(fact);
	struct array *table = &plan->parts[FILTER_CLAT];

	array_add(&plan->parts[PART_TRANSLATORS], &translator);
	plan_setting(plan, SETTING_NO_PROXY_DELAY, translator.carrier);
	RULE(table, "ipv6", IF_NAME(IN_NAME, translator.name),
	     IF_NAME(OUT_NAME, translator.carrier), ACCEPT);
	RULE(table, "ipv6", IF_NAME(OUT_NAME, translator.name),
	     IF_NAME(IN_NAME, translator.carrier), ACCEPT);
	RULE(table, "ipv6", IF_NAME(IN_NAME, translator.name), DROP);
	RULE(table, "ipv6", IF_NAME(OUT_NAME, translator.name), DROP);
}

static void plan_translation(const struct model *model, struct plan *plan)
{
	struct array *table = &plan->parts[FILTER_CLAT];

	if (!facts_count(model, FACT_TRANSLATOR))
		return;
	plan_setting(plan, SETTING_FORWARD_IPV6, "all");
	/* The kernel answers a router's unicast solicitation only with the switch of `all`. */
	plan_setting(plan, SETTING_PROXY, "all");
	filter_hook(table, "relay", NF_INET_FORWARD, 290, HOOK_FILTERS);
	filter_chain(table, "ipv6");
	RULE(table, "relay", IF_IS(FAMILY, NFPROTO_IPV6), JUMP("ipv6"));
	for_each_fact(fact, model, FACT_TRANSLATOR)
		plan_translator(fact, plan);
}

const struct feature translation_feature = {
	.handlers = { clatd_handlers },
	.plan = plan_translation,
	.review = candidates_review,
	.describe = candidates_describe,
	.stop = candidates_stop,
};
