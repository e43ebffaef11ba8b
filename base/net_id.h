/* The ids of networks, and the words by which netd names them. */
#ifndef BASE_NET_ID_H
#define BASE_NET_ID_H

#include <stdbool.h>
#include <stdint.h>

#define NET_ID_UNSET 0
/* netd keeps the ids from 1 to this for OEM networks. */
#define NET_ID_LAST_OEM 50
#define NET_ID_LOCAL 99
#define NET_ID_FIRST_PLATFORM 100
#define NET_ID_MAX 65535
#define NET_ID_INVALID UINT32_MAX

struct net_id_word {
	uint32_t id;
	const char *form; /* "local", "oem", "handle" or "number" */
	/* False for a leading zero: netd reads oem010 as oem8, and 0x64 as 100. */
	bool is_plain_decimal;
};

/* Reads `local`, oemN, handleH or a number. netd reads junk as 0; this fails. */
bool net_id_read(const char *word, struct net_id_word *result);

/* The word's id, or NET_ID_INVALID. */
uint32_t net_id_parse(const char *word);

#endif
