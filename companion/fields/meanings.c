#include "companion/fields/meanings.h"

#define S(name) (1U << SUBJECT_##name)
#define TC_FILTERS (S(TC_FILTER) | S(TC_CHAIN))
#define EVERY_SUBJECT ((1U << SUBJECT_COUNT) - 1)

/* Values that a grammar keeps in a table are not repeated here: see known.c. */
static const struct meaning {
	unsigned int subjects;
	enum field field;
	const char *text;
} meanings[] = {
	{ EVERY_SUBJECT, FIELD_CALLER,
	  "The SELinux type of the calling process. It takes only caller=PATTERN. Without "
	  "SELinux there is no caller, so such a rule allows nothing." },

	{ S(IPTABLES), FIELD_OP,
	  "The command, by its long name. -Z with -L or -S gives two values." },
	{ S(IPTABLES), FIELD_CHAIN,
	  "The command's chain, if it names one. For -Z with -L or -S, it is the one named "
	  "last." },
	{ S(IPTABLES), FIELD_NEW_NAME, "The second name of -E." },
	{ S(IPTABLES), FIELD_FAMILY,
	  "ipv4 for iptables, and ipv6 for ip6tables." },
	{ S(IPTABLES), FIELD_TABLE, "The last -t. The default is filter." },
	{ S(IPTABLES), FIELD_WAIT,
	  "yes if the command has -w, with any time. Otherwise no." },
	{ S(IPTABLES), FIELD_POSITION, "The rule number, in decimal." },
	{ S(IPTABLES), FIELD_IN,
	  "The interface after -i. If it is negated or ends in +, it covers other "
	  "interfaces, and matches no pattern." },
	{ S(IPTABLES), FIELD_OUT,
	  "The interface after -o, in the same way as in." },
	{ S(IPTABLES), FIELD_TARGET,
	  "The name after -j, if it is ACCEPT, DROP, RETURN, QUEUE or a known or declared "
	  "target. For -P, it is the policy." },
	{ S(IPTABLES), FIELD_JUMP,
	  "The name after -j, unless it is a target. It is taken for a chain." },
	{ S(IPTABLES), FIELD_GOTO, "The chain after -g." },
	{ S(IPTABLES), FIELD_MIRROR,
	  "The --oif of -j TEE. Without --oif the copies can leave by any interface, so the "
	  "value matches no pattern." },
	{ S(IPTABLES), FIELD_MATCH,
	  "Each match, including the one that an option after -p loads. Repeats of a match "
	  "are NAME#2, NAME#3 and so on." },
	{ S(IPTABLES), FIELD_OPTION,
	  "Each option of the rule except -j, -g and -m, as [!]NAME[=VALUE[ VALUE]]. NAME is "
	  "the full long name, and values stay as written. So ! --syn is !syn, -i oem0 is "
	  "in-interface=oem0, and -c 1 2 is set-counters=1,2." },

	{ S(IP_ADDRESS) | S(IP_NEIGH) | S(IP_ROUTE) | S(IP_RULE) |
		  S(IP_TUNNEL) | S(IP_TUNTAP) | S(IP_XFRM) | S(TC_CLASS) |
		  TC_FILTERS | S(NDC_IPFWD),
	  FIELD_OP, "The verb." },

	{ S(IP_ADDRESS), FIELD_DEV,
	  "The device. Without one, show and flush reach every device." },
	{ S(IP_ADDRESS), FIELD_ADDRESS,
	  "The address, with its peer as a second value. For show and flush, it is the "
	  "network after \"to\"." },
	{ S(IP_ADDRESS), FIELD_LABEL,
	  "The label. A wildcard in show or flush matches no pattern." },
	{ S(IP_ADDRESS), FIELD_FAMILY,
	  "ipv4, ipv6 or link, from an option or the address." },

	{ S(IP_LINK), FIELD_OP, "The verb. change counts as set." },
	{ S(IP_LINK), FIELD_DEV,
	  "The device that is selected or created. \"name X\" alone selects X." },
	{ S(IP_LINK), FIELD_SETTING,
	  "The name of each setting, without its value." },
	{ S(IP_LINK), FIELD_NEW_NAME,
	  "The device's new name, after \"name\"." },
	{ S(IP_LINK), FIELD_MASTER, "The device after \"master\" or \"vrf\"." },
	{ S(IP_LINK), FIELD_LINK,
	  "The underlying device. It follows \"link\", or \"dev\" after type xfrm, vti or "
	  "vti6." },
	{ S(IP_LINK), FIELD_GROUP,
	  "The group. Without a dev, the command reaches every device in it." },
	{ S(IP_LINK), FIELD_KIND, "The link type, after \"type\"." },
	{ S(IP_LINK), FIELD_CAN,
	  "Each setting after \"type can\", as NAME=VALUE with an integer in decimal. restart "
	  "has no value. If there is no setting, the field is none." },
	{ S(IP_LINK), FIELD_MTU,
	  "The mtu. With a sign or a space, it matches no pattern." },
	{ S(IP_LINK), FIELD_OPTION,
	  "parentdev, and the keywords of each link type except can." },

	{ S(IP_NEIGH), FIELD_DEV, "The device." },
	{ S(IP_NEIGH), FIELD_ADDRESS,
	  "The neighbour, without a length. For show and flush, it is the network." },
	{ S(IP_NEIGH), FIELD_FAMILY,
	  "ipv4 or ipv6, from an option or the address." },
	{ S(IP_NEIGH), FIELD_OPTION,
	  "The other keywords, such as lladdr, nud and proxy." },

	{ S(IP_ROUTE), FIELD_DEV,
	  "The route's device, and that of each nexthop. A next hop without a device matches "
	  "no pattern." },
	{ S(IP_ROUTE), FIELD_TABLE,
	  "The table. The default is main, or local for a local, broadcast, anycast or nat "
	  "route. It is all for get and for \"table all\", and cache for the route cache. With "
	  "a vrf and no table it is absent, but \"vrf default\" is main." },
	{ S(IP_ROUTE), FIELD_VRF,
	  "The VRF device whose table is meant. In get, that device is dev instead." },
	{ S(IP_ROUTE), FIELD_NHID,
	  "The id of a next-hop object. The object holds the device, so such a route has no "
	  "dev." },
	{ S(IP_ROUTE), FIELD_ENCAP,
	  "The type of the route's encapsulation, and of each next hop's." },
	{ S(IP_ROUTE), FIELD_ENCAP_DEV,
	  "The iif and oif of encap seg6local, and the link_dev of encap xfrm." },
	{ S(IP_ROUTE), FIELD_ENCAP_TABLE,
	  "The table and vrftable of encap seg6local." },
	{ S(IP_ROUTE), FIELD_DESTINATION,
	  "The network. In show and flush, it is absent for the words default, all and any, "
	  "and it matches no pattern after \"root\" or \"match\"." },
	{ S(IP_ROUTE), FIELD_GATEWAY,
	  "Each address after \"via\", without a length." },
	{ S(IP_ROUTE), FIELD_TYPE,
	  "The route type, such as unicast, local or blackhole. The default is unicast, but "
	  "delete, show, get and flush have no default." },
	{ S(IP_ROUTE), FIELD_FAMILY,
	  "ipv4 or ipv6, from an option or as ip infers it. It has two values if an "
	  "encapsulation's src decides it in ip 4.14, and a later word does in newer "
	  "versions." },

	{ S(IP_RULE), FIELD_PRIORITY,
	  "The priority. Without one, add goes ahead of all rules but the first, and delete "
	  "takes a rule of any priority." },
	{ S(IP_RULE), FIELD_NOT, "yes, if the rule has \"not\"." },
	{ S(IP_RULE), FIELD_ACTION,
	  "lookup, goto, nop, blackhole, unreachable, prohibit, or the number of another "
	  "action. The default is lookup for add, and for a delete that has a table." },
	{ S(IP_RULE), FIELD_GOTO, "The priority after \"goto\"." },
	{ S(IP_RULE), FIELD_TABLE,
	  "The table. It is main for an add without a table or an action. After the "
	  "abbreviation t it matches no pattern, because ip 4.14 reads t as table and later "
	  "versions as tun_id." },
	{ S(IP_RULE), FIELD_IIF, "The device after \"iif\" or \"dev\"." },
	{ S(IP_RULE), FIELD_OIF, "The device after \"oif\"." },
	{ S(IP_RULE), FIELD_FWMARK,
	  "The mark, ANDed with its mask. A mask also applies to a later fwmark that has "
	  "none." },
	{ S(IP_RULE), FIELD_FROM,
	  "The source network, unless its length is 0." },
	{ S(IP_RULE), FIELD_TO,
	  "The destination network, unless its length is 0." },
	{ S(IP_RULE), FIELD_ADDRESS, "The values of from and to together." },
	{ S(IP_RULE), FIELD_FAMILY, "ipv4, unless an option selects ipv6." },
	{ S(IP_RULE), FIELD_OPTION,
	  "The other keywords, such as uidrange, ipproto and l3mdev." },

	{ S(IP_TUNNEL), FIELD_DEV, "The tunnel's own name." },
	{ S(IP_TUNNEL), FIELD_KIND, "The mode." },
	{ S(IP_TUNNEL), FIELD_LINK, "The underlying device, after \"dev\"." },
	{ S(IP_TUNNEL), FIELD_FAMILY,
	  "ipv4 or ipv6, from an option or the mode." },
	{ S(IP_TUNNEL), FIELD_OPTION,
	  "The other keywords, such as local, remote and key." },

	{ S(IP_TUNTAP), FIELD_DEV,
	  "The device. show lists every device, so it has no dev." },
	{ S(IP_TUNTAP), FIELD_KIND, "The mode: tun or tap." },
	{ S(IP_TUNTAP), FIELD_OPTION,
	  "The other keywords, such as user and group." },

	{ S(IP_XFRM), FIELD_OBJECT, "state, policy or monitor." },
	{ S(IP_XFRM), FIELD_FROM,
	  "The src of a state or of a policy's selector, as a network, unless its length is 0. "
	  "A src after \"sel\" or \"tmpl\" does not count." },
	{ S(IP_XFRM), FIELD_TO, "The dst, in the same way as from." },
	{ S(IP_XFRM), FIELD_ADDRESS,
	  "The values of from and to together. A network of zeros is left out, because it "
	  "matches every wildcard selector." },
	{ S(IP_XFRM), FIELD_DIRECTION, "The word after \"dir\"." },
	{ S(IP_XFRM), FIELD_SPI,
	  "A state's SPI. With a sign or a space, it matches no pattern." },
	{ S(IP_XFRM), FIELD_ACTION, "The word after a policy's \"action\"." },
	{ S(IP_XFRM), FIELD_KEYS,
	  "shown, if the command prints keys. That is true of state get, of state list without "
	  "nokeys, and of a monitor that includes SA events." },
	{ S(IP_XFRM), FIELD_FAMILY, "ipv4 or ipv6, if an option selects one." },

	{ S(TC_QDISC), FIELD_OP,
	  "The verb. l and li are short for link, not for list." },
	{ S(TC_QDISC), FIELD_DEV,
	  "Each dev before the kind. In show, only the last one counts. The qdisc teqlN also "
	  "changes the interface teqlN, so that is a second value." },
	{ S(TC_CLASS) | TC_FILTERS, FIELD_DEV, "Each dev before the kind." },
	{ S(TC_QDISC), FIELD_PARENT,
	  "root, ingress, none or an id. The parent of an ingress or clsact qdisc is ingress." },
	{ S(TC_CLASS), FIELD_PARENT, "root, ingress, none or an id." },
	{ TC_FILTERS, FIELD_PARENT, "root, ingress, egress, none or an id." },
	{ S(TC_QDISC), FIELD_HANDLE, "The handle, as an id. So 010 is 10:0." },
	{ S(TC_CLASS), FIELD_HANDLE, "The classid, as an id." },
	{ TC_FILTERS, FIELD_HANDLE,
	  "The handle. A number is in decimal, and any other form, such as 800::1, stays as "
	  "written." },
	{ S(TC_QDISC), FIELD_KIND,
	  "The kind of qdisc. teqlN is known too, and gives teql." },
	{ S(TC_CLASS), FIELD_KIND,
	  "The kind of the class's qdisc, as in tc.qdisc." },
	{ TC_FILTERS, FIELD_KIND, "The kind of filter." },
	{ S(TC_QDISC), FIELD_BLOCK,
	  "Each shared block, after ingress_block, egress_block or red's \"qevent ... block\"." },
	{ TC_FILTERS, FIELD_BLOCK,
	  "Each shared block, after \"block\" or mirred's \"blockid\"." },
	{ TC_FILTERS, FIELD_INDEX,
	  "The index of each action or policer, unless it is 0." },
	{ TC_FILTERS, FIELD_ACTION,
	  "The kind of each action. A verdict such as drop, or an index, is gact if it stands "
	  "alone, and is part of the action that it ends otherwise. A filter's policer is "
	  "police." },
	{ TC_FILTERS, FIELD_AUTO_INDEX,
	  "The kind of each action whose index the kernel chooses, because it has no index or "
	  "any spelling of 0. In tc 4.14 that also happens if a verdict follows the word gact "
	  "or a simple action. So write \"drop index N\", not \"gact drop index N\"." },
	{ TC_FILTERS, FIELD_MIRROR,
	  "Each interface that mirred mirrors or redirects to." },
	{ TC_FILTERS, FIELD_INDEV,
	  "Each interface that the filter matches on, after \"indev\" or route's \"fromif\"." },

	{ S(NDC_NETWORK), FIELD_OP, "The operation." },
	{ S(NDC_NETWORK), FIELD_NET_ID,
	  "The network's netId, in decimal. oemN is N + 1, and local is 99." },
	{ S(NDC_NETWORK), FIELD_DEV, "The interface." },
	{ S(NDC_NETWORK), FIELD_UID, "The uid after \"route legacy\"." },
	{ S(NDC_NETWORK), FIELD_NETWORK,
	  "How the command names the network: oem, handle, number or local." },
	{ S(NDC_NETWORK), FIELD_PERMISSION, "NETWORK or SYSTEM." },
	{ S(NDC_NETWORK), FIELD_DESTINATION,
	  "A route's destination, as written." },
	{ S(NDC_NETWORK), FIELD_GATEWAY, "A route's gateway, as written." },

	{ S(NDC_IPFWD), FIELD_FROM,
	  "The interface that packets are forwarded from." },
	{ S(NDC_IPFWD), FIELD_TO,
	  "The interface that packets are forwarded to." },
	{ S(NDC_IPFWD), FIELD_NAME, "The requester, after enable or disable." },

	{ S(NDC_OTHER), FIELD_OP,
	  "The first word. network belongs here if permission, users, protect, follow, "
	  "validate or metered comes next." },
	{ S(NDC_OTHER), FIELD_ARGUMENTS,
	  "The other words, joined by spaces. The wrapper does not interpret them, so match "
	  "them closely." },
};

static const char *const subjects[SUBJECT_COUNT] = {
	[SUBJECT_IP_LINK] =
		"show has only op and dev, because its other words just narrow the list.\n"
		"All words after \"type KIND\" belong to that type, so dev and up must come "
		"first. The second rule below allows one bit rate, and no way to leave "
		"listen-only mode.\n"
		"allow modem-links ip.link op=add dev=@interface kind=wwan setting=parentdev\n"
		"allow can-listen ip.link op=set dev=can0 kind=can can=bitrate=500000|listen-only=on",
	[SUBJECT_IP_NEIGH] =
		"allow modem-arp ip.neigh op=replace|delete dev=@interface",
	[SUBJECT_IP_ROUTE] =
		"Limit a route by its table as well as its device. replace and change overwrite "
		"the route to a destination, whichever device that route had.\n"
		"dev and table are keys, so write !table beside vrf, and !dev beside nhid. The "
		"wrapper cannot see which device an nhid stands for. Allow only ids that the "
		"vendor's own software creates.\n"
		"An encapsulation takes its own words first. With \"encap seg6local action End.T "
		"table 4002 dev oem0\", table is main and encap-table is 4002.\n"
		"Put encap xfrm last, because ip ignores the route's words after it. Put dev after "
		"encap ioam6, \"srh segs LIST\", \"flavors next-csid\" or \"lblen N\", because ip "
		"misreads a command that ends there.\n"
		"allow ims-routes ip.route op=add|delete dev=@interface table=40[0-9][0-9]\n"
		"allow ims-vrf ip.route op=add|delete dev=@interface vrf=vrf_ims !table\n"
		"allow ims-hops ip.route op=add|delete nhid=70[0-9] !dev table=4001\n"
		"allow ims-labels ip.route op=add|delete dev=@interface table=4001 encap=mpls",
	[SUBJECT_IP_TUNNEL] =
		"On Android, ip tunnel also needs rules in the device's SELinux policy.\n"
		"allow ims-tunnels ip.tunnel op=add|delete dev=@interface kind?=vti|vti6",
	[SUBJECT_IP_TUNTAP] =
		"On Android, ip tuntap also needs rules in the device's SELinux policy.",
	[SUBJECT_TC_QDISC] =
		"tc alone checks the options of a qdisc or class. So a platform's additions, such "
		"as \"prio flow enable\", pass.",
	[SUBJECT_TC_FILTER] =
		"The wrapper must know every word of a filter.\n"
		"Blocks and indexes are guarded because the whole network namespace shares them. "
		"A filter that names an existing index gets that action, whatever parameters it "
		"gives. u32 hash tables, handles and chains need no guard, because the kernel "
		"looks them up in the interface's own qdisc. It also refuses to edit a shared "
		"block through dev.\n"
		"ct, ctinfo and connmark work on the packet's connection, in any zone. To exclude "
		"an action, list the others in action. Extended matches have no field, so a rule "
		"cannot exclude ipset, which looks the packet up in any set.",
	[SUBJECT_TC_CHAIN] =
		"A chain has the fields of a filter. They describe its template.",
	[SUBJECT_NDC_OTHER] =
		"allow modem-mtu ndc.other op=interface arguments=setmtu\\x20oem[0-9]\\x20[0-9]+",
};

static const char *const tools[TOOL_COUNT] = {
	[TOOL_IPTABLES] =
		"iptables and ip6tables share one subject, and so do the lines of their batches. "
		"The wrapper reads -nvL, -tmangle and --app=oem_x as iptables does.\n"
		"In option, -p 6 and -p TCP are both protocol=tcp. The same holds for all, icmp, "
		"igmp, udp, dccp, gre, esp, ah, icmpv6, ipcomp, sctp, mh and udplite. Other "
		"protocol numbers are in decimal, and other names stay as written.\n"
		"A name that is attached to -i, -o or -j, as in -ioem0 or --jump=oem_x, adds a "
		"value that matches no pattern. iptables 1.8.8 and 1.8.9 take the whole word for "
		"the name.\n"
		"The known extensions are those of iptables itself, and those that phones add: "
		"Android's quota2 and IDLETIMER --send_nl_msg, Qualcomm's HARDIDLETIMER, and "
		"Samsung's domainfilter and PRIO. Most devices lack HARDIDLETIMER and PRIO, so "
		"each counts as a chain unless one of its options follows. A rule file can declare "
		"more extensions.",
	[TOOL_IP] =
		"Abbreviations are expanded. No verb, list and lst are all op=show. Where ip lets "
		"the last of a repeated word win, the field holds only the last.\n"
		"Numbers are in decimal. ip reads them as C does, even within an IPv4 address or "
		"a prefix length, so 010 is 8 and 0x10 is 16.\n"
		"An address has one spelling, such as 192.0.2.1/24 or 2001:db8::1/128. IPv6 is in "
		"lower case, with :: for the longest run of zero groups. A network has its host "
		"bits cleared, and is default if its length is 0.\n"
		"A table is main, local, default, a number, or a name as written. The wrapper "
		"does not read rt_tables. If a command repeats table, a number above 255 beats a "
		"smaller one in either order. If a name leaves the winner open, each table is a "
		"value.\n"
		"A value of option is a keyword's full name, followed by = and its value as "
		"written if it takes one. An example is key=5.",
	[TOOL_TC] =
		"Abbreviations are expanded. No verb, list and lst are all op=show.\n"
		"An id is MAJOR:MINOR in lower-case hexadecimal without leading zeros. So 1: and "
		"0x01:00 are both 1:0, and \"parent 010\" is 0:10.\n"
		"Other numbers are in decimal. tc reads a filter's handle, a block and the index "
		"of ife or skbmod as C does, so there 010 is 8. In any other index, and in red's "
		"block, 010 is 10.",
	[TOOL_NDC] =
		"netd compares its keywords exactly, so there are no abbreviations.",
};

const char *field_meaning(enum subject subject, enum field field)
{
	for (size_t i = 0; i < sizeof(meanings) / sizeof(*meanings); i++)
		if (meanings[i].field == field &&
		    (meanings[i].subjects & (1U << subject)))
			return meanings[i].text;
	return NULL;
}

const char *subject_notes(enum subject subject)
{
	return subjects[subject];
}

const char *tool_notes(enum tool tool)
{
	return tools[tool];
}
