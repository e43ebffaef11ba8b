#include "daemon/model/plan.h"

#include <string.h>

#include "base/net_id.h"
#include "daemon/model/networks.h"

int setting_compare(const void *a, const void *b)
{
	return memcmp(a, b, sizeof(struct setting));
}

int user_entry_compare(const void *a, const void *b)
{
	return memcmp(a, b, sizeof(struct user_entry));
}

static const struct {
	size_t item_size; /* 0 is a term's */
	array_compare_fn *compare;
} kinds[PARTS] = {
	[PART_MARKS] = { sizeof(struct incoming_mark), NULL },
	[PART_ROUTES] = { sizeof(struct fib_route), fib_route_compare },
	[PART_RULES] = { sizeof(struct fib_rule), fib_rule_compare },
	[PART_SETTINGS] = { sizeof(struct setting), setting_compare },
	[PART_FORWARDING] = { sizeof(struct setting), setting_compare },
	[PART_LISTENERS] = { sizeof(struct listener), NULL },
	[PART_TRANSLATORS] = { sizeof(struct translator), NULL },
	[PART_USER_MARKS] = { sizeof(struct user_entry), user_entry_compare },
	[PART_DEFAULT_MARK] = { sizeof(uint32_t), NULL },
};

void plan_init(struct plan *plan)
{
	for (size_t i = 0; i < PARTS; i++)
		plan->parts[i] = (struct array){
			.item_size = kinds[i].item_size ? kinds[i].item_size
							: sizeof(struct term)
		};
}

void plan_free(struct plan *plan)
{
	for (size_t i = 0; i < PARTS; i++)
		array_free(&plan->parts[i]);
}

void plan_append(struct plan *plan, const struct plan *more)
{
	for (size_t i = 0; i < PARTS; i++)
		array_append(&plan->parts[i], &more->parts[i]);
}

bool plan_finish(struct plan *plan)
{
	bool is_whole = true;

	for (size_t i = 0; i < PARTS; i++) {
		if (kinds[i].compare)
			array_sort_unique(&plan->parts[i], kinds[i].compare);
		is_whole &= !plan->parts[i].failed;
	}
	return is_whole;
}

void plan_setting(struct plan *plan, enum setting_name name,
		  const char *interface)
{
	struct setting setting = { .name = name };

	strncpy(setting.interface, interface, IF_NAMESIZE - 1);
	array_add(&plan->parts[name < SETTING_FORWARD_IPV4 ? PART_SETTINGS
							   : PART_FORWARDING],
		  &setting);
}

struct translator translator_of(const struct fact *fact)
{
	struct translator translator = {
		.prefix = prefix_of(AF_INET6, fact->path.destination,
				    fact->path.prefix_length),
		.ipv4 = { 192, 0, 0, fact->path.gateway[15] },
		.mtu = fact->value,
	};

	fact_set_interface(translator.name, fact->name);
	fact_set_interface(translator.carrier, fact->interface);
	memcpy(translator.ipv6, fact->path.gateway, sizeof(translator.ipv6));
	return translator;
}

struct array interfaces_in(const struct model *model, enum fact_kind kind)
{
	struct array set = ARRAY_OF(struct term);

	for_each_fact(fact, model, kind)
		set_add_name(&set, fact->interface);
	return set;
}

struct array interfaces_of(const struct model *model, uint32_t net_id)
{
	struct array set = ARRAY_OF(struct term);

	for_each_fact_of(member, model, FACT_INTERFACE, net_id)
		set_add_name(&set, member->interface);
	return set;
}

struct array interfaces_where(const struct model *model,
			      bool (*holds)(const struct fact *network))
{
	struct array set = ARRAY_OF(struct term);

	for_each_fact(network, model, FACT_NETWORK)
		if (holds(network))
			for_each_fact_of(member, model, FACT_INTERFACE,
					 network->net_id)
				set_add_name(&set, member->interface);
	return set;
}

/* Root always counts: it can set any mark, and the rules let it bind anywhere. */
struct array uids_of(const struct model *model, const struct fact *vpn,
		     uint32_t bits)
{
	struct array ranges = ARRAY_OF(struct uid_range),
		     special = ARRAY_OF(uint32_t);

	if (bits)
		users_list_special(model, &special);
	for_each_item(const uint32_t, uid, &special)
		if (!*uid || !(bits & ~user_selection_bits(model, *uid)))
			array_add(&ranges, &(struct uid_range){ *uid, *uid });
	for_each_fact_of(users, model, FACT_USERS,
			 vpn ? vpn->net_id : NET_ID_UNSET)
		array_add(&ranges, &users->uids);
	ranges.failed |= special.failed;
	array_free(&special);
	return set_of_uids(&ranges);
}
