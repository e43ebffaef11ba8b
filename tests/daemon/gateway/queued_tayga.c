/*
 * Stands in for a tayga after 0.9.6, which Debian 12 lacks. It starts as that one does:
 * it opens a device with queues, and needs threads unless its settings ask for none.
 * It translates nothing.
 */
#include <err.h>
#include <fcntl.h>
#include <net/if.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <linux/if_tun.h>

int main(int argc, char **argv)
{
	struct ifreq request = { .ifr_flags = IFF_TUN | IFF_MULTI_QUEUE };
	FILE *settings = argc > 3 ? fopen(argv[3], "r") : NULL;
	char line[256], name[32], value[IF_NAMESIZE];
	bool needs_threads = true;
	int fd = open("/dev/net/tun", O_RDWR);

	while (settings && fgets(line, sizeof(line), settings)) {
		if (sscanf(line, "%31s %15s", name, value) != 2)
			continue;
		if (!strcmp(name, "tun-device"))
			memcpy(request.ifr_name, value, sizeof(value));
		if (!strcmp(name, "workers"))
			needs_threads = strcmp(value, "0") != 0;
	}
	if (needs_threads)
		errx(1, "cannot start threads");
	if (ioctl(fd, TUNSETIFF, &request))
		err(1, "cannot open %s", request.ifr_name);
	while (read(fd, line, sizeof(line)) >= 0)
		continue;
	return 1;
}
