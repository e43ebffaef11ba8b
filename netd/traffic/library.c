/* libnetutils' calls for tags. */
#include <stdio.h>

#include "netd/lib/netutils.h"

static int ask(struct netutils *daemon, int fd, const char *const *words,
	       size_t count)
{
	int code = netutils_request(daemon, words, count, fd, NULL, NULL);

	return code == 200 ? 0 : -1;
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
