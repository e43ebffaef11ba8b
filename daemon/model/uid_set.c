#include "daemon/model/uid_set.h"

#include "daemon/model/networks.h"

struct array uid_set_of(const struct fact *vpn, uint32_t bits)
{
	struct array ranges = ARRAY_OF(struct uid_range);
	struct array keys = ARRAY_OF(struct nft_key);

	if (bits)
		users_list_holders(&ranges, bits);
	if (vpn)
		for_each_fact(users, state_of_network(FACT_USERS, vpn->net_id))
			array_add(&ranges, &users->uids);
	nft_keys_of_uids(&keys, &ranges);
	array_free(&ranges);
	return keys;
}
