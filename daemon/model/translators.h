/*
 * A FACT_TRANSLATOR gives IPv4 to an interface that has only IPv6. Its members are:
 *
 *   net_id, interface  the network, and the interface that carries the IPv6
 *   name               the translator's own interface, which is in that network too
 *   path               the NAT64 prefix, and as its gateway the translator's address
 *   value              the MTU of IPv6
 */
#ifndef DAEMON_MODEL_TRANSLATORS_H
#define DAEMON_MODEL_TRANSLATORS_H

#include "daemon/model/state.h"

/* How much longer a packet is with an IPv6 header. */
#define TRANSLATION_BYTES 20

/* The translator whose own interface this is, or NULL. */
const struct fact *translator_named(const char *name);

/*
 * Its IPv4 address is in 192.0.0.0/29 (RFC 7335), and has the same last byte as its
 * IPv6 address.
 */
struct path translator_ipv4(const struct fact *translator);
struct path translator_ipv6(const struct fact *translator);

/* The name of the network's first interface that is no translator, or NULL. */
const char *network_first_interface(uint32_t net_id);

#endif
