/* What the daemon fixes in a translator's BPF program before it loads it. */
#ifndef DAEMON_LINUX_TRANSLATOR_SETTINGS_H
#define DAEMON_LINUX_TRANSLATOR_SETTINGS_H

#include <linux/types.h>

/* Addresses are as they stand in a packet. */
struct translation_settings {
	__u32 prefix[4];
	__u32 prefix_length;
	__u32 ipv6[4];
	__u32 ipv4;
};

#endif
