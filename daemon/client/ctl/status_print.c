/* The daemon's status as text. */
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#include "daemon/client/ctl/status.h"

#define LEAST_NAME_WIDTH 10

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
	puts(member(route, "followed") ? ", followed" : "");
}

static void print_list(json_object *object, const char *key, const char *start)
{
	json_object *each;

	for (size_t i = 0; (each = item(object, key, i)); i++)
		printf("%s %s", i ? "" : start, json_object_get_string(each));
	if (item(object, key, 0))
		putchar('\n');
}

static void print_translation(json_object *translation)
{
	const char *interface = text_of(translation, "interface");

	if (member(translation, "translator"))
		printf("  IPv4 of %s: through %s and %s", interface,
		       text_of(translation, "translator"),
		       text_of(translation, "prefix"));
	else if (member(translation, "obstacle"))
		printf("  %s is not translated: %s", interface,
		       text_of(translation, "obstacle"));
	else
		printf("  %s is not translated, after `clatd %s`", interface,
		       text_of(translation, "command"));
	if (member(translation, "means"))
		printf(" (%s), by %s", text_of(translation, "prefix_from"),
		       text_of(translation, "means"));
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
	if (member(network, "follows_host"))
		fputs(", follows the host", stdout);
	if (json_object_get_boolean(member(network, "metered")))
		fputs(", metered", stdout);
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
	for (size_t i = 0; (each = item(network, "translations", i)); i++)
		print_translation(each);
	print_list(network, "name_servers", "  name servers");
	print_list(network, "search_domains", "  search domains");
	for (size_t i = 0; (each = item(network, "users", i)); i++)
		printf("  users %s-%s\n", text_of(each, "first"),
		       text_of(each, "last"));
}

static const char *first_interface(json_object *network)
{
	const char *name = text_of(item(network, "interfaces", 0), "name");

	return name ? name : "-";
}

static int name_width(json_object *status)
{
	size_t width = LEAST_NAME_WIDTH;
	json_object *each;

	for (size_t i = 0; (each = item(status, "networks", i)); i++)
		if (member(each, "health") &&
		    strlen(first_interface(each)) > width)
			width = strlen(first_interface(each));
	return (int)width;
}

static void print_health(json_object *network, json_object *status)
{
	json_object *health = member(network, "health");
	bool is_default = json_object_equal(member(network, "id"),
					    member(status, "default"));
	int indent = printf("%c %-5s %-*s %-11s ", is_default ? '*' : ' ',
			    text_of(network, "id"), name_width(status),
			    first_interface(network), text_of(health, "state"));

	puts(text_of(health, "reason"));
	if (member(health, "login_page"))
		printf("%*slog in at %s\n", indent, "",
		       text_of(health, "login_page"));
	if (item(status, "resolver_addresses", 0) &&
	    !member(network, "name_servers") &&
	    !strcmp(text_of(health, "state"), "valid"))
		printf("%*sit has no name server; install your DHCP client's hook\n",
		       indent, "");
	for (size_t i = 0; i < 2; i++)
		if (json_object_get_boolean(member(
			    member(health, i ? "ipv6" : "ipv4"), "refused")))
			printf("%*s%s is refused at once\n", indent, "",
			       i ? "IPv6" : "IPv4");
}

/* This comes first, as it is what most callers want to know. */
static void print_uplinks(json_object *status)
{
	const char *id = text_of(status, "default");
	bool any = false;
	json_object *each;

	if (member(status, "default_reason"))
		printf("default: %s (%s)\n", id ? id : "none",
		       text_of(status, "default_reason"));
	for (size_t i = 0; (each = item(status, "networks", i)); i++) {
		if (!member(each, "health"))
			continue;
		print_health(each, status);
		any = true;
	}
	for (size_t i = 0; (each = item(status, "overlaps", i)); i++)
		printf("%s of %s overlaps a subnet of %s; give the LAN another\n",
		       text_of(each, "subnet"), text_of(each, "interface"),
		       text_of(each, "uplink"));
	if (any)
		putchar('\n');
}

static void print_means(json_object *status)
{
	json_object *probe = member(status, "probe"), *each;

	printf("mode: %s\n", text_of(status, "mode"));
	if (member(status, "packet_filter"))
		printf("packet filter: %s\n", text_of(status, "packet_filter"));
	for (size_t i = 0; (each = item(status, "unkept_promises", i)); i++)
		printf("  limit: %s\n", text_of(each, "text"));
	if (member(status, "socket_marks"))
		printf("socket marks: %s\n", text_of(status, "socket_marks"));
	for (size_t i = 0; (each = item(probe, "urls", i)); i++)
		printf("probe: %s every %s s\n", json_object_get_string(each),
		       text_of(probe, "interval"));
	print_list(status, "resolver_addresses", "resolver:");
	if (member(status, "config_problem"))
		printf("reload refused: %s\n",
		       text_of(status, "config_problem"));
	if (member(status, "usage_problem"))
		printf("usage: %s\n", text_of(status, "usage_problem"));
}

static void print_host_rules(json_object *status)
{
	json_object *each;

	for (size_t i = 0; (each = item(status, "host_rules", i)); i++) {
		printf("the host's IPv%s rule %s", text_of(each, "ip_version"),
		       text_of(each, "priority"));
		if (member(each, "table"))
			printf(" (lookup %s)", text_of(each, "table"));
		puts(" keeps its traffic, before the default network");
	}
}

static void print_forwarding(json_object *status)
{
	json_object *each;

	for (size_t i = 0; (each = item(status, "forwarding_requesters", i));
	     i++)
		printf("forwarding enabled by %s\n",
		       json_object_get_string(each));
	for (size_t i = 0; (each = item(status, "forwards", i)); i++)
		printf("forward from %s to %s\n", text_of(each, "from"),
		       text_of(each, "to"));
	for (size_t i = 0; (each = item(status, "nats", i)); i++)
		printf("NAT from %s to %s\n", text_of(each, "from"),
		       text_of(each, "to"));
	for (size_t i = 0; (each = item(status, "shares", i)); i++) {
		if (member(each, "network"))
			printf("%s shares network %s\n",
			       text_of(each, "interface"),
			       text_of(each, "network"));
		else
			printf("%s has no network to share\n",
			       text_of(each, "interface"));
	}
}

void status_print(json_object *status)
{
	json_object *each;

	print_uplinks(status);
	print_means(status);
	print_host_rules(status);
	print_list(status, "host_tunnels", "the host sends everything to:");
	if (!item(status, "networks", 0))
		puts("no networks");
	for (size_t i = 0; (each = item(status, "networks", i)); i++)
		print_network(each, member(status, "default"));
	for (size_t i = 0; (each = item(status, "user_permissions", i)); i++)
		printf("uid %s has %s\n", text_of(each, "uid"),
		       text_of(each, "permission"));
	for (size_t i = 0; (each = item(status, "may_protect", i)); i++)
		printf("uid %s may protect\n", json_object_get_string(each));
	print_forwarding(status);
	for (size_t i = 0; (each = item(status, "other", i)); i++)
		puts(json_object_get_string(each));
}
