/* Writes whole tables, and finds out whether the kernel can have them. */
#include <netinet/in.h>
#include <stdio.h>
#include <string.h>

#include <linux/netfilter.h>
#include <linux/rtnetlink.h>

#include "daemon/kernel/kernel.h"
#include "daemon/linux/linux.h"
#include "daemon/linux/nft/nft.h"
#include "daemon/server/log.h"

/* It uses each part that a kernel may be built without. */
static int try_table(bool locked)
{
	struct array table = ARRAY_OF(struct term);

	filter_hook(&table, "input", NF_INET_LOCAL_IN, 0, HOOK_FILTERS);
	RULE(&table, "input", IF_IS(DESTINATION4_TYPE, RTN_LOCAL),
	     IF_BITS(FLOW_MARK, 1, 1), ACTION(OP_PROHIBIT));
	nft_begin();
	nft_use_table("netutils_probe");
	nft_add_table(locked);
	nft_add_terms(&table, locked);
	array_free(&table);
	return nft_check();
}

static enum filter_support ask_kernel(void)
{
	int error;

	if (!try_table(true))
		return FILTER_NFTABLES_WITH_LOCKS;
	error = try_table(false);
	if (error)
		log_line(
			"using x_tables, since nf_tables is not usable (%s); that takes CONFIG_NF_TABLES_INET, NFT_CT, NF_CONNTRACK_MARK, NFT_FIB_INET and NFT_REJECT",
			strerror(-error));
	return error ? FILTER_XTABLES : FILTER_NFTABLES;
}

enum filter_support filter_support(void)
{
	static int support = -1;

	if (support < 0)
		support = (int)ask_kernel();
	return (enum filter_support)support;
}

static int write_table(const char *name, bool is_locked,
		       const struct array *terms, bool from_scratch)
{
	nft_begin();
	nft_use_table(name);
	if (from_scratch)
		nft_remove_table();
	if (terms->count) {
		nft_add_table(is_locked);
		nft_remove_rules();
		nft_add_terms(terms, is_locked);
	}
	return nft_commit();
}

int filter_write(enum filter_table table, bool is_locked,
		 const struct array *terms)
{
	char name[32];

	if (!filter_support())
		return filter_write_xtables(table, terms, 0);
	snprintf(name, sizeof(name), "%s%s", filter_tables[table].name,
		 is_locked ? "_locked" : "");
	/*
	 * A barrier's hooks stay, since a packet could slip between old and new ones.
	 * That fails if another program has put something else in their place.
	 */
	if (filter_tables[table].is_barrier && terms->count &&
	    !write_table(name, is_locked, terms, false))
		return 0;
	return write_table(name, is_locked, terms, true);
}
