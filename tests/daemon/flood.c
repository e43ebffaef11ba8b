/*
 * netd-flood DEVICE|- ADDRESS...: sends to port 7001 of each address until it is
 * killed: by a UDP socket that lasts, by new ones, and by new TCP connections. With
 * a device, the sockets are bound to it. Every failure to send is ignored.
 */
#include <err.h>
#include <netdb.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#define MAX_ADDRESSES 4
#define PAUSE_US 200

/* -1 while the device is not there. */
static int open_socket(const struct addrinfo *to, int type, const char *device)
{
	int fd = socket(to->ai_family, type | SOCK_NONBLOCK, 0);

	if (fd < 0)
		err(1, "socket");
	if (!strcmp(device, "-") || !setsockopt(fd, SOL_SOCKET, SO_BINDTODEVICE,
						device, strlen(device)))
		return fd;
	close(fd);
	return -1;
}

static void send_once(const struct addrinfo *to, int type, const char *device)
{
	int fd = open_socket(to, type, device);

	if (fd < 0)
		return;
	if (!connect(fd, to->ai_addr, to->ai_addrlen))
		send(fd, "?", 1, MSG_NOSIGNAL);
	close(fd);
}

int main(int argc, char **argv)
{
	struct addrinfo hints = { .ai_flags = AI_NUMERICHOST };
	struct addrinfo *to[MAX_ADDRESSES];
	int lasting[MAX_ADDRESSES], count = argc - 2;

	if (count < 1 || count > MAX_ADDRESSES)
		errx(2, "usage: netd-flood DEVICE|- ADDRESS...");
	for (int i = 0; i < count; i++) {
		if (getaddrinfo(argv[i + 2], "7001", &hints, &to[i]))
			errx(2, "%s: not an address", argv[i + 2]);
		lasting[i] = open_socket(to[i], SOCK_DGRAM, argv[1]);
	}
	for (;; usleep(PAUSE_US)) {
		for (int i = 0; i < count; i++) {
			sendto(lasting[i], "?", 1, 0, to[i]->ai_addr,
			       to[i]->ai_addrlen);
			send_once(to[i], SOCK_DGRAM, argv[1]);
			send_once(to[i], SOCK_STREAM, argv[1]);
		}
	}
}
