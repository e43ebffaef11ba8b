#include "daemon/facts/fact.h"

#include <string.h>

#include "base/interface_name.h"
#include "base/net_id.h"

#define DIRECT "direct"

#define MAX_WORDS 6

/* What a word after a fact's name holds. */
enum word_type {
	WORD_NONE,
	WORD_NET_ID,
	WORD_NETWORK_TYPE,
	WORD_PERMISSION,
	WORD_INTERFACE,
	WORD_OTHER_INTERFACE, /* in the member `name` */
	WORD_TABLE,
	WORD_DESTINATION,
	WORD_NEXT_HOP,
	WORD_UIDS,
	WORD_NAME,
	WORD_VALUE
};

/* These words are stored and sent, so a released one may not change. */
static const struct form {
	const char *name;
	enum word_type words[MAX_WORDS + 1];
} forms[FACT_KINDS] = {
	[FACT_NETWORK] = { .name = "network",
			   .words = { WORD_NET_ID, WORD_NETWORK_TYPE,
				      WORD_PERMISSION } },
	[FACT_DEFAULT] = { .name = "default", .words = { WORD_NET_ID } },
	[FACT_INTERFACE] = { .name = "interface",
			     .words = { WORD_NET_ID, WORD_INTERFACE } },
	[FACT_ROUTE] = { .name = "route",
			 .words = { WORD_NET_ID, WORD_INTERFACE, WORD_TABLE,
				    WORD_DESTINATION, WORD_NEXT_HOP } },
	[FACT_USERS] = { .name = "users", .words = { WORD_NET_ID, WORD_UIDS } },
	[FACT_USER_PERMISSION] = { .name = "user-permission",
				   .words = { WORD_UIDS, WORD_PERMISSION } },
	[FACT_PROTECT] = { .name = "protect", .words = { WORD_UIDS } },
	[FACT_FORWARD] = { .name = "forward",
			   .words = { WORD_INTERFACE, WORD_OTHER_INTERFACE } },
	[FACT_REQUESTER] = { .name = "requester", .words = { WORD_NAME } },
	[FACT_FOLLOW] = { .name = "follow", .words = { WORD_NET_ID } },
	[FACT_VALIDATE] = { .name = "validate", .words = { WORD_NET_ID } },
	[FACT_METERED] = { .name = "metered",
			   .words = { WORD_NET_ID, WORD_VALUE } },
	[FACT_UPLINK] = { .name = "uplink",
			  .words = { WORD_NET_ID, WORD_VALUE, WORD_NAME } },
	[FACT_PROBE] = { .name = "probe", .words = { WORD_VALUE, WORD_NAME } },
	[FACT_NAME_SERVER] = { .name = "name-server",
			       .words = { WORD_NET_ID, WORD_VALUE,
					  WORD_NAME } },
	[FACT_SEARCH_DOMAIN] = { .name = "search-domain",
				 .words = { WORD_NET_ID, WORD_VALUE,
					    WORD_NAME } },
	[FACT_RESOLVER_ADDRESS] = { .name = "resolver-address",
				    .words = { WORD_NAME } },
	[FACT_SHARE] = { .name = "share",
			 .words = { WORD_INTERFACE, WORD_NAME } },
	[FACT_NAT] = { .name = "nat",
		       .words = { WORD_INTERFACE, WORD_OTHER_INTERFACE } },
	[FACT_CLAT] = { .name = "clat",
			.words = { WORD_NET_ID, WORD_INTERFACE, WORD_VALUE,
				   WORD_DESTINATION } },
	[FACT_TRANSLATOR] = { .name = "translator",
			      .words = { WORD_NET_ID, WORD_INTERFACE,
					 WORD_OTHER_INTERFACE, WORD_DESTINATION,
					 WORD_NEXT_HOP, WORD_VALUE } },
	[FACT_SILENT_ROUTER] = { .name = "silent-router",
				 .words = { WORD_NET_ID, WORD_VALUE } },
	[FACT_LOSSY_FAMILY] = { .name = "lossy-family",
				.words = { WORD_NET_ID, WORD_VALUE } },
	[FACT_REFUSED_FAMILY] = { .name = "refused-family",
				  .words = { WORD_NET_ID, WORD_VALUE } },
	[FACT_LOGIN_HOST] = { .name = "login-host",
			      .words = { WORD_NET_ID, WORD_NAME } },
	[FACT_LOGIN_ADDRESS] = { .name = "login-address",
				 .words = { WORD_NET_ID, WORD_DESTINATION } },
	[FACT_DEFAULT_IS_CHOSEN] = { .name = "default-is-chosen" },
	[FACT_FORWARDING_WAS_OFF] = { .name = "forwarding-was-off",
				      .words = { WORD_NAME } },
	[FACT_FORWARDING_IS_MARKED] = { .name = "forwarding-is-marked",
					.words = { WORD_NAME } },
	[FACT_CLOSING_NETWORK] = { .name = "closing-network",
				   .words = { WORD_NET_ID } },
	[FACT_CLOSING_INTERFACE] = { .name = "closing-interface",
				     .words = { WORD_INTERFACE } },
	[FACT_CLOSING_NEW_USERS] = { .name = "closing-new-users",
				     .words = { WORD_NET_ID, WORD_UIDS } },
	[FACT_CLOSING_OLD_USERS] = { .name = "closing-old-users",
				     .words = { WORD_UIDS } },
	[FACT_CLOSING_UPLINK] = { .name = "closing-uplink",
				  .words = { WORD_NET_ID, WORD_VALUE } },
	[FACT_SETTING_WAS] = { .name = "setting-was",
			       .words = { WORD_INTERFACE, WORD_NAME,
					  WORD_VALUE } },
};

static const char *const type_names[NETWORK_TYPES] = {
	[NETWORK_PHYSICAL] = "physical",
	[NETWORK_LOCAL] = "local",
	[NETWORK_BYPASSABLE_VPN] = "bypassable-vpn",
	[NETWORK_SECURE_VPN] = "secure-vpn",
};

static const char *const table_names[ROUTE_TABLES] = {
	[TABLE_OF_INTERFACE] = "interface",
	[TABLE_LOCAL_NETWORK] = "local_network",
	[TABLE_LEGACY_NETWORK] = "legacy_network",
	[TABLE_LEGACY_SYSTEM] = "legacy_system",
};

static const char *const layer_names[LAYERS] = {
	[LAYER_IN_FORCE] = "",
	[LAYER_CONFIGURED] = "configured ",
	[LAYER_PARKED] = "parked ",
};

bool fact_is_note(const struct fact *fact)
{
	return fact->layer || fact->kind >= FACT_DEFAULT_IS_CHOSEN;
}

int fact_compare(const void *a, const void *b)
{
	const struct fact *left = a, *right = b;
	size_t rest = offsetof(struct fact, uids.last);

	if (left->kind != right->kind)
		return left->kind < right->kind ? -1 : 1;
	if (left->net_id != right->net_id)
		return left->net_id < right->net_id ? -1 : 1;
	if (left->uids.first != right->uids.first)
		return left->uids.first < right->uids.first ? -1 : 1;
	return memcmp((const char *)a + rest, (const char *)b + rest,
		      sizeof(*left) - rest);
}

bool fact_set_interface(char *member, const char *name)
{
	if (!is_interface_name(name))
		return false;
	strncpy(member, name, IF_NAMESIZE - 1);
	return true;
}

bool fact_set_name(struct fact *fact, const char *name)
{
	if (!is_requester(name))
		return false;
	strncpy(fact->name, name, sizeof(fact->name) - 1);
	return true;
}

static void add_next_hop(struct text *text, const struct path *path)
{
	static const char *const names[] = { [HOP_DIRECT] = DIRECT,
					     [HOP_UNREACHABLE] = "unreachable",
					     [HOP_THROW] = "throw" };

	if (path->hop == HOP_GATEWAY)
		text_add_address(text, path->family, path->gateway);
	else
		text_add(text, names[path->hop]);
}

static void add_uids(struct text *text, struct uid_range uids)
{
	text_add_number(text, uids.first);
	if (uids.last == uids.first)
		return;
	text_add(text, "-");
	text_add_number(text, uids.last);
}

static void format_word(const struct fact *fact, enum word_type type,
			struct text *text)
{
	switch (type) {
	case WORD_NET_ID:
		text_add_number(text, fact->net_id);
		break;
	case WORD_NETWORK_TYPE:
		text_add(text, type_names[fact->type]);
		break;
	case WORD_PERMISSION:
		text_add(text, permission_name(fact->permission));
		break;
	case WORD_INTERFACE:
		text_add(text, fact->interface);
		break;
	case WORD_TABLE:
		text_add(text, table_names[fact->table]);
		break;
	case WORD_DESTINATION:
		text_add_address(text, fact->path.family,
				 fact->path.destination);
		text_add(text, "/");
		text_add_number(text, fact->path.prefix_length);
		break;
	case WORD_NEXT_HOP:
		add_next_hop(text, &fact->path);
		break;
	case WORD_UIDS:
		add_uids(text, fact->uids);
		break;
	case WORD_OTHER_INTERFACE:
	case WORD_NAME:
		text_add(text, fact->name);
		break;
	case WORD_VALUE:
		text_add_number(text, fact->value);
		break;
	case WORD_NONE:
		break;
	}
}

void fact_format(const struct fact *fact, struct text *text)
{
	text_add(text, layer_names[fact->layer]);
	text_add(text, forms[fact->kind].name);
	for (const enum word_type *type = forms[fact->kind].words; *type;
	     type++) {
		text_add(text, " ");
		format_word(fact, *type, text);
	}
}

static bool find_name(const char *const *names, uint32_t count,
		      const char *word, uint32_t *index)
{
	for (*index = 0; *index < count; ++*index)
		if (!strcmp(names[*index], word))
			return true;
	return false;
}

static bool parse_word(struct fact *fact, enum word_type type, const char *word)
{
	switch (type) {
	case WORD_NET_ID:
		fact->net_id = net_id_parse(word);
		return fact->net_id != NET_ID_INVALID;
	case WORD_NETWORK_TYPE:
		return find_name(type_names, NETWORK_TYPES, word, &fact->type);
	case WORD_PERMISSION:
		return parse_permission(word, &fact->permission);
	case WORD_INTERFACE:
		return fact_set_interface(fact->interface, word);
	case WORD_OTHER_INTERFACE:
		return fact_set_interface(fact->name, word);
	case WORD_TABLE:
		return find_name(table_names, ROUTE_TABLES, word, &fact->table);
	case WORD_DESTINATION:
		return parse_destination(word, &fact->path);
	case WORD_NEXT_HOP:
		return !strcmp(word, DIRECT) ||
		       parse_next_hop(word, &fact->path);
	case WORD_UIDS:
		return parse_uid_range(word, &fact->uids);
	case WORD_NAME:
		return fact_set_name(fact, word);
	case WORD_VALUE:
		return parse_value(word, &fact->value);
	case WORD_NONE:
		break;
	}
	return false;
}

bool fact_parse(char *line, struct fact *fact)
{
	const char *word;

	*fact = (struct fact){ .layer = LAYERS - 1 };
	while (strncmp(line, layer_names[fact->layer],
		       strlen(layer_names[fact->layer])) != 0)
		fact->layer--;
	line += strlen(layer_names[fact->layer]);
	word = strsep(&line, " ");
	while (strcmp(forms[fact->kind].name, word) != 0)
		if (++fact->kind == FACT_KINDS)
			return false;
	for (const enum word_type *type = forms[fact->kind].words; *type;
	     type++)
		if (!line || !parse_word(fact, *type, strsep(&line, " ")))
			return false;
	return !line;
}
