/* The table of options, and the check of each value. */
#include "daemon/config/options.h"

#include <grp.h>
#include <pwd.h>
#include <stdio.h>
#include <string.h>

#include "base/interface_name.h"
#include "base/web_address.h"
#include "daemon/config/data_plan.h"
#include "daemon/facts/fact.h"

#define MAX_PLATFORM_UIDS 64
#define MAX_UPLINKS 64
#define MAX_SHARES 16
#define MAX_COSTS 1024
#define MAX_USAGE_SECONDS 3600

void *config_find(const struct array *items, const char *interface)
{
	for_each_item(char, item, items)
		if (!strcmp(item, interface))
			return item;
	return NULL;
}

bool config_is_platform(const struct config *config, uid_t uid)
{
	return !uid || array_find(&config->platform_uids, &(uint32_t){ uid },
				  compare_leading_u32);
}

bool is_probe_url(const char *word)
{
	return is_web_address(word) && strlen(word) < REQUESTER_SIZE;
}

bool parse_seconds(const char *word, uint32_t most, uint32_t *seconds)
{
	return parse_value(word, seconds) && *seconds && *seconds <= most;
}

/* False for a wildcard, or one too many. */
bool dns_add(struct array *addresses, const char *word)
{
	struct path address;

	if (!parse_name_server(word, &address) ||
	    prefix_is_link_local(&address))
		return false;
	for_each_item(const struct path, known, addresses)
		if (prefix_equals(known, &address))
			return true;
	return addresses->count < MAX_DNS_ADDRESSES &&
	       array_add(addresses, &address);
}

static bool add_at_most(struct loading *loading, struct array *items,
			const void *item, size_t most)
{
	if (items->count == most)
		return refuse(loading, "there may be %zu at most", most);
	array_add(items, item);
	return true;
}

static bool add_name(struct loading *loading, struct array *names,
		     const char *name, size_t most)
{
	char padded[IF_NAMESIZE] = "";

	fact_set_interface(padded, name);
	return add_at_most(loading, names, padded, most);
}

static bool parse_id(const char *word, uint32_t *id)
{
	return parse_value(word, id) && *id <= UID_MAX;
}

static bool set_group(struct loading *loading, const char *name)
{
	const struct group *group;

	if (parse_id(name, &loading->config->group))
		return true;
	group = getgrnam(name);
	if (!group)
		return refuse(loading, "no such group");
	loading->config->group = group->gr_gid;
	return true;
}

static bool add_platform_uid(struct loading *loading, const char *name)
{
	struct array *uids = &loading->config->platform_uids;
	uint32_t uid;

	if (!parse_id(name, &uid)) {
		const struct passwd *user = getpwnam(name);

		if (!user)
			return refuse(loading, "no such user");
		uid = user->pw_uid;
	}
	if (!add_at_most(loading, uids, &uid, MAX_PLATFORM_UIDS))
		return false;
	array_sort_unique(uids, compare_leading_u32);
	return true;
}

static bool set_helpers(struct loading *loading, const char *name)
{
	const struct passwd *user = getpwnam(name);

	if (!user)
		return refuse(loading, "no such user");
	loading->config->helpers =
		(struct account){ user->pw_uid, user->pw_gid };
	return (user->pw_uid && user->pw_gid) ||
	       refuse(loading, "that is root, or in its group");
}

bool check_interface(struct loading *loading, const char *name,
		     const struct array *allowed)
{
	const struct config *config = loading->config;
	const char *role = NULL;

	if (strpbrk(name, ", "))
		return refuse(loading,
			      "give the option once for each interface");
	if (!is_interface_name(name))
		return refuse(loading, INTERFACE_NAME_RULE);
	if (config_find(&config->uplinks, name))
		role = "an uplink";
	if (config_find(&config->shares, name) && allowed != &config->shares)
		role = "shared";
	for_each_item(const struct fact, fact, &config->vpn_facts)
		if (fact->kind == FACT_INTERFACE &&
		    !strcmp(fact->interface, name))
			role = "a VPN";
	return !role ||
	       refuse(loading,
		      "%s is %s already, and an interface has one role", name,
		      role);
}

static bool add_uplink(struct loading *loading, const char *name)
{
	return check_interface(loading, name, NULL) &&
	       add_name(loading, &loading->config->uplinks, name, MAX_UPLINKS);
}

bool add_share(struct loading *loading, const char *name)
{
	struct array *shares = &loading->config->shares;

	if (!strcmp(name, "lo"))
		return refuse(loading, "loopback has no clients");
	return check_interface(loading, name, shares) &&
	       (config_find(shares, name) ||
		add_name(loading, shares, name, MAX_SHARES));
}

static bool set_cost(struct loading *loading, const char *name, bool is_metered)
{
	struct cost cost = { .is_metered = is_metered };
	struct cost *known = config_find(&loading->config->costs, name);

	if (!fact_set_interface(cost.interface, name))
		return refuse(loading, INTERFACE_NAME_RULE);
	if (known)
		*known = cost;
	return known ||
	       add_at_most(loading, &loading->config->costs, &cost, MAX_COSTS);
}

static bool set_metered(struct loading *loading, const char *name)
{
	return set_cost(loading, name, true);
}

static bool set_unmetered(struct loading *loading, const char *name)
{
	return set_cost(loading, name, false);
}

static bool add_probe(struct loading *loading, const char *url)
{
	const char **urls = loading->config->probe_urls;

	if (!is_probe_url(url))
		return refuse(
			loading,
			"a URL starts with http:// or https://, and has at most 127 characters, without spaces");
	for (size_t i = 0; i < MAX_PROBES; i++) {
		if (urls[i] && strcmp(urls[i], url) != 0)
			continue;
		urls[i] = url;
		return true;
	}
	return refuse(loading, "there may be %d at most", MAX_PROBES);
}

static bool set_probe_seconds(struct loading *loading, const char *word)
{
	return parse_seconds(word, PROBE_MAX_SECONDS,
			     &loading->config->probe_seconds) ||
	       refuse(loading, "give 1 to %d seconds", PROBE_MAX_SECONDS);
}

static bool set_usage_seconds(struct loading *loading, const char *word)
{
	return parse_seconds(word, MAX_USAGE_SECONDS,
			     &loading->config->usage_seconds) ||
	       refuse(loading, "give 1 to %d seconds", MAX_USAGE_SECONDS);
}

static bool set_first_app_uid(struct loading *loading, const char *word)
{
	uint32_t *uid = &loading->config->first_app_uid;

	return (parse_id(word, uid) && *uid) ||
	       refuse(loading, "not a uid above 0");
}

static bool add_dns(struct loading *loading, const char *word)
{
	return dns_add(&loading->config->dns, word) ||
	       refuse(loading,
		      "give up to %d addresses of this host, such as 127.0.0.55, and no wildcard",
		      MAX_DNS_ADDRESSES);
}

static bool add_plan(struct loading *loading, const char *value)
{
	char copy[256], bytes[256], *rest = NULL;
	struct text problem = text_in(bytes, sizeof(bytes));
	const char *words[PLAN_MAX_WORDS + 1] = { NULL };
	struct data_plan plan;
	size_t count = 0;

	if (snprintf(copy, sizeof(copy), "%s", value) < (int)sizeof(copy))
		while (count <= PLAN_MAX_WORDS &&
		       (words[count] =
				strtok_r(count ? NULL : copy, " \t", &rest)))
			count++;
	if (count < 2)
		return refuse(
			loading,
			"give IFACE SIZE [DAY [WARNING]], such as rmnet0 5GB 15 80%%");
	if (!data_plan_parse(words, count, &plan, &problem))
		return refuse(loading, "%s", bytes);
	if (config_find(&loading->config->plans, plan.interface))
		return refuse(loading, "%s has a plan already", plan.interface);
	return add_at_most(loading, &loading->config->plans, &plan, MAX_PLANS);
}

/* clang-format off */
#define IN(name) .member = offsetof(struct config, name), .size = sizeof(((struct config *)NULL)->name)
#define ACTION_IN(name) IN(name), .flags = ONLY_ON_COMMAND_LINE
#define FIXED_IN(name) IN(name), .flags = FIXED_AT_START

const struct option_row option_rows[] = {
	{ "help", NULL, "show this text", ACTION_IN(wants_help) },
	{ "version", NULL, "show the version", ACTION_IN(wants_version) },
	{ "check", NULL, "only check the options and their files", ACTION_IN(wants_check) },
	{ "reset", NULL, "undo all routing, put the host's settings back, and exit", ACTION_IN(wants_reset) },
	{ "config", "PATH", "read options from this file, as KEY = VALUE",
	  .set = read_file, .flags = ONLY_ON_COMMAND_LINE },
	{ "optional-config", "PATH", "the same, if the file exists",
	  .set = read_optional_file, .flags = ONLY_ON_COMMAND_LINE },
	{ "socket", "PATH", "the control socket", FIXED_IN(socket) },
	{ "state", "DIR", "the state's folder (default: PATH.state)", FIXED_IN(state) },
	{ "group", "GROUP", "who may connect to the control socket, with root", .set = set_group, FIXED_IN(group) },
	{ "platform-uid", "USER", "may send anything, as root may; repeatable", .set = add_platform_uid },
	{ "run-helpers-as", "USER", "who parses packets (default: nobody)", .set = set_helpers, FIXED_IN(helpers) },
	{ "exclusive", NULL, "route as Android does, without the main table", FIXED_IN(exclusive) },
	{ "uplink", "IFACE", "a way to the internet; repeatable, best first", .set = add_uplink },
	{ "probe", "URL", "an uplink is valid if one answers 204; repeatable", .set = add_probe },
	{ "probe-interval", "SECONDS", "between probes (default: 30)", .set = set_probe_seconds },
	{ "metered", "IFACE", "its data costs money; repeatable", .set = set_metered },
	{ "unmetered", "IFACE", "it does not, though it is a modem or has a plan", .set = set_unmetered },
	{ "no-clat", NULL, "give an IPv6-only uplink no IPv4, until `clatd start`", IN(no_clat) },
	{ "dns", "ADDRESS", "answer DNS there, by network; repeatable", .set = add_dns },
	{ "share", "IFACE", "forward this LAN by the default uplink; repeatable", .set = add_share },
	{ "vpn", "VPN", "'IFACE users=UID[-UID],... share=IFACE,... dns=ADDRESS,...'", .set = add_vpn },
	{ "cgroup", "DIR", "mark, count and filter this cgroup's traffic", FIXED_IN(cgroup) },
	{ "bpffs", "DIR", "where to pin the maps (default: /sys/fs/bpf)", FIXED_IN(bpffs) },
	{ "first-app-uid", "UID", "the firewall exempts lower uids (default: 1000)", .set = set_first_app_uid },
	{ "usage", "DIR", "keep the history of traffic, and data plans, there", FIXED_IN(usage) },
	{ "usage-interval", "SECONDS", "between its saves (default: 900)", .set = set_usage_seconds },
	{ "plan", "PLAN", "'IFACE SIZE [DAY [WARNING]]', a data plan; repeatable", .set = add_plan },
	{ 0 },
};
/* clang-format on */
