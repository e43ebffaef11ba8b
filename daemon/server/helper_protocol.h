/*
 * What passes between the daemon and a helper, which is a process of its own without
 * privilege. Each message is one packet on one of two sockets. The daemon trusts
 * nothing that a helper sends.
 */
#ifndef DAEMON_SERVER_HELPER_PROTOCOL_H
#define DAEMON_SERVER_HELPER_PROTOCOL_H

#include <stdint.h>

#define PROBE_PROGRAM "netutilsd-probe"
#define RESOLVER_PROGRAM "netutilsd-resolver"

/* The helper sends a `struct helper_request` here, and waits for the reply. */
#define HELPER_REQUEST_FD 3
/* Either side sends a `struct helper_message` here, at any time. */
#define HELPER_MESSAGE_FD 4
/* The resolver's listening sockets follow, as many as its argument says. */
#define HELPER_FIRST_LISTENER_FD 5
/* Each address has two sockets. This leaves seven addresses for each of 16 shared LANs. */
#define HELPER_MAX_LISTENERS 256

#define NAMES_MAX_SERVERS 8
#define NAMES_MAX_DOMAINS 6
#define NAMES_MAX_ZONES 32
#define NAMES_MAX_SUBNETS 64
#define NAMES_DOMAIN_SIZE 128
#define NAMES_MAX_ADDRESSES 32
#define HELPER_TEXT_SIZE 1024

/*
 * A query to the resolver has these bits in its mark, and the netId that may be
 * asked, or 0 for the default. No socket gets them: they are half a permission.
 */
#define QUERY_STAMP 0x80000U
#define QUERY_STAMP_MASK 0xd0000U
#define QUERY_NET_ID_MASK 0xffffU
/* The asker is not tied to that network, so its zones may send the name to another. */
#define QUERY_BY_ZONE 0x20000U

/* It has no padding, and spare bytes are 0. */
struct host_address {
	uint32_t family;
	uint32_t ifindex; /* for a link-local one */
	uint8_t bytes[16];
};

/* The names under a domain, or that one name, and the network that answers them. */
struct name_zone {
	uint32_t net_id;
	uint32_t is_one_name;
	char domain[NAMES_DOMAIN_SIZE];
};

struct name_subnet {
	uint32_t family, length;
	uint8_t bytes[16];
};

/*
 * Where a network sends the names of askers that are not tied to it. The first zone
 * that has the name decides. The reverse names of the subnets stay with the network.
 */
struct name_zones {
	uint32_t rest_net_id; /* for all other names, or 0 if they stay too */
	uint32_t count, subnet_count;
	struct name_zone list[NAMES_MAX_ZONES];
	struct name_subnet subnets[NAMES_MAX_SUBNETS];
};

/* How a network looks names up. Its bytes compare too. */
struct name_service {
	uint32_t net_id; /* 0 if there is no such network */
	uint32_t generation; /* it changes when cached answers may be wrong */
	uint32_t server_count, domain_count;
	struct host_address servers[NAMES_MAX_SERVERS];
	char domains[NAMES_MAX_DOMAINS][NAMES_DOMAIN_SIZE];
	struct name_zones zones;
};

enum helper_request_kind {
	REQUEST_NAME_SERVICE, /* the reply is a `struct name_service` */
	REQUEST_SOCKET /* the reply is an int32_t errno, or 0 with a marked socket */
};

struct helper_request {
	uint32_t kind;
	uint32_t net_id; /* 0 is the default network, or the probe's own */
	int32_t family, type;
};

enum helper_message_kind {
	/* To the resolver. */
	MESSAGE_NAMES_CHANGED,
	MESSAGE_USERS_CHANGED, /* a TCP client may now be on another network */
	MESSAGE_LOOK_UP, /* id, net_id, uid, by_zone, family, text */
	/* From the resolver, and from the probe for a login page. */
	MESSAGE_ADDRESSES, /* id, error, count, addresses */
	/* From the probe. */
	MESSAGE_VALID,
	MESSAGE_REDIRECTED, /* text is the URL */
	MESSAGE_INTERCEPTED, /* text says what came in place of the 204 */
	MESSAGE_FAILED, /* text says why */
	MESSAGE_UNANSWERED, /* the same, and no server's packet came back */
	MESSAGE_NOT_PROBED /* no server has an address of this family */
};

struct helper_message {
	uint32_t kind;
	uint32_t id, net_id;
	uint32_t uid, by_zone; /* who asks, and as QUERY_BY_ZONE */
	int32_t family, error;
	uint32_t count;
	uint32_t sent, lost, round_trip_us; /* what a probe has measured */
	union {
		char text[HELPER_TEXT_SIZE];
		struct host_address addresses[NAMES_MAX_ADDRESSES];
	};
};

#endif
