/* ip's messages, and the ioctls of ip tunnel and ip tuntap. */
#include <net/if.h>
#include <netinet/in.h>
#include <string.h>
#include <sys/ioctl.h>

#include <linux/fib_rules.h>
#include <linux/if_tunnel.h>
#include <linux/rtnetlink.h>
#include <linux/xfrm.h>

#include "tests/policy/oracle/sent.h"

#define ATTRIBUTE(type) sent_attribute(message, sizeof(*header), type)

static bool is_dump(const struct nlmsghdr *message)
{
	return message->nlmsg_type % 4 == RTM_GETLINK % 4 &&
	       message->nlmsg_flags & NLM_F_ROOT;
}

static void read_link(const struct nlmsghdr *message)
{
	const struct ifinfomsg *header = mnl_nlmsg_get_payload(message);
	const struct nlattr *info = ATTRIBUTE(IFLA_LINKINFO);
	const struct nlattr *kind = sent_nested(info, IFLA_INFO_KIND);
	const struct nlattr *data = sent_nested(info, IFLA_INFO_DATA);
	bool selects =
		header->ifi_index && !(message->nlmsg_flags & NLM_F_CREATE);

	sent_start(SUBJECT_IP_LINK, sent_ops(message),
		   F(DEV) | F(NEW_NAME) | F(MASTER) | F(LINK) | F(GROUP) |
			   F(KIND) | F(MTU));
	if (selects)
		sent_add_interface(FIELD_DEV, (uint32_t)header->ifi_index);
	sent_add_string_of(selects ? FIELD_NEW_NAME : FIELD_DEV,
			   ATTRIBUTE(IFLA_IFNAME));
	sent_add_interface_of(FIELD_MASTER, ATTRIBUTE(IFLA_MASTER));
	sent_add_interface_of(FIELD_LINK, ATTRIBUTE(IFLA_LINK));
	sent_add_number_of(FIELD_GROUP, ATTRIBUTE(IFLA_GROUP));
	sent_add_number_of(FIELD_MTU, ATTRIBUTE(IFLA_MTU));
	if (!kind)
		return;
	sent_add_string_of(FIELD_KIND, kind);
	if (strncmp(sent.facts[sent.count - 1].text, "vti", 3) == 0)
		sent_add_interface_of(FIELD_LINK,
				      sent_nested(data, IFLA_VTI_LINK));
	else if (strcmp(sent.facts[sent.count - 1].text, "xfrm") == 0)
		sent_add_interface_of(FIELD_LINK,
				      sent_nested(data, IFLA_XFRM_LINK));
}

static void read_address(const struct nlmsghdr *message)
{
	const struct ifaddrmsg *header = mnl_nlmsg_get_payload(message);

	sent_start(SUBJECT_IP_ADDRESS, sent_ops(message),
		   is_dump(message) ? F(DEV) : F(DEV) | F(LABEL));
	sent_add_interface(FIELD_DEV, header->ifa_index);
	sent_add_string_of(FIELD_LABEL, ATTRIBUTE(IFA_LABEL));
}

static void read_neighbour(const struct nlmsghdr *message)
{
	const struct ndmsg *header = mnl_nlmsg_get_payload(message);

	sent_start(SUBJECT_IP_NEIGH, sent_ops(message), F(DEV));
	sent_add_interface(FIELD_DEV, (uint32_t)header->ndm_ifindex);
	sent_add_interface_of(FIELD_DEV, ATTRIBUTE(NDA_IFINDEX));
}

static void add_table(uint32_t table, const struct nlattr *wide,
		      const char *zero)
{
	if (wide)
		table = mnl_attr_get_u32(wide);
	if (table == RT_TABLE_MAIN)
		sent_add(FIELD_TABLE, "main");
	else if (table == RT_TABLE_LOCAL)
		sent_add(FIELD_TABLE, "local");
	else if (table == RT_TABLE_DEFAULT)
		sent_add(FIELD_TABLE, "default");
	else if (table)
		sent_add_number(FIELD_TABLE, table);
	else if (zero)
		sent_add(FIELD_TABLE, zero);
}

static void add_hops(const struct nlattr *hops)
{
	const struct rtnexthop *hop = mnl_attr_get_payload(hops);

	for (int left = mnl_attr_get_payload_len(hops);
	     left >= (int)sizeof(*hop); hop = RTNH_NEXT(hop)) {
		sent_add_interface(FIELD_DEV, (uint32_t)hop->rtnh_ifindex);
		left -= RTNH_ALIGN(hop->rtnh_len);
	}
}

static void read_route(const struct nlmsghdr *message)
{
	const struct rtmsg *header = mnl_nlmsg_get_payload(message);
	bool is_get = message->nlmsg_type == RTM_GETROUTE;

	sent_start(SUBJECT_IP_ROUTE, sent_ops(message),
		   F(DEV) | F(TABLE) | F(NHID));
	sent_add_interface_of(FIELD_DEV, ATTRIBUTE(RTA_OIF));
	sent_add_number_of(FIELD_NHID, ATTRIBUTE(RTA_NH_ID));
	if (ATTRIBUTE(RTA_MULTIPATH))
		add_hops(ATTRIBUTE(RTA_MULTIPATH));
	if (is_get && header->rtm_flags & RTM_F_CLONED)
		sent_add(FIELD_TABLE, "cache");
	else
		add_table(header->rtm_table, ATTRIBUTE(RTA_TABLE),
			  is_get ? "all" : "main");
}

/* The kernel refuses a rule with an address of the other family. */
static void add_selector(enum field field, int family,
			 const struct nlattr *address, unsigned int length)
{
	if (!address)
		return;
	if (mnl_attr_get_payload_len(address) == (family == AF_INET ? 4 : 16))
		sent_add_network(field, family, mnl_attr_get_payload(address),
				 length);
	else
		sent.shown &= ~FIELD_BIT(field);
}

static void read_rule(const struct nlmsghdr *message)
{
	const struct fib_rule_hdr *header = mnl_nlmsg_get_payload(message);

	/* ip picks from a dump by itself. */
	sent_start(SUBJECT_IP_RULE, sent_ops(message), 0);
	if (is_dump(message))
		return;
	sent.shown = F(PRIORITY) | F(TABLE) | F(IIF) | F(OIF) | F(GOTO) |
		     F(NOT) | F(FROM) | F(TO);
	sent_add_number_of(FIELD_PRIORITY, ATTRIBUTE(FRA_PRIORITY));
	sent_add_number_of(FIELD_GOTO, ATTRIBUTE(FRA_GOTO));
	sent_add_string_of(FIELD_IIF, ATTRIBUTE(FRA_IIFNAME));
	sent_add_string_of(FIELD_OIF, ATTRIBUTE(FRA_OIFNAME));
	add_table(header->table, ATTRIBUTE(FRA_TABLE), NULL);
	if (header->flags & FIB_RULE_INVERT)
		sent_add(FIELD_NOT, "yes");
	add_selector(FIELD_FROM, header->family, ATTRIBUTE(FRA_SRC),
		     header->src_len);
	add_selector(FIELD_TO, header->family, ATTRIBUTE(FRA_DST),
		     header->dst_len);
}

void sent_read_ip(const struct nlmsghdr *message)
{
	switch (message->nlmsg_type - message->nlmsg_type % 4) {
	case RTM_NEWLINK:
		read_link(message);
		break;
	case RTM_NEWADDR:
		read_address(message);
		break;
	case RTM_NEWROUTE:
		read_route(message);
		break;
	case RTM_NEWNEIGH:
		read_neighbour(message);
		break;
	case RTM_NEWRULE:
		read_rule(message);
		break;
	default:
		/* No request has this operation. */
		sent_start(SUBJECT_IP_LINK, " another ", 0);
	}
}

static void add_policy(const struct xfrm_selector *selector, uint8_t direction)
{
	static const char *const directions[] = { "in", "out", "fwd" };

	sent.shown |= F(FROM) | F(TO) | F(DIRECTION);
	sent_add(FIELD_OBJECT, "policy");
	sent_add(FIELD_DIRECTION, directions[direction % 3]);
	sent_add_network(FIELD_FROM, selector->family, &selector->saddr,
			 selector->prefixlen_s);
	sent_add_network(FIELD_TO, selector->family, &selector->daddr,
			 selector->prefixlen_d);
}

static void add_state(uint32_t spi)
{
	sent.shown |= F(SPI);
	sent_add(FIELD_OBJECT, "state");
	if (spi)
		sent_add_number(FIELD_SPI, ntohl(spi));
}

void sent_read_xfrm(const struct nlmsghdr *message)
{
	const void *payload = mnl_nlmsg_get_payload(message);
	const struct xfrm_userpolicy_info *policy = payload;
	const struct xfrm_userpolicy_id *policy_id = payload;
	const struct xfrm_usersa_info *state = payload;
	const struct xfrm_usersa_id *state_id = payload;

	if (sent.has_dumped_ipsec) {
		/* This deletes the platform's, which no address of a command covers. */
		sent_start(SUBJECT_IP_XFRM, " deleteall ", F(ADDRESS));
		return;
	}
	sent_start(SUBJECT_IP_XFRM, " add update allocspi ", F(OBJECT));
	switch (message->nlmsg_type) {
	case XFRM_MSG_NEWSA:
	case XFRM_MSG_UPDSA:
	case XFRM_MSG_ALLOCSPI:
		add_state(state->id.spi);
		break;
	case XFRM_MSG_NEWPOLICY:
	case XFRM_MSG_UPDPOLICY:
		add_policy(&policy->sel, policy->dir);
		break;
	case XFRM_MSG_DELSA:
	case XFRM_MSG_GETSA:
		sent.ops = message->nlmsg_type == XFRM_MSG_GETSA ? " get "
								 : " delete ";
		add_state(state_id->spi);
		break;
	case XFRM_MSG_DELPOLICY:
	case XFRM_MSG_GETPOLICY:
		sent.ops = " delete get ";
		add_policy(&policy_id->sel, policy_id->dir);
		break;
	case XFRM_MSG_FLUSHSA:
	case XFRM_MSG_FLUSHPOLICY:
		sent_start(SUBJECT_IP_XFRM, " flush ", 0);
		break;
	case XFRM_MSG_SETDEFAULT:
		sent_start(SUBJECT_IP_XFRM, " setdefault ", 0);
		break;
	default:
		sent_start(SUBJECT_IP_XFRM, " count set getdefault ", 0);
	}
}

/* The parameters of both families start with the name and the underlying link. */
void sent_read_tunnel(unsigned long request, const char *device,
		      const void *parameters)
{
	const struct ip_tunnel_parm *tunnel = parameters;

	if (request == SIOCGETTUNNEL) {
		sent_start(SUBJECT_IP_TUNNEL, " show change ", 0);
		return;
	}
	sent_start(SUBJECT_IP_TUNNEL,
		   request == SIOCADDTUNNEL ? " add " : " change delete ",
		   F(DEV) | F(LINK));
	/* Without a name, the request goes to the device that the kernel has for the mode. */
	if (*tunnel->name)
		sent_add(FIELD_DEV,
			 request == SIOCADDTUNNEL ? tunnel->name : device);
	sent_add_interface(FIELD_LINK, (uint32_t)tunnel->link);
}

void sent_read_tuntap(const char *device)
{
	sent_start(SUBJECT_IP_TUNTAP, " add delete ", F(DEV));
	if (*device)
		sent_add(FIELD_DEV, device);
}
