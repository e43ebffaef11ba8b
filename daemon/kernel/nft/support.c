#include "daemon/kernel/nft/support.h"

#include <netinet/in.h>
#include <string.h>

#include <linux/netfilter.h>

#include "daemon/kernel/nft/batch.h"
#include "daemon/kernel/nft/rule.h"
#include "daemon/server/log.h"

static enum {
	UNKNOWN,
	MISSING,
	WITHOUT_LOCKS,
	WITH_LOCKS
} support;

/* It uses each part that a kernel may be built without. */
static int try_table(bool locked)
{
	static const struct nft_hook input = { .chain = "input",
					       .hook = NF_INET_LOCAL_IN };

	nft_begin();
	nft_use_table("netutils_probe");
	nft_add_table(locked);
	nft_add_hook(&input);
	nft_rule(input.chain);
	nft_if_ipv4_for_this_host();
	nft_if_bits(NFT_FLOW_MARK, 1, 1);
	nft_then_prohibit();
	return nft_check();
}

static void ask_kernel(void)
{
	int error;

	if (support != UNKNOWN)
		return;
	support = WITH_LOCKS;
	if (!try_table(true))
		return;
	error = try_table(false);
	support = error ? MISSING : WITHOUT_LOCKS;
	if (error)
		log_line(
			"using x_tables, since nf_tables is not usable (%s); that takes CONFIG_NF_TABLES_INET, NFT_CT, NF_CONNTRACK_MARK, NFT_FIB_INET and NFT_REJECT",
			strerror(-error));
}

bool nft_is_usable(void)
{
	ask_kernel();
	return support != MISSING;
}

bool nft_can_lock(void)
{
	ask_kernel();
	return support == WITH_LOCKS;
}
