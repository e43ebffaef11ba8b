/* What ip link's settings and the words of its kinds share. */
#ifndef POLICY_IP_LINK_H
#define POLICY_IP_LINK_H

#include "policy/ip/ip.h"

/* Of ip's 1024 bytes, what the name and link, which it adds last, leave. */
#define LINK_MESSAGE_BYTES 960
#define LINK_ATTRIBUTE_BYTES 36 /* the longest hardware address */

/* Reads the kind after `type`, and all later words: they are the kind's. */
bool ip_link_read_kind(struct ip_reader *ip);

/* Reads the words after `type can`. */
bool ip_link_read_can(struct ip_reader *ip);

#endif
