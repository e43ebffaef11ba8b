/* netutilsctl status [--json]: the daemon's rows, as a tree or as text. */
#include <json-c/json.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "client/ctl/ctl.h"

#define STATUS_VERSION 1
#define MAX_WORDS 64

static json_object *member(json_object *object, const char *key)
{
	return json_object_object_get(object, key);
}

static const char *text_of(json_object *object, const char *key)
{
	return json_object_get_string(member(object, key));
}

static void set_text(json_object *object, const char *key, const char *text)
{
	json_object_object_add(object, key, json_object_new_string(text));
}

static json_object *number(const char *word)
{
	return json_object_new_int64(strtoll(word, NULL, 10));
}

static json_object *append_object(json_object *parent, const char *key)
{
	json_object *object = json_object_new_object();

	json_object_array_add(member(parent, key), object);
	return object;
}

static void add_lists(json_object *object, const char *const *keys)
{
	for (; *keys; keys++)
		json_object_object_add(object, *keys, json_object_new_array());
}

/* Each of these gets its row's words after the first, or after the netId. */

static void read_mode(json_object *status, char **words)
{
	set_text(status, "mode", words[0]);
}

static void read_packet_filter(json_object *status, char **words)
{
	set_text(status, "packet_filter", words[0]);
}

static void read_socket_marks(json_object *status, char **words)
{
	set_text(status, "socket_marks", words[0]);
}

static void read_unkept(json_object *status, char **words)
{
	json_object *promise = append_object(status, "unkept_promises");

	/* The text is the rest of the row, so its words are joined again. */
	for (size_t i = 2; i < MAX_WORDS - 1 && words[i]; i++)
		words[i][-1] = ' ';
	set_text(promise, "name", words[0]);
	set_text(promise, "text", words[1]);
}

static void read_network(json_object *status, char **words)
{
	json_object *network = append_object(status, "networks");

	json_object_object_add(network, "id", number(words[0]));
	set_text(network, "type", words[1]);
	set_text(network, "permission", words[2]);
	add_lists(network,
		  (const char *[]){ "interfaces", "routes", "users", NULL });
}

static void read_default(json_object *status, char **words)
{
	json_object_object_add(status, "default", number(words[0]));
}

static void read_interface(json_object *network, char **words)
{
	json_object *interface = append_object(network, "interfaces");

	set_text(interface, "name", words[0]);
	json_object_object_add(interface, "table",
			       strcmp(words[1], "0") ? number(words[1]) : NULL);
	set_text(interface, "state", words[2]);
}

static void read_route(json_object *network, char **words)
{
	json_object *route = append_object(network, "routes");

	set_text(route, "interface", words[0]);
	set_text(route, "table", words[1]);
	set_text(route, "destination", words[2]);
	set_text(route, "next_hop", words[3]);
}

static void read_users(json_object *network, char **words)
{
	json_object *range = append_object(network, "users");
	const char *dash = strchr(words[0], '-');

	json_object_object_add(range, "first", number(words[0]));
	json_object_object_add(range, "last",
			       number(dash ? dash + 1 : words[0]));
}

static void read_permission(json_object *status, char **words)
{
	json_object *user = append_object(status, "user_permissions");

	json_object_object_add(user, "uid", number(words[0]));
	set_text(user, "permission", words[1]);
}

static void read_protect(json_object *status, char **words)
{
	json_object_array_add(member(status, "may_protect"), number(words[0]));
}

static void read_forward(json_object *status, char **words)
{
	json_object *forward = append_object(status, "forwards");

	set_text(forward, "from", words[0]);
	set_text(forward, "to", words[1]);
}

static void read_requester(json_object *status, char **words)
{
	json_object_array_add(member(status, "forwarding_requesters"),
			      json_object_new_string(words[0]));
}

static const struct row {
	const char *name;
	size_t count; /* a later daemon may send more words */
	bool of_network;
	void (*read)(json_object *object, char **words);
} rows[] = {
	{ "mode", 2, false, read_mode },
	{ "packet-filter", 2, false, read_packet_filter },
	{ "socket-marks", 2, false, read_socket_marks },
	{ "unkept", 3, false, read_unkept },
	{ "network", 4, false, read_network },
	{ "default", 2, false, read_default },
	{ "interface", 5, true, read_interface },
	{ "route", 6, true, read_route },
	{ "users", 3, true, read_users },
	{ "user-permission", 3, false, read_permission },
	{ "protect", 2, false, read_protect },
	{ "forward", 3, false, read_forward },
	{ "requester", 2, false, read_requester },
	{ 0 },
};

static json_object *item(json_object *object, const char *key, size_t index)
{
	json_object *list = member(object, key);

	return list ? json_object_array_get_idx(list, index) : NULL;
}

static json_object *find_network(json_object *status, const char *id)
{
	long long wanted = strtoll(id, NULL, 10);
	json_object *network;

	for (size_t i = 0; (network = item(status, "networks", i)); i++)
		if (json_object_get_int64(member(network, "id")) == wanted)
			break;
	return network;
}

/* A later daemon may have kinds of fact that are new here. They are shown as sent. */
static void keep_other_row(json_object *status, const char *text)
{
	if (!member(status, "other"))
		add_lists(status, (const char *[]){ "other", NULL });
	json_object_array_add(member(status, "other"),
			      json_object_new_string(text));
}

static void read_row(void *status, int code, const char *text)
{
	char line[512], *rest = line, *words[MAX_WORDS] = { 0 };
	size_t count = 0;

	(void)code;
	snprintf(line, sizeof(line), "%s", text);
	do
		words[count++] = strsep(&rest, " ");
	while (rest && count < MAX_WORDS);
	for (const struct row *row = rows; count > 1 && row->name; row++) {
		json_object *object = status;

		if (strcmp(row->name, words[0]) != 0 || count < row->count)
			continue;
		if (row->of_network)
			object = find_network(status, words[1]);
		if (!object)
			break;
		row->read(object, words + 1 + row->of_network);
		return;
	}
	keep_other_row(status, text);
}

static void print_route(json_object *route)
{
	const char *hop = text_of(route, "next_hop");
	const char *table = text_of(route, "table");

	printf("  route %s dev %s", text_of(route, "destination"),
	       text_of(route, "interface"));
	if (strcmp(hop, "direct") != 0)
		printf(" %s%s", strpbrk(hop, ".:") ? "via " : "", hop);
	if (strcmp(table, "interface") != 0)
		printf(" table %s", table);
	putchar('\n');
}

static void print_network(json_object *network, json_object *default_id)
{
	const char *permission = text_of(network, "permission");
	json_object *each;

	printf("network %s: %s", text_of(network, "id"),
	       text_of(network, "type"));
	if (strcmp(permission, "NONE") != 0)
		printf(", needs %s", permission);
	puts(json_object_equal(member(network, "id"), default_id) ? ", default"
								  : "");
	for (size_t i = 0; (each = item(network, "interfaces", i)); i++) {
		printf("  interface %s: %s", text_of(each, "name"),
		       text_of(each, "state"));
		if (member(each, "table"))
			printf(", table %s", text_of(each, "table"));
		putchar('\n');
	}
	for (size_t i = 0; (each = item(network, "routes", i)); i++)
		print_route(each);
	for (size_t i = 0; (each = item(network, "users", i)); i++)
		printf("  users %s-%s\n", text_of(each, "first"),
		       text_of(each, "last"));
}

static void print_means(json_object *status)
{
	json_object *each;

	printf("mode: %s\n", text_of(status, "mode"));
	if (member(status, "packet_filter"))
		printf("packet filter: %s\n", text_of(status, "packet_filter"));
	for (size_t i = 0; (each = item(status, "unkept_promises", i)); i++)
		printf("  limit: %s\n", text_of(each, "text"));
	if (member(status, "socket_marks"))
		printf("socket marks: %s\n", text_of(status, "socket_marks"));
}

static void print_text(json_object *status)
{
	json_object *each;

	print_means(status);
	if (!item(status, "networks", 0))
		puts("no networks");
	for (size_t i = 0; (each = item(status, "networks", i)); i++)
		print_network(each, member(status, "default"));
	for (size_t i = 0; (each = item(status, "user_permissions", i)); i++)
		printf("uid %s has %s\n", text_of(each, "uid"),
		       text_of(each, "permission"));
	for (size_t i = 0; (each = item(status, "may_protect", i)); i++)
		printf("uid %s may protect\n", json_object_get_string(each));
	for (size_t i = 0; (each = item(status, "forwarding_requesters", i));
	     i++)
		printf("forwarding enabled by %s\n",
		       json_object_get_string(each));
	for (size_t i = 0; (each = item(status, "forwards", i)); i++)
		printf("forward from %s to %s\n", text_of(each, "from"),
		       text_of(each, "to"));
	for (size_t i = 0; (each = item(status, "other", i)); i++)
		puts(json_object_get_string(each));
}

int ctl_status(int argc, char **argv)
{
	bool json = argc == 2 && !strcmp(argv[1], "--json");
	enum ctl_status result;
	json_object *status;

	if (argc > 1 && !json)
		return ctl_usage();
	status = json_object_new_object();
	json_object_object_add(status, "version",
			       json_object_new_int(STATUS_VERSION));
	set_text(status, "mode", "");
	json_object_object_add(status, "default", NULL);
	add_lists(status,
		  (const char *[]){ "networks", "user_permissions",
				    "may_protect", "forwarding_requesters",
				    "forwards", "unkept_promises", NULL });
	result = ctl_query(NETUTILS_CONTROL, (const char *[]){ "status" }, 1,
			   read_row, status);
	if (result == CTL_OK && json)
		puts(json_object_to_json_string_ext(
			status, JSON_C_TO_STRING_PRETTY |
					JSON_C_TO_STRING_SPACED |
					JSON_C_TO_STRING_NOSLASHESCAPE));
	else if (result == CTL_OK)
		print_text(status);
	json_object_put(status);
	return (int)result;
}
