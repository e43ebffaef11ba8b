/* The URLs that the daemon probes, and shows as login pages. */
#ifndef BASE_WEB_ADDRESS_H
#define BASE_WEB_ADDRESS_H

#include <stdbool.h>
#include <string.h>

/* It starts with http:// or https:// and a host, and is printable, without spaces. */
static inline bool is_web_address(const char *url)
{
	const char *host = strstr(url, "://");

	if (strncmp(url, "http://", 7) != 0 && strncmp(url, "https://", 8) != 0)
		return false;
	for (const char *c = url; *c; c++)
		if (*c <= ' ' || *c > '~')
			return false;
	return strcspn(host + 3, "/?#:") > 0;
}

#endif
