#include "netd/lib/netutils.h"

#include <stdio.h>

static int mark(struct netutils *daemon, int fd, const char *verb,
		const char *argument)
{
	const char *words[] = { "socket", verb, argument };
	int code = netutils_request(daemon, words, argument ? 3 : 2, fd, NULL,
				    NULL);

	return code == 200 ? 0 : -1;
}

int netutils_select_network(struct netutils *daemon, int fd,
			    unsigned int net_id)
{
	char number[16];

	snprintf(number, sizeof(number), "%u", net_id);
	return mark(daemon, fd, "select", number);
}

int netutils_protect(struct netutils *daemon, int fd)
{
	return mark(daemon, fd, "protect", NULL);
}

int netutils_pin(struct netutils *daemon, int fd)
{
	return mark(daemon, fd, "pin", NULL);
}
