/*
 * listener log PATH: prints each datagram as a line, as a syslog daemon.
 * listener netd PATH STEP...: takes one client, prints its request with `|` for
 * NUL, then does each step: `pause`, `hold` (until the client leaves), `flood`
 * (broadcasts, until then), or else sends the text, with NUL for `|`.
 * The socket appears at PATH once it is ready.
 */
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

static char bytes[16384];

static void swap(char *text, size_t size, char from, char to)
{
	for (size_t i = 0; i < size; i++)
		if (text[i] == from)
			text[i] = to;
}

static void print(int fd)
{
	ssize_t got = read(fd, bytes, sizeof(bytes));

	if (got <= 0)
		_exit(1);
	swap(bytes, (size_t)got, '\0', '|');
	printf("%.*s\n", (int)got, bytes);
	fflush(stdout);
}

static void play(int client, char *step)
{
	static const char news[] = "600 Iface linkstate oem0 up";
	size_t size = strlen(step);

	if (strcmp(step, "pause") == 0) {
		usleep(50000);
	} else if (strcmp(step, "hold") == 0) {
		recv(client, bytes, 1, 0);
	} else if (strcmp(step, "flood") == 0) {
		while (send(client, news, sizeof(news), MSG_NOSIGNAL) > 0)
			usleep(20000);
	} else {
		swap(step, size, '|', '\0');
		send(client, step, size, MSG_NOSIGNAL);
	}
}

int main(int argc, char **argv)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	int netd = argc > 2 && strcmp(argv[1], "netd") == 0;
	int fd = socket(AF_UNIX, netd ? SOCK_STREAM : SOCK_DGRAM, 0);

	if (argc < 3)
		return 2;
	alarm(120);
	snprintf(address.sun_path, sizeof(address.sun_path), "%s.new", argv[2]);
	if (bind(fd, (struct sockaddr *)&address, sizeof(address)) ||
	    (netd && listen(fd, 1)) || rename(address.sun_path, argv[2])) {
		perror(argv[2]);
		return 1;
	}
	if (!netd)
		for (;;)
			print(fd);
	fd = accept(fd, NULL, NULL);
	unlink(argv[2]);
	print(fd);
	for (int i = 3; i < argc; i++)
		play(fd, argv[i]);
	return 0;
}
