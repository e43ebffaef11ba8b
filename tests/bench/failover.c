/*
 * failover NEAR FAR LINK ADDRESS SOURCE: sets the link down in the namespace FAR, and
 * sends datagrams from NEAR to the address there until one arrives from SOURCE. Prints
 * the microseconds that this took.
 */
#include <arpa/inet.h>
#include <err.h>
#include <fcntl.h>
#include <net/if.h>
#include <sched.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <time.h>
#include <unistd.h>

#define PAUSE_US 20
#define LIMIT_US 5000000

static long now_us(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000000L + now.tv_nsec / 1000;
}

static int socket_in(const char *namespace)
{
	int fd = open(namespace, O_RDONLY);

	if (fd < 0 || setns(fd, CLONE_NEWNET))
		err(1, "%s", namespace);
	return socket(AF_INET, SOCK_DGRAM | SOCK_NONBLOCK, 0);
}

static bool arrives_from(int near, int far, const struct sockaddr_in *to,
			 const char *source)
{
	struct sockaddr_in from = { 0 };
	socklen_t size = sizeof(from);
	char byte;

	sendto(near, "?", 1, 0, (const struct sockaddr *)to, sizeof(*to));
	return recvfrom(far, &byte, 1, 0, (struct sockaddr *)&from, &size) ==
		       1 &&
	       !strcmp(inet_ntoa(from.sin_addr), source);
}

static void set_down(int far, const char *link)
{
	struct ifreq request = { 0 };

	snprintf(request.ifr_name, sizeof(request.ifr_name), "%s", link);
	request.ifr_flags = IFF_NOARP;
	if (ioctl(far, SIOCSIFFLAGS, &request))
		err(1, "%s", link);
}

int main(int argc, char **argv)
{
	struct sockaddr_in to = { .sin_family = AF_INET,
				  .sin_port = htons(7001) };
	int near, far;
	long start;

	if (argc != 6 || inet_pton(AF_INET, argv[4], &to.sin_addr) != 1)
		errx(2, "usage: failover NEAR FAR LINK ADDRESS SOURCE");
	near = socket_in(argv[1]);
	far = socket_in(argv[2]);
	if (bind(far, (struct sockaddr *)&to, sizeof(to)))
		err(1, "bind");
	if (arrives_from(near, far, &to, argv[5]))
		errx(1, "the next uplink is in use already");
	start = now_us();
	set_down(far, argv[3]);
	for (; !arrives_from(near, far, &to, argv[5]); usleep(PAUSE_US))
		if (now_us() - start > LIMIT_US)
			errx(1, "there was no failover");
	printf("%ld\n", now_us() - start);
	return 0;
}
