/* The kinds of link after `type`, and their words. */
#include <string.h>

#include "policy/ip/link.h"
#include "policy/vocabulary.h"

enum {
	VLAN = IP_OWN_ID,
	RMNET,
	WWAN,
	VTI,
	XFRM,
	CAN,
	DEVICE,
	QOS_MAP
};

/* ip makes the path of a plug-in from the kind, so only these may pass. */
const struct keyword ip_link_kinds[] = {
	{ "dummy", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "ifb", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "vlan", EXACT, 0, FIELD_NONE, VLAN },
	{ "rmnet", EXACT, 0, FIELD_NONE, RMNET },
	{ "wwan", EXACT, 0, FIELD_NONE, WWAN },
	{ "vti", EXACT, 0, FIELD_NONE, VTI },
	{ "vti6", EXACT, 0, FIELD_NONE, VTI },
	{ "xfrm", EXACT, 0, FIELD_NONE, XFRM },
	{ "can", EXACT, 0, FIELD_NONE, CAN },
	{ "", 0, 0, 0, 0 }
};

static const struct keyword vlan_words[] = {
	{ "protocol", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "id", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "reorder_hdr", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "gvrp", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "mvrp", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "loose_binding", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "bridge_binding", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "ingress-qos-map", PREFIX, 0, FIELD_NONE, QOS_MAP },
	{ "egress-qos-map", PREFIX, 0, FIELD_NONE, QOS_MAP },
	{ "", 0, 0, 0, 0 }
};

static const struct keyword rmnet_words[] = {
	{ "mux_id", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "ingress-deaggregation", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "ingress-commands", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "ingress-mapv4-checksum", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "egress-mapv4-checksum", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "ingress-mapv5-checksum", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "egress-mapv5-checksum", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "", 0, 0, 0, 0 }
};

static const struct keyword wwan_words[] = {
	{ "linkid", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "", 0, 0, 0, 0 },
};

static const struct keyword vti_words[] = {
	{ "key", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "ikey", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "okey", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "remote", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "local", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "dev", PREFIX, 1, FIELD_NONE, DEVICE },
	{ "fwmark", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "", 0, 0, 0, 0 }
};

static const struct keyword xfrm_words[] = {
	{ "dev", PREFIX, 1, FIELD_NONE, DEVICE },
	{ "if_id", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "external", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "", 0, 0, 0, 0 }
};

static const struct keyword *kind_keyword(struct ip_reader *ip,
					  const struct keyword *kind)
{
	switch (kind->id) {
	case VLAN:
		return ip_keyword(ip, vlan_words);
	case RMNET:
		return ip_keyword(ip, rmnet_words);
	case WWAN:
		return ip_keyword(ip, wwan_words);
	case VTI:
		return ip_keyword(ip, vti_words);
	case XFRM:
		return ip_keyword(ip, xfrm_words);
	default:
		return NULL;
	}
}

bool ip_link_read_kind(struct ip_reader *ip)
{
	const struct keyword *kind = ip_keyword(ip, ip_link_kinds);

	if (!kind)
		return ip_next(ip) &&
		       ip_fail(ip,
			       "is not a kind of link that the wrapper knows, and may load a plug-in");
	request_add(ip->words.request, FIELD_KIND, kind->name, ip_at(ip));
	if (kind->id == CAN)
		return ip_link_read_can(ip);
	while (ip_more(ip)) {
		const struct keyword *keyword = kind_keyword(ip, kind);

		if (!keyword)
			return ip_unknown(ip);
		if (!ip_values(ip, keyword) ||
		    !ip_reserve(ip, LINK_ATTRIBUTE_BYTES, LINK_MESSAGE_BYTES))
			return false;
		if (keyword->id == DEVICE)
			request_add(ip->words.request, FIELD_LINK, ip_word(ip),
				    ip_at(ip));
		else
			ip_add_option(ip, keyword);
		while (keyword->id == QOS_MAP && ip_more(ip) &&
		       strchr(reader_peek(&ip->words), ':'))
			ip->words.next++;
	}
	return true;
}
