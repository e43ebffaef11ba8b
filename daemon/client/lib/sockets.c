/* The calls that are about a program's own sockets. */
#include "daemon/client/lib/netutils.h"

#include <stdio.h>

static int ask(struct netutils *daemon, int fd, const char *const *words,
	       size_t count)
{
	int code = netutils_request(daemon, words, count, fd, NULL, NULL);

	return code == 200 ? 0 : -1;
}

int netutils_select_network(struct netutils *daemon, int fd,
			    unsigned int net_id)
{
	char number[16];
	const char *words[] = { "socket", "select", number };

	snprintf(number, sizeof(number), "%u", net_id);
	return ask(daemon, fd, words, 3);
}

int netutils_select_process_network(struct netutils *daemon,
				    unsigned int net_id)
{
	char number[16];
	const char *words[] = { "process", "select", number };

	snprintf(number, sizeof(number), "%u", net_id);
	return ask(daemon, -1, words, 3);
}

int netutils_protect(struct netutils *daemon, int fd)
{
	const char *words[] = { "socket", "protect" };

	return ask(daemon, fd, words, 2);
}

int netutils_pin(struct netutils *daemon, int fd)
{
	const char *words[] = { "socket", "pin" };

	return ask(daemon, fd, words, 2);
}

int netutils_tag(struct netutils *daemon, int fd, uint32_t tag, uid_t uid)
{
	char tag_word[16], uid_word[16];
	const char *words[] = { "traffic", "tag", tag_word, uid_word };

	snprintf(tag_word, sizeof(tag_word), "%u", tag);
	snprintf(uid_word, sizeof(uid_word), "%u", uid);
	return ask(daemon, fd, words, uid == NETUTILS_OWN_UID ? 3 : 4);
}

int netutils_untag(struct netutils *daemon, int fd)
{
	const char *words[] = { "traffic", "untag" };

	return ask(daemon, fd, words, 2);
}
