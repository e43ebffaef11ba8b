#include "daemon/kernel/nft/barrier.h"

#include "daemon/kernel/nft/batch.h"
#include "daemon/kernel/nft/rule.h"
#include "daemon/kernel/nft/support.h"

/* Hooks that are there stay, since a packet could slip between old and new ones. */
static void fill_table(const struct nft_barrier *barrier, bool locked,
		       bool from_scratch)
{
	nft_use_table(locked ? barrier->locked_table : barrier->table);
	if (from_scratch)
		nft_remove_table();
	nft_add_table(locked);
	nft_remove_rules();
	barrier->fill(locked);
}

static int write_tables(const struct nft_barrier *barrier, bool from_scratch)
{
	nft_begin();
	fill_table(barrier, false, from_scratch);
	if (nft_can_lock())
		fill_table(barrier, true, !barrier->stands);
	return nft_commit();
}

static int remove_tables(const struct nft_barrier *barrier)
{
	nft_begin();
	nft_use_table(barrier->table);
	nft_remove_table();
	nft_use_table(barrier->locked_table);
	nft_remove_table();
	return nft_commit();
}

int nft_barrier_sync(struct nft_barrier *barrier, bool is_needed)
{
	int error;

	if (!nft_is_usable())
		return 0;
	error = is_needed ? write_tables(barrier, false)
			  : remove_tables(barrier);
	/* Another program may have put a chain of another kind in a hook's place. */
	if (error && is_needed)
		error = write_tables(barrier, true);
	if (!error)
		barrier->stands = is_needed;
	return error;
}

void nft_accept_bridged(const char *chain, const struct array *names)
{
	for (size_t i = 0; i < names->count; i++) {
		const struct nft_key *name = array_at(names, i);

		nft_rule(chain);
		nft_if_name(NFT_IN_NAME, (const char *)name->bytes);
		nft_if_name(NFT_OUT_NAME, (const char *)name->bytes);
		nft_then_accept();
	}
}
