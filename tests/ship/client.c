/* A user's program, which knows only the installed header. */
#include <errno.h>
#include <netutils.h>
#include <stdio.h>
#include <string.h>

int main(void)
{
	struct netutils *daemon = netutils_open(NULL, NETUTILS_APPS);

	if (!daemon) {
		printf("no daemon: %s\n", strerror(errno));
		return 1;
	}
	puts("connected");
	netutils_close(daemon);
	return 0;
}
