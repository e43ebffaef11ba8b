/* netutilsd-resolver COUNT: answers DNS on that many sockets, and the daemon's lookups. */
#include <err.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "daemon/helpers/confined.h"
#include "daemon/helpers/daemon.h"
#include "daemon/helpers/peers.h"
#include "daemon/helpers/search.h"
#include "daemon/helpers/serve.h"

static void on_message(const struct helper_message *message)
{
	if (message->kind == MESSAGE_LOOK_UP) {
		search_start(message, daemon_send);
	} else if (message->kind == MESSAGE_USERS_CHANGED) {
		serve_close_connections();
		upstream_fail_all();
	} else {
		networks_doubt();
	}
}

/* The sockets come in pairs: UDP, and then TCP. */
int main(int argc, char **argv)
{
	static struct watch listeners[HELPER_MAX_LISTENERS];
	uint64_t count;

	if (argc != 2 || !number_parse(argv[1], strlen(argv[1]), 10,
				       HELPER_MAX_LISTENERS, &count))
		errx(2, "this program is for netutilsd to start");
	daemon_attach(on_message);
	for (size_t i = 0; i < count; i++) {
		listeners[i].fd = HELPER_FIRST_LISTENER_FD + (int)i;
		listeners[i].ready = i % 2 ? serve_connection : serve_datagrams;
		if (loop_watch(&listeners[i], EPOLLIN))
			err(EXIT_FAILURE, "cannot watch a socket");
	}
	if (count)
		peers_open(HELPER_FIRST_LISTENER_FD);
	become_confined(CONFINED_RESOLVER);
	while (!loop_turn(true))
		continue;
	return EXIT_FAILURE;
}
