/*
 * The keys and values of the pinned maps, as the BPF programs and the daemon
 * share them. Pins outlive the daemon that made them: any change here, or to a
 * map's name, type or size, needs a new LAYOUT_VERSION. A new map does not, and nor
 * does a use for spare bits in which 0 means what it did.
 */
#ifndef DAEMON_KERNEL_ACCOUNTS_LAYOUT_H
#define DAEMON_KERNEL_ACCOUNTS_LAYOUT_H

#include <linux/types.h>

#define LAYOUT_VERSION "1"

enum {
	MAX_INTERFACES = 4096,
	MAX_KNOWN_LINKS = 4096,
	NEAR_LINKS = 256,
	/* About 50,000 uids are sure to fit. A chain's previous list takes places too. */
	APP_PLACES = 65536,
	APP_PROBES = 64,
	NEAR_ROWS = 8192,
	MAX_UID_ROWS = 16384,
	MAX_SPILL_ROWS = 4096,
	MAX_TAG_ROWS = 32768,
	MAX_TAG_ROWS_PER_UID = 1024,
	MAX_CLIENT_ROWS = 4096,
	MAX_SIGHTINGS = 4096,
};

enum direction {
	RX,
	TX,
};

enum counter_set {
	SET_BACKGROUND,
	SET_FOREGROUND,
};

struct amount {
	__u64 bytes;
	__u64 packets;
};

struct counters {
	struct amount way[2];
};

enum chain {
	CHAIN_DOZABLE,
	CHAIN_POWERSAVE,
	CHAIN_STANDBY,
	CHAIN_DATASAVER, /* only for the background, on metered interfaces */
	CHAIN_COUNT,
};

/*
 * A chain has two lists, a bit each. One is live; the other is where its
 * successor is built, so that a single store replaces a whole list.
 */
#define CHAIN_LISTS(chain) (3U << 2 * (chain))
#define ALLOW_LISTS                                                  \
	(CHAIN_LISTS(CHAIN_DOZABLE) | CHAIN_LISTS(CHAIN_POWERSAVE) | \
	 CHAIN_LISTS(CHAIN_DATASAVER))

/*
 * A hash map's lookup is over a hundredth of a small packet's whole cost, so the
 * usual packet finds all that it needs in arrays. Neighbouring uids stay
 * neighbours there, for the cache; this spreads what would collide.
 */
#define SCATTER(key) ((__u32)(key)*2654435769U >> 16)

/* Never 0, which marks a free place. */
#define OWNED_BY(uid) ((__u64)((uid) + 1U) << 32)
#define OWNER_OF(word) ((__u32)((word) >> 32) - 1U)

/*
 * What is set for a uid is one word: OWNED_BY(), its lists' bits and this. It is
 * at one of APP_PROBES places, before the first that has never been used.
 */
#define APP_FOREGROUND 0x100U
#define APP_SAVER_WAS_SET 0x200U /* only for uid 0, and for the daemon */
/* The step grows, or a small one would never leave a long run of uids. */
#define APP_PLACE(uid, probe) \
	(((uid) + (probe) * (SCATTER(uid) + SCATTER(probe))) % APP_PLACES)

/*
 * A link is the kernel's device, known by index. An interface is a name, which
 * outlasts its links and has a slot in `struct shared`. Rows hold the slot or,
 * while the daemon has not seen a link, its index with SLOT_UNNAMED set.
 */
#define SLOT_OTHER 0U /* what had no room under its own interface */
#define SLOT_UNNAMED 0x80000000U

/* The key of a slot, filled up with 0. */
struct link_name {
	char text[16];
};

/* So far below zero that racing charges and refunds leave it spent. */
#define QUOTA_SPENT (-(1LL << 62))

struct interface {
	struct counters total;
	__s64 quota_left;
	__u8 has_quota;
	__u8 quota_announced;
	/* By direction: offloaded TCP crosses the link in one piece. */
	__u8 unsegmented[2];
	/* For a translator: the interface that its packets count for. Otherwise 0. */
	__u16 carrier_slot;
	__u8 is_metered; /* kept up to date only while the data saver is on */
	__u8 has_plan;
	char name[16];
};

/* A data plan, as values of an interface's total bytes in both directions. */
struct plan_limits {
	__u64 close_at;
	__u64 alert_at; /* it is NO_ALERT once the daemon has been told */
};

#define NO_ALERT (~0ULL)

/* What the daemon knows of a plan, for the next daemon. No program reads it. */
struct meter_note {
	__u32 version; /* of `bytes`; a daemon passes over another one */
	__u8 bytes[4092];
};

/* How much longer a packet is once it is translated to IPv6. */
#define IPV6_EXTRA_BYTES 20

struct row_key {
	__u32 uid;
	__u32 slot;
	__u32 tag;
};

struct row {
	struct counters set[2];
};

/* The first uid and slot to come to a place keep it; the rest use `uid_rows`. */
struct near_row {
	__u64 key; /* OWNED_BY() and the slot */
	struct row row;
};

/* What tells the clients on an interface apart. */
enum lan_kind {
	LAN_NONE,
	LAN_BY_HARDWARE,
	LAN_BY_ADDRESS
};

/* A client is the 48 bits of its hardware address, or this and a hash of its IP address. */
#define CLIENT_BY_ADDRESS (1ULL << 62)
#define CLIENT_OTHER 0ULL /* those that had no room, or had sent nothing yet */

struct client_key {
	__u64 client;
	__u32 slot; /* of the interface that its packets leave by */
	__u32 spare;
};

struct client_row {
	struct counters counters;
	__u64 made_at; /* tells it from an earlier row with the same key */
};

struct lan_address {
	__u32 words[4]; /* IPv4 is mapped */
	__u32 slot;
};

/* Who has last sent from an address, and when. */
struct sighting {
	__u64 client;
	__u64 at;
};

/* Mapped by the daemon, which makes each change with one store. */
struct shared {
	__u64 namespace_cookie;
	__u32 first_app_uid;
	__u8 swapped_lists; /* both bits of each chain whose upper list is live */
	__u8 enabled_lists; /* both bits of each chain that is on */
	__u16 last_slot;
	/* Before the `links` map: index << 32 | slot, at index % NEAR_LINKS. */
	__u64 near_links[NEAR_LINKS];
	struct row other_uids; /* when even the spill rows are full */
	__u64 lost_tags; /* packets that were counted without their tag */
	struct interface interfaces[MAX_INTERFACES];
	__u64 apps[APP_PLACES];
	struct near_row near_rows[NEAR_ROWS];
};

/* One bit of each chain. */
#define LIVE_LISTS(shared) (0x55U ^ (shared)->swapped_lists)

/* Kept with a socket, inherited by accept() and freed by the kernel. */
struct socket_note {
	__u32 uid;
	__u32 tag;
	__u32 foreign; /* of another network namespace */
};

#endif
