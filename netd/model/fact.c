#include "netd/model/fact.h"

#include <arpa/inet.h>
#include <stddef.h>
#include <string.h>

#include "base/interface_name.h"

#define DIRECT "direct"

/* These words are stored and sent: a change needs a new STATE_VERSION. */
static const struct form {
	const char *name;
	const char *members; /* a letter each: see format_member() */
} forms[FACT_KINDS] = {
	[FACT_NETWORK] = { "network", "ntp" },
	[FACT_DEFAULT] = { "default", "n" },
	[FACT_INTERFACE] = { "interface", "ni" },
	[FACT_ROUTE] = { "route", "niTdh" },
	[FACT_USERS] = { "users", "nu" },
	[FACT_USER_PERMISSION] = { "user-permission", "up" },
	[FACT_PROTECT] = { "protect", "u" },
	[FACT_FORWARD] = { "forward", "io" },
	[FACT_REQUESTER] = { "requester", "r" },
	[FACT_FORWARDING_WAS_OFF] = { "forwarding-was-off", "r" },
	[FACT_CLOSING_NETWORK] = { "closing-network", "n" },
	[FACT_CLOSING_INTERFACE] = { "closing-interface", "i" },
	[FACT_CLOSING_NEW_USERS] = { "closing-new-users", "nu" },
	[FACT_CLOSING_OLD_USERS] = { "closing-old-users", "u" },
};

static const char *const type_names[] = { "physical", "local", "bypassable-vpn",
					  "secure-vpn", NULL };
static const char *const table_names[] = { "interface", "local_network",
					   "legacy_network", "legacy_system",
					   NULL };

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

static void add_address(struct text *text, int family, const void *address)
{
	char bytes[INET6_ADDRSTRLEN] = "";

	inet_ntop(family, address, bytes, sizeof(bytes));
	text_add(text, bytes);
}

static void add_next_hop(struct text *text, const struct path *path)
{
	static const char *const names[] = { [HOP_DIRECT] = DIRECT,
					     [HOP_UNREACHABLE] = "unreachable",
					     [HOP_THROW] = "throw" };

	if (path->hop == HOP_GATEWAY)
		add_address(text, path->family, path->gateway);
	else
		text_add(text, names[path->hop]);
}

static void format_member(const struct fact *fact, char letter,
			  struct text *text)
{
	switch (letter) {
	case 'n':
		text_add_number(text, fact->net_id);
		break;
	case 't':
		text_add(text, type_names[fact->type]);
		break;
	case 'p':
		text_add(text, permission_name(fact->permission));
		break;
	case 'i':
		text_add(text, fact->interface);
		break;
	case 'T':
		text_add(text, table_names[fact->table]);
		break;
	case 'd':
		add_address(text, fact->path.family, fact->path.destination);
		text_add(text, "/");
		text_add_number(text, fact->path.prefix_length);
		break;
	case 'h':
		add_next_hop(text, &fact->path);
		break;
	case 'u':
		text_add_number(text, fact->uids.first);
		if (fact->uids.last == fact->uids.first)
			break;
		text_add(text, "-");
		text_add_number(text, fact->uids.last);
		break;
	default:
		text_add(text, fact->name);
	}
}

void fact_format(const struct fact *fact, struct text *text)
{
	text_add(text, forms[fact->kind].name);
	for (const char *letter = forms[fact->kind].members; *letter;
	     letter++) {
		text_add(text, " ");
		format_member(fact, *letter, text);
	}
}

static bool find_name(const char *const *names, const char *word,
		      uint32_t *index)
{
	for (*index = 0; names[*index]; ++*index)
		if (!strcmp(names[*index], word))
			return true;
	return false;
}

static bool parse_member(struct fact *fact, char letter, const char *word)
{
	switch (letter) {
	case 'n':
		fact->net_id = net_id_parse(word);
		return fact->net_id != NET_ID_INVALID;
	case 't':
		return find_name(type_names, word, &fact->type);
	case 'p':
		return parse_permission(word, &fact->permission);
	case 'i':
		return fact_set_interface(fact->interface, word);
	case 'o':
		return fact_set_interface(fact->name, word);
	case 'T':
		return find_name(table_names, word, &fact->table);
	case 'd':
		return parse_destination(word, &fact->path);
	case 'h':
		return !strcmp(word, DIRECT) ||
		       parse_next_hop(word, &fact->path);
	case 'u':
		return parse_uid_range(word, &fact->uids);
	default:
		strncpy(fact->name, word, sizeof(fact->name) - 1);
		return is_requester(word);
	}
}

bool fact_parse(char *line, struct fact *fact)
{
	const char *word = strsep(&line, " ");

	*fact = (struct fact){ 0 };
	while (strcmp(forms[fact->kind].name, word) != 0)
		if (++fact->kind == FACT_KINDS)
			return false;
	for (const char *letter = forms[fact->kind].members; *letter; letter++)
		if (!line || !parse_member(fact, *letter, strsep(&line, " ")))
			return false;
	return !line;
}
