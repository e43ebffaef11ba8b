#include <netinet/in.h>

#include <libmnl/libmnl.h>
#include <libnftnl/set.h>
#include <libnftnl/udata.h>
#include <linux/netfilter.h>
#include <linux/netfilter/nf_tables.h>

#include "daemon/linux/nft/nft.h"

/* So many fit into the 64 KiB of one attribute. */
#define KEYS_PER_MESSAGE 1024

enum byte_order {
	HOST_ORDER = 1,
	NETWORK_ORDER = 2
};

/* The numbers are those of nft(8), which needs them to list a set. */
static const struct {
	uint32_t number;
	uint32_t size;
	enum byte_order order;
	bool has_ranges;
} types[] = {
	[IN_NAME] = { 41, IF_NAMESIZE, HOST_ORDER, false },
	[OUT_NAME] = { 41, IF_NAMESIZE, HOST_ORDER, false },
	[FLOW_MARK] = { 19, 4, HOST_ORDER, false },
	[OWNER_UID] = { 24, 4, HOST_ORDER, true },
	[DESTINATION4] = { 7, 4, NETWORK_ORDER, true },
	[DESTINATION6] = { 8, 16, NETWORK_ORDER, true },
};

static uint32_t last_id;

/* Each function below passes a NULL on, which stands for a lack of memory. */
static struct nftnl_set *kept_if(struct nftnl_set *set, bool fine)
{
	if (set && !fine)
		nftnl_set_free(set);
	return fine ? set : NULL;
}

static struct nftnl_set *name_set(const char *name, uint32_t id)
{
	struct nftnl_set *set = nftnl_set_alloc();

	if (!set)
		return NULL;
	if (id)
		nftnl_set_set_u32(set, NFTNL_SET_ID, id);
	return kept_if(set,
		       !nftnl_set_set_str(set, NFTNL_SET_TABLE, nft_table()) &&
			       !nftnl_set_set_str(set, NFTNL_SET_NAME, name));
}

static struct nftnl_set *with_type(struct nftnl_set *set,
				   enum packet_field type, uint32_t flags)
{
	struct nftnl_udata_buf *notes = nftnl_udata_buf_alloc(32);
	bool fine = set && notes;

	if (fine) {
		nftnl_set_set_u32(set, NFTNL_SET_FLAGS, flags);
		nftnl_set_set_u32(set, NFTNL_SET_KEY_TYPE, types[type].number);
		nftnl_set_set_u32(set, NFTNL_SET_KEY_LEN, types[type].size);
		nftnl_udata_put_u32(notes, NFTNL_UDATA_SET_KEYBYTEORDER,
				    types[type].order);
		fine = !nftnl_set_set_data(set, NFTNL_SET_USERDATA,
					   nftnl_udata_buf_data(notes),
					   nftnl_udata_buf_len(notes));
	}
	if (notes)
		nftnl_udata_buf_free(notes);
	return kept_if(set, fine);
}

static struct nftnl_set *with_element(struct nftnl_set *set,
				      enum packet_field type, const void *key,
				      bool is_end, const char *chain)
{
	struct nftnl_set_elem *element = set ? nftnl_set_elem_alloc() : NULL;

	if (!element)
		return kept_if(set, false);
	nftnl_set_elem_add(set, element);
	nftnl_set_elem_set(element, NFTNL_SET_ELEM_KEY, key, types[type].size);
	if (is_end)
		nftnl_set_elem_set_u32(element, NFTNL_SET_ELEM_FLAGS,
				       NFT_SET_ELEM_INTERVAL_END);
	if (!chain)
		return set;
	nftnl_set_elem_set_u32(element, NFTNL_SET_ELEM_VERDICT,
			       (uint32_t)NFT_JUMP);
	return kept_if(set, !nftnl_set_elem_set_str(
				    element, NFTNL_SET_ELEM_CHAIN, chain));
}

static void put_and_free(uint16_t type, struct nftnl_set *set)
{
	struct nlmsghdr *message;

	if (!set) {
		nft_out_of_memory();
		return;
	}
	message = nft_message(type,
			      type == NFT_MSG_DELSETELEM ? 0 : NLM_F_CREATE);
	if (message && type == NFT_MSG_NEWSET)
		nftnl_set_nlmsg_build_payload(message, set);
	else if (message)
		nftnl_set_elems_nlmsg_build_payload(message, set);
	nftnl_set_free(set);
}

static uint32_t next_id(void)
{
	last_id = last_id % INT32_MAX + 1;
	return last_id;
}

void nft_add_map(const struct nft_map *map)
{
	struct nftnl_set *set = with_type(name_set(map->name, next_id()),
					  map->type, NFT_SET_MAP);

	if (set)
		nftnl_set_set_u32(set, NFTNL_SET_DATA_TYPE, NFT_DATA_VERDICT);
	put_and_free(NFT_MSG_NEWSET, set);
}

void nft_add_jump(const struct nft_map *map, const void *key, const char *chain)
{
	put_and_free(NFT_MSG_NEWSETELEM,
		     with_element(name_set(map->name, 0), map->type, key, false,
				  chain));
}

void nft_remove_jump(const struct nft_map *map, const void *key)
{
	put_and_free(NFT_MSG_DELSETELEM,
		     with_element(name_set(map->name, 0), map->type, key, false,
				  NULL));
}

static void add_keys(uint32_t id, const struct term *set_term, size_t first)
{
	struct nftnl_set *set = name_set(NFT_UNNAMED_SET, id);
	const struct term *keys = set_term + 1;

	for (size_t i = first;
	     i < set_term->value && i < first + KEYS_PER_MESSAGE; i++)
		set = with_element(set, set_term->field, keys[i].bytes,
				   keys[i].is_end, NULL);
	put_and_free(NFT_MSG_NEWSETELEM, set);
}

uint32_t nft_add_unnamed_set(const struct term *set)
{
	uint32_t id = next_id(), flags = NFT_SET_ANONYMOUS | NFT_SET_CONSTANT;

	if (types[set->field].has_ranges)
		flags |= NFT_SET_INTERVAL;
	put_and_free(NFT_MSG_NEWSET, with_type(name_set(NFT_UNNAMED_SET, id),
					       set->field, flags));
	for (size_t first = 0; first < set->value; first += KEYS_PER_MESSAGE)
		add_keys(id, set, first);
	return id;
}
