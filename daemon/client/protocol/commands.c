#include "daemon/client/protocol/commands.h"

#include <errno.h>
#include <string.h>

#include "base/interface_name.h"

/* clang-format off */
#define CAUSES(...) (const struct cause[]){ __VA_ARGS__, { 0 } }

#define SEE_STATUS "; `netutilsctl status` lists them"
#define STATE_FULL "the state has as many facts as it may, or its disk is full"
#define NO_NETWORK "there is no network {ID}" SEE_STATUS
#define NOT_PHYSICAL CAUSES({ EINVAL, "this is only for a physical network" })
#define BAD_IPFWD "Unknown ipfwd cmd"
#define BAD_CLEARNETDNS "Wrong number of arguments to resolver clearnetdns"
#define BAD_SOCKET "Unknown socket cmd"

const struct daemon_command daemon_commands[] = {
	{ "network", ACCESS_RULES,
	  .too_few = NETD_MISSING, .too_many = NETD_MISSING, .bad_verb = NETD_UNKNOWN,
	  .causes = CAUSES(
		{ ENONET, NO_NETWORK },
		{ ENOSPC, STATE_FULL }) },
	{ "network create", ACCESS_RULES,
	  .forms = { "ID [PERMISSION]", "ID vpn [HAS-DNS] SECURE" },
	  .about = "make a physical network or a VPN",
	  .too_many = NETD_TRAILING,
	  .causes = CAUSES(
		{ EEXIST, "there is a network {ID} already" },
		{ EINVAL, "{ID} cannot be this network's id; take 100 to 65535, or oem1 to oem49 for a physical one" }) },
	{ "network destroy", ACCESS_RULES,
	  .forms = { "ID" },
	  .about = "remove a network, and close its connections",
	  .too_few = NETD_MISCOUNTED, .too_many = NETD_MISCOUNTED,
	  .causes = CAUSES({ EINVAL, "the local network cannot be destroyed" }) },
	{ "network interface", ACCESS_RULES,
	  .forms = { "add|remove ID INTERFACE" },
	  .about = "put an interface into a network, or take it out",
	  .causes = CAUSES(
		{ ESRCH, "there is no interface {INTERFACE}" },
		{ EBUSY, "{INTERFACE} is in another network; remove it from that one first" },
		{ EINVAL, INTERFACE_NAME_RULE }) },
	{ "network route", ACCESS_RULES,
	  .forms = { "add|remove ID INTERFACE PREFIX [NEXT-HOP]",
		     "legacy UID add|remove ID INTERFACE PREFIX [NEXT-HOP]" },
	  .about = "change a network's routes; a legacy route is for every network",
	  .too_few = NETD_MISCOUNTED, .too_many = NETD_MISCOUNTED,
	  .causes = CAUSES(
		{ ENODEV, "{INTERFACE} is in no network, or has gone; see `network interface add`" },
		{ ENOENT, "{INTERFACE} is in another network than {ID}" },
		{ ESRCH, "network {ID} has no such route to {PREFIX}" SEE_STATUS },
		{ EEXIST, "there is another route to {PREFIX}; remove that first" },
		{ ENETDOWN, "{INTERFACE} has just gone down; try again" },
		{ ENETUNREACH, "no route leads to the next hop; add its subnet first" },
		{ EINVAL, "a prefix is ADDRESS/LENGTH, and a next hop is an address of that family, unreachable or throw" }) },
	{ "network default", ACCESS_RULES,
	  .forms = { "set ID", "clear" },
	  .about = "choose the network of sockets that have none",
	  .ignores_extra_words = true,
	  .causes = CAUSES({ EINVAL, "only a physical network can be the default" }) },
	{ "network permission", ACCESS_RULES,
	  .forms = { "network set PERMISSION ID...", "network clear ID...",
		     "user set PERMISSION UID...", "user clear UID..." },
	  .about = "restrict networks, or let users into restricted ones",
	  .causes = CAUSES(
		{ ENONET, "one of these networks does not exist" SEE_STATUS },
		{ EINVAL, "only a physical network can be restricted" }) },
	{ "network users", ACCESS_RULES,
	  .forms = { "add|remove ID [UID[-UID]]..." },
	  .about = "change who uses a VPN",
	  .causes = CAUSES(
		{ EINVAL, "network {ID} is not a VPN" },
		{ ENOENT, "a range is removed exactly as it was added" SEE_STATUS }) },
	{ "network protect", ACCESS_RULES,
	  .forms = { "allow|deny UID..." },
	  .about = "change who may keep sockets out of VPNs" },
	{ "network follow", ACCESS_RULES, .forms = { "ID on|off" },
	  .about = "copy its interfaces' routes from the table main, as they change",
	  .causes = NOT_PHYSICAL },
	{ "network validate", ACCESS_RULES, .forms = { "ID on|off" },
	  .about = "check whether it reaches the internet",
	  .causes = NOT_PHYSICAL },
	{ "network metered", ACCESS_RULES, .forms = { "ID on|off" },
	  .about = "say whether its data costs money",
	  .causes = NOT_PHYSICAL },

	{ "uplink", ACCESS_PLATFORM,
	  .causes = CAUSES({ ENOSPC, STATE_FULL }) },
	{ "uplink add", ACCESS_PLATFORM, .forms = { "ID INTERFACE [RANK]" },
	  .about = "make a network that is followed, validated and may be the default",
	  .causes = CAUSES(
		{ EBUSY, "{INTERFACE} is in another network; remove it from that one first" },
		{ EINVAL, "an uplink is a physical network, 100 to 65535 or oem1 to oem49, and " INTERFACE_NAME_RULE }) },
	{ "uplink remove", ACCESS_PLATFORM, .forms = { "ID" },
	  .about = "keep the network, but no longer choose it as the default",
	  .causes = CAUSES({ ENOENT, "network {ID} is no uplink" SEE_STATUS }) },
	{ "uplink probe", ACCESS_PLATFORM, .forms = { "set URL [SECONDS]", "clear" },
	  .about = "validate by this URL, or go back to --probe",
	  .causes = CAUSES({ EINVAL, "a URL starts with http:// or https:// and has at most 127 characters, and SECONDS is 1 to 86400" }) },
	{ "uplink check", ACCESS_PLATFORM, .forms = { "" },
	  .about = "probe every network now, as after a login" },

	{ "resolver", ACCESS_RULES,
	  .too_few = "Resolver missing arguments", .bad_verb = "Resolver unknown command",
	  .causes = CAUSES(
		{ ENONET, NO_NETWORK },
		{ ENOSPC, STATE_FULL }) },
	{ "resolver setnetdns", ACCESS_RULES, .forms = { "ID DOMAINS SERVER..." },
	  .about = "set a network's search domains (. for none) and name servers",
	  .too_few = NETD_BAD_SETNETDNS },
	{ "resolver clearnetdns", ACCESS_RULES, .forms = { "ID" },
	  .about = "go back to the servers of its leases and advertisements",
	  .too_few = BAD_CLEARNETDNS, .too_many = BAD_CLEARNETDNS },
	{ "resolver flushnet", ACCESS_RULES, .forms = { "ID" },
	  .about = "empty a network's cache" },
	{ "resolver listen", ACCESS_RULES, .forms = { "set ADDRESS...", "clear" },
	  .about = "answer DNS at these addresses, or go back to --dns",
	  .causes = CAUSES(
		{ EINVAL, "give up to 4 addresses, and no wildcard" },
		{ EADDRINUSE, "another program has port 53 there; take another address, such as 127.0.0.55" },
		{ EOPNOTSUPP, "the resolver takes Linux 5.19 and nf_tables" }) },
	{ "resolver lookup", ACCESS_ANYONE, .forms = { "ID HOST [ipv4|ipv6]" },
	  .about = "look a name up on a network; ID 0 is your own",
	  .causes = CAUSES(
		{ ENODATA, "that network knows no address of {HOST}" },
		{ EDESTADDRREQ, "that network has no name server; see `resolver setnetdns`" },
		{ EAGAIN, "none of that network's name servers gave an answer" },
		{ EINVAL, "{HOST} is not a host's name" }) },

	{ "ipfwd", ACCESS_RULES,
	  .too_few = BAD_IPFWD, .too_many = BAD_IPFWD, .bad_verb = BAD_IPFWD,
	  .causes = CAUSES(
		{ EINVAL, "a name has 1 to 127 printable characters, without spaces" },
		{ ESRCH, "there is no interface {TO}" },
		{ ENOSPC, STATE_FULL }) },
	{ "ipfwd enable", ACCESS_RULES, .forms = { "NAME" },
	  .about = "forward packets, for as long as any name has this enabled" },
	{ "ipfwd disable", ACCESS_RULES, .forms = { "NAME" },
	  .about = "withdraw that name" },
	{ "ipfwd add", ACCESS_RULES, .forms = { "FROM TO" },
	  .about = "route what comes in by one interface with the table of another",
	  .causes = CAUSES({ EBUSY, "a --vpn decides where {FROM} goes" }, { EINVAL, INTERFACE_NAME_RULE }) },
	{ "ipfwd remove", ACCESS_RULES, .forms = { "FROM TO" },
	  .about = "undo an `ipfwd add`",
	  .causes = CAUSES(
		{ EBUSY, "a --vpn decides where {FROM} goes" },
		{ ENOENT, "nothing is forwarded from {FROM} to {TO}" },
		{ EINVAL, INTERFACE_NAME_RULE }) },
	{ "ipfwd status", ACCESS_RULES, .forms = { "" },
	  .about = "show whether a name or a shared interface has forwarding enabled" },

	{ "share", ACCESS_PLATFORM,
	  .causes = CAUSES({ ENOSPC, STATE_FULL }) },
	{ "share add", ACCESS_PLATFORM, .forms = { "INTERFACE" },
	  .about = "forward a LAN by the default uplink, with NAT and the resolver",
	  .causes = CAUSES(
		{ EBUSY, "{INTERFACE} is in another network; remove it from that one first" },
		{ EOPNOTSUPP, "sharing takes nf_tables" },
		{ EINVAL, "loopback cannot be shared, and " INTERFACE_NAME_RULE }) },
	{ "share remove", ACCESS_PLATFORM, .forms = { "INTERFACE" },
	  .about = "stop that",
	  .causes = CAUSES({ ENOENT, "{INTERFACE} is not shared" }) },

	{ "nat", ACCESS_RULES,
	  .too_few = NETD_MISSING, .bad_verb = "Unknown nat cmd",
	  .causes = CAUSES(
		{ ENODEV, INTERFACE_NAME_RULE },
		{ EINVAL, "the two interfaces are the same" },
		{ EOPNOTSUPP, "NAT takes nf_tables" },
		{ ENOSPC, STATE_FULL }) },
	{ "nat enable", ACCESS_RULES, .forms = { "FROM TO" }, .ignores_extra_words = true,
	  .about = "masquerade the IPv4 that `ipfwd` forwards from one interface to another" },
	{ "nat disable", ACCESS_RULES, .forms = { "FROM TO" }, .ignores_extra_words = true,
	  .about = "stop that" },

	{ "clatd", ACCESS_PLATFORM,
	  .too_few = NETD_MISSING, .bad_verb = "Unknown clatd cmd",
	  .causes = CAUSES(
		{ ENODEV, "{INTERFACE} is in no physical network, or is a translator itself" },
		{ ENOSPC, STATE_FULL }) },
	{ "clatd start", ACCESS_PLATFORM, .forms = { "INTERFACE [PREFIX]" },
	  .about = "give an interface IPv4 through its network's NAT64",
	  .causes = CAUSES(
		{ EINVAL, "a NAT64 prefix is an IPv6 one of 32, 40, 48, 56, 64 or 96 bits" },
		{ ENOPKG, "tayga is not installed" },
		{ EOPNOTSUPP, "translation takes nf_tables" }) },
	{ "clatd stop", ACCESS_PLATFORM, .forms = { "INTERFACE" },
	  .about = "stop that, also on an uplink that has no IPv4" },
	{ "clatd auto", ACCESS_PLATFORM, .forms = { "INTERFACE" },
	  .about = "let an uplink's addresses decide again" },
	{ "clatd status", ACCESS_PLATFORM, .forms = { "INTERFACE" },
	  .about = "show whether it is started" },

	{ "firewall", ACCESS_RULES,
	  .causes = CAUSES({ ENOSPC, "too many uids have settings; see `traffic room`" }) },
	{ "firewall enable_chain", ACCESS_RULES, .forms = { "CHAIN" },
	  .about = "start to filter apps by a chain's list" },
	{ "firewall disable_chain", ACCESS_RULES, .forms = { "CHAIN" },
	  .about = "stop that, and keep the list" },
	{ "firewall set_uid_rule", ACCESS_RULES, .forms = { "CHAIN UID[-UID]... allow|deny" },
	  .about = "change a chain's list" },
	{ "firewall replace_uids", ACCESS_RULES, .forms = { "CHAIN [UID[-UID]]..." },
	  .about = "replace a chain's list in one step" },
	{ "firewall show_chain", ACCESS_RULES, .forms = { "CHAIN" },
	  .about = "show a chain's list, and whether it is enabled" },

	{ "bandwidth", ACCESS_RULES,
	  .causes = CAUSES(
		{ ENOENT, "{INTERFACE} has no quota" },
		{ ENOSPC, "too many interfaces have been named; see `traffic room`" }) },
	{ "bandwidth setiquota", ACCESS_RULES, .forms = { "INTERFACE BYTES" },
	  .about = "drop an interface's traffic after this many bytes" },
	{ "bandwidth getiquota", ACCESS_RULES, .forms = { "INTERFACE" },
	  .about = "show how much of its quota is left" },
	{ "bandwidth removeiquota", ACCESS_RULES, .forms = { "INTERFACE" },
	  .about = "remove its quota" },
	/* netd's short names for those three. */
	{ "bandwidth siq", ACCESS_RULES, .forms = { "INTERFACE BYTES" } },
	{ "bandwidth giq", ACCESS_RULES, .forms = { "INTERFACE" } },
	{ "bandwidth riq", ACCESS_RULES, .forms = { "INTERFACE" } },

	{ "traffic", .access = ACCESS_RULES },
	{ "traffic rows", ACCESS_ANYONE, .forms = { "[UID]" },
	  .about = "print the counters of each uid, as plain rows" },
	{ "traffic totals", ACCESS_RULES, .forms = { "" },
	  .about = "print those of each interface" },
	/* These two take a passed socket, so they are for libnetutils. */
	{ "traffic tag", ACCESS_ANYONE, .forms = { "TAG [UID]" } },
	{ "traffic untag", ACCESS_ANYONE, .forms = { "" } },
	{ "traffic set", ACCESS_RULES, .forms = { "UID foreground|background" },
	  .about = "choose the set that a uid's next packets count in" },
	{ "traffic forget", ACCESS_RULES, .forms = { "UID [tags]" },
	  .about = "remove a uid's counters, or only those of its tags" },
	{ "traffic room", ACCESS_RULES, .forms = { "" },
	  .about = "show how full the tables are" },
	{ "traffic detach", ACCESS_RULES, .forms = { "" },
	  .about = "remove the accounting, with every count, list and quota" },

	{ "usage", .access = ACCESS_PLATFORM },
	{ "usage rows", ACCESS_ANYONE, .forms = { "PERIOD SPAN [UID]" },
	  .about = "print the history of each uid, as plain rows" },
	{ "usage totals", ACCESS_PLATFORM, .forms = { "PERIOD SPAN" },
	  .about = "print that of each interface" },
	{ "usage clients", ACCESS_PLATFORM, .forms = { "PERIOD SPAN" },
	  .about = "print that of each shared client" },
	{ "usage save", ACCESS_PLATFORM, .forms = { "" },
	  .about = "write what is new to the disk now" },

	{ "plan", .access = ACCESS_PLATFORM },
	{ "plan set", ACCESS_PLATFORM, .forms = { "INTERFACE SIZE [UNIT] [DAY] [WARNING] [UNIT]" },
	  .about = "cap an interface's traffic for each month from that day",
	  .causes = CAUSES(
		{ EINVAL, "{INTERFACE} is a translator, whose traffic counts for its uplink" },
		{ E2BIG, "there may be 64 plans at most" }) },
	{ "plan remove", ACCESS_PLATFORM, .forms = { "INTERFACE" },
	  .about = "remove its plan",
	  .causes = CAUSES({ ENOENT, "{INTERFACE} has no plan" }) },
	{ "plan show", ACCESS_PLATFORM, .forms = { "" },
	  .about = "print each plan as a plain row; see also `usage --plans`" },

	/* These take a passed socket too. */
	{ "socket", ACCESS_ANYONE,
	  .too_few = BAD_SOCKET, .too_many = BAD_SOCKET, .bad_verb = BAD_SOCKET,
	  .causes = CAUSES({ EBADF, "this command is for libnetutils; see `netutilsctl run`" }) },
	{ "socket select", ACCESS_ANYONE, .forms = { "ID" } },
	{ "socket protect", ACCESS_ANYONE, .forms = { "" } },
	{ "socket pin", ACCESS_ANYONE, .forms = { "" } },

	/* This one acts on the process that sends it, so it is for libnetutils too. */
	{ "process", ACCESS_ANYONE,
	  .causes = CAUSES(
		{ ENONET, NO_NETWORK },
		{ EOPNOTSUPP, "this takes kernel marks, and a cgroup2 that the daemon can see" }) },
	{ "process select", ACCESS_ANYONE, .forms = { "ID" } },

	/* netutilsctl sends these two itself. */
	{ "status", ACCESS_PLATFORM, .forms = { "" }, .too_many = NETD_TRAILING },
	{ "detail", ACCESS_ANYONE, .forms = { "" } },

	{ 0 },
};
/* clang-format on */

_Static_assert(sizeof(daemon_commands) / sizeof(*daemon_commands) <=
		       DAEMON_MAX_COMMANDS,
	       "raise DAEMON_MAX_COMMANDS");

static bool starts(const struct daemon_command *row, const char *const *words,
		   size_t count)
{
	size_t length = strcspn(row->words, " ");

	if (strncmp(row->words, words[0], length) != 0 || words[0][length])
		return false;
	return !row->words[length] ||
	       (count > 1 && !strcmp(row->words + length + 1, words[1]));
}

const struct daemon_command *daemon_command_find(const char *const *words,
						 size_t count)
{
	const struct daemon_command *found = NULL;

	/* A group comes before its commands, so the last hit is the best. */
	for (const struct daemon_command *row = daemon_commands;
	     count && row->words; row++)
		if (starts(row, words, count))
			found = row;
	return found;
}

bool daemon_command_is_group(const struct daemon_command *row)
{
	return !row->forms[0];
}

const struct daemon_command *daemon_command_group(
	const struct daemon_command *row)
{
	while (strchr(row->words, ' '))
		row--;
	return row;
}
