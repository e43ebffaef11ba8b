/* IP addresses and prefixes, from ip's many spellings to one. */
#ifndef POLICY_IP_PREFIX_H
#define POLICY_IP_PREFIX_H

#include "policy/ip/ip.h"

struct ip_prefix {
	enum ip_family family; /* none for `default`, `all` and `any` */
	unsigned int length;
	uint8_t bytes[16];
	size_t word;
};

enum ip_prefix_form {
	IP_AS_ADDRESS, /* 192.0.2.1/24 */
	IP_AS_NETWORK, /* 192.0.2.0/24, or `default` at length 0 */
	IP_AS_HOST /* 192.0.2.1, with a length only if it is not the whole */
};

/* Parses the word last read, or fails the request. */
bool ip_prefix_parse(struct ip_reader *ip, struct ip_prefix *prefix);

/* As above, and the command's family becomes the prefix's if it has none. */
bool ip_prefix_parse_family(struct ip_reader *ip, struct ip_prefix *prefix);

/* Whether its network is all zeros. */
bool ip_prefix_is_zero(const struct ip_prefix *prefix);

/* IPv6 is written in lower case, with `::` where RFC 5952 puts it. */
void ip_prefix_add(struct ip_reader *ip, enum field field,
		   const struct ip_prefix *prefix, enum ip_prefix_form form);

#endif
