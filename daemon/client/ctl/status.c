/* netutilsctl status [--json]: the daemon's rows, read into a tree. */
#include "daemon/client/ctl/status.h"

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/client/ctl/ctl.h"
#include "daemon/client/protocol/codes.h"

#define STATUS_VERSION 1
#define MAX_WORDS 64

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

/* Joins the rest of a row again. */
static const char *sentence(char **words)
{
	for (size_t i = 1; words[i]; i++)
		words[i][-1] = ' ';
	return words[0];
}

static void append_text(json_object *parent, const char *key, const char *text)
{
	json_object_array_add(member(parent, key),
			      json_object_new_string(text));
}

static void set_switch(json_object *object, const char *key, bool on)
{
	json_object_object_add(object, key, json_object_new_boolean(on));
}

static void read_unkept(json_object *status, char **words)
{
	json_object *promise = append_object(status, "unkept_promises");

	set_text(promise, "name", words[0]);
	set_text(promise, "text", sentence(words + 1));
}

static void read_host_rule(json_object *status, char **words)
{
	json_object *rule = append_object(status, "host_rules");

	json_object_object_add(rule, "ip_version", number(words[0]));
	json_object_object_add(rule, "priority", number(words[1]));
	json_object_object_add(rule, "table",
			       strcmp(words[2], "0") ? number(words[2]) : NULL);
}

static void read_host_tunnel(json_object *status, char **words)
{
	append_text(status, "host_tunnels", words[0]);
}

static void read_default_reason(json_object *status, char **words)
{
	set_text(status, "default_reason", sentence(words));
}

static void read_probing(json_object *status, char **words)
{
	json_object *probe = json_object_new_object();

	json_object_object_add(probe, "interval", number(words[0]));
	set_text(probe, "url", words[1]);
	add_lists(probe, (const char *[]){ "urls", NULL });
	while (*++words)
		append_text(probe, "urls", *words);
	json_object_object_add(status, "probe", probe);
}

static void read_resolver(json_object *status, char **words)
{
	append_text(status, "resolver_addresses", words[0]);
}

static void read_health(json_object *network, char **words)
{
	json_object *health = json_object_new_object();

	set_text(health, "state", words[1]);
	set_switch(network, "metered", !strcmp(words[2], "metered"));
	json_object_object_add(health, "login_page",
			       strcmp(words[3], "-")
				       ? json_object_new_string(words[3])
				       : NULL);
	set_text(health, "reason", sentence(words + 4));
	json_object_object_add(network, "health", health);
}

static void read_family(json_object *network, char **words)
{
	json_object *health = member(network, "health"), *family;
	bool is_measured = strcmp(words[3], "-") != 0;

	if (!health)
		return;
	family = json_object_new_object();
	set_text(family, "state", words[1]);
	json_object_object_add(family, "since", number(words[2]));
	json_object_object_add(family, "loss_percent",
			       is_measured ? number(words[3]) : NULL);
	json_object_object_add(family, "round_trip_us",
			       is_measured ? number(words[4]) : NULL);
	set_switch(family, "refused", !strcmp(words[5], "refused"));
	set_text(family, "reason", sentence(words + 6));
	json_object_object_add(health, words[0], family);
}

static void read_uplink(json_object *network, char **words)
{
	json_object_object_add(network, "uplink_rank", number(words[0]));
}

static void read_follow(json_object *network, char **words)
{
	(void)words;
	set_switch(network, "follows_host", true);
}

static void read_metered(json_object *network, char **words)
{
	set_switch(network, "metered", strcmp(words[0], "0") != 0);
}

static void read_server(json_object *network, char **words)
{
	if (!member(network, "name_servers"))
		add_lists(network, (const char *[]){ "name_servers",
						     "search_domains", NULL });
	append_text(network, "name_servers", words[0]);
}

static void read_domain(json_object *network, char **words)
{
	if (member(network, "search_domains"))
		append_text(network, "search_domains", words[0]);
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
	if (words[4] && !strcmp(words[4], "followed"))
		set_switch(route, "followed", true);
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
	append_text(status, "forwarding_requesters", words[0]);
}

static void read_sharing(json_object *status, char **words)
{
	json_object *share = append_object(status, "shares");

	set_text(share, "interface", words[0]);
	json_object_object_add(share, "network",
			       strcmp(words[1], "0") ? number(words[1]) : NULL);
}

static void read_overlap(json_object *status, char **words)
{
	json_object *overlap = append_object(status, "overlaps");

	set_text(overlap, "interface", words[0]);
	set_text(overlap, "subnet", words[1]);
	set_text(overlap, "uplink", words[2]);
}

static void read_nat(json_object *status, char **words)
{
	json_object *nat = append_object(status, "nats");

	set_text(nat, "from", words[0]);
	set_text(nat, "to", words[1]);
}

/* The network's entry for the interface that carries the IPv6. It is made if need be. */
static json_object *translation_of(json_object *network, const char *interface)
{
	json_object *each;

	if (!member(network, "translations"))
		add_lists(network, (const char *[]){ "translations", NULL });
	for (size_t i = 0; (each = item(network, "translations", i)); i++)
		if (!strcmp(text_of(each, "interface"), interface))
			return each;
	each = append_object(network, "translations");
	set_text(each, "interface", interface);
	return each;
}

static void read_clat(json_object *network, char **words)
{
	set_text(translation_of(network, words[0]), "command",
		 strcmp(words[1], "0") ? "start" : "stop");
}

static void read_translator(json_object *network, char **words)
{
	json_object *translation = translation_of(network, words[0]);

	set_text(translation, "translator", words[1]);
	set_text(translation, "prefix", words[2]);
	set_text(translation, "address", words[3]);
	json_object_object_add(translation, "mtu", number(words[4]));
}

static void read_translating(json_object *network, char **words)
{
	json_object *translation = translation_of(network, words[0]);

	set_text(translation, "prefix_from", words[1]);
	set_text(translation, "means", words[2]);
}

static void read_untranslated(json_object *network, char **words)
{
	json_object *translation = translation_of(network, words[0]);

	set_text(translation, "obstacle", sentence(words + 1));
}

static void read_usage_problem(json_object *status, char **words)
{
	set_text(status, "usage_problem", sentence(words));
}

static void read_config_problem(json_object *status, char **words)
{
	set_text(status, "config_problem", sentence(words));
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
	{ "host-rule", 4, false, read_host_rule },
	{ "host-tunnel", 2, false, read_host_tunnel },
	{ "network", 4, false, read_network },
	{ "default", 2, false, read_default },
	{ "interface", 5, true, read_interface },
	{ "route", 6, true, read_route },
	{ "users", 3, true, read_users },
	{ "user-permission", 3, false, read_permission },
	{ "protect", 2, false, read_protect },
	{ "forward", 3, false, read_forward },
	{ "requester", 2, false, read_requester },
	{ "default-reason", 2, false, read_default_reason },
	{ "probing", 3, false, read_probing },
	{ "resolver", 2, false, read_resolver },
	{ "health", 7, true, read_health },
	{ "family", 9, true, read_family },
	{ "uplink", 3, true, read_uplink },
	{ "follow", 2, true, read_follow },
	{ "metered", 3, true, read_metered },
	{ "uses-server", 3, true, read_server },
	{ "uses-domain", 3, true, read_domain },
	{ "sharing", 3, false, read_sharing },
	{ "overlap", 4, false, read_overlap },
	{ "nat", 3, false, read_nat },
	{ "clat", 4, true, read_clat },
	{ "translator", 7, true, read_translator },
	{ "translating", 5, true, read_translating },
	{ "untranslated", 4, true, read_untranslated },
	{ "config-problem", 2, false, read_config_problem },
	{ "usage-problem", 2, false, read_usage_problem },
	/* The rows above say what comes of these. */
	{ "validate", 2, false, NULL },
	{ "probe", 2, false, NULL },
	{ "silent-router", 2, false, NULL },
	{ "lossy-family", 2, false, NULL },
	{ "refused-family", 2, false, NULL },
	{ "login-host", 2, false, NULL },
	{ "login-address", 2, false, NULL },
	{ "share", 2, false, NULL },
	{ "name-server", 2, false, NULL },
	{ "search-domain", 2, false, NULL },
	{ "resolver-address", 2, false, NULL },
	{ 0 },
};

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
	append_text(status, "other", text);
}

static void read_row(void *status, int code, const char *text)
{
	char line[2048], *rest = line, *words[MAX_WORDS + 1] = { 0 };
	size_t count = 0;

	if (code != REPLY_ROW)
		return;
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
		if (row->read)
			row->read(object, words + 1 + row->of_network);
		return;
	}
	keep_other_row(status, text);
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
	add_lists(status, (const char *[]){
				  "networks", "user_permissions", "may_protect",
				  "forwarding_requesters", "forwards",
				  "unkept_promises", "resolver_addresses",
				  "shares", "nats", "host_rules",
				  "host_tunnels", "overlaps", NULL });
	result = ctl_query(NETUTILS_CONTROL, (const char *[]){ "status" }, 1,
			   read_row, status);
	if (result == CTL_OK && json)
		puts(json_object_to_json_string_ext(
			status, JSON_C_TO_STRING_PRETTY |
					JSON_C_TO_STRING_SPACED |
					JSON_C_TO_STRING_NOSLASHESCAPE));
	else if (result == CTL_OK)
		status_print(status);
	json_object_put(status);
	return (int)result;
}
