#include "daemon/server/server.h"

#include <errno.h>
#include <libgen.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include "daemon/client/protocol/wire.h"
#include "daemon/server/client.h"
#include "daemon/server/log.h"
#include "daemon/server/loop.h"
#include "daemon/server/passed_fd.h"
#include "daemon/server/trust.h"

/* Four kinds of client, each with a passed socket, and some for the daemon. */
#define DESCRIPTORS_NEEDED (4 * 2 * CLIENTS_OF_A_KIND + 512)
#define PAUSE_MS 100

struct listener {
	struct watch watch;
	struct sockaddr_un address;
	bool bound;
};

static struct listener control, apps;

static void resume_accepting(struct timer *timer)
{
	(void)timer;
	loop_watch(&control.watch, EPOLLIN);
	loop_watch(&apps.watch, EPOLLIN);
}

static bool identify(int fd, struct peer *peer)
{
	char context[4096] = "";
	struct ucred credentials;
	socklen_t size = sizeof(credentials);

	if (getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &credentials, &size))
		return false;
	size = sizeof(context) - 1;
	if (getsockopt(fd, SOL_SOCKET, SO_PEERSEC, context, &size) &&
	    errno != ENOPROTOOPT)
		return false;
	peer->pid = credentials.pid;
	trust_identify(peer, credentials.uid, context);
	return true;
}

static void on_connection(struct watch *watch, uint32_t events)
{
	static struct timer pause = { .expired = resume_accepting };
	struct peer peer = { .control = watch == &control.watch };
	int fd = accept4(watch->fd, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);

	(void)events;
	if (fd >= 0 && identify(fd, &peer)) {
		client_add(fd, &peer);
	} else if (fd >= 0) {
		log_limited("cannot identify a peer: %s", strerror(errno));
		passed_fd_close(fd);
	} else if (errno != EAGAIN && errno != ECONNABORTED) {
		log_limited("cannot accept a client: %s", strerror(errno));
		loop_watch(watch, 0);
		timer_start(&pause, PAUSE_MS);
	}
}

static bool set_address(struct listener *listener, const char *path,
			const char *suffix)
{
	struct sockaddr_un *address = &listener->address;

	address->sun_family = AF_UNIX;
	if (*path &&
	    snprintf(address->sun_path, sizeof(address->sun_path), "%s%s", path,
		     suffix) < (int)sizeof(address->sun_path))
		return true;
	log_line("%s%s: a socket's path has 1 to %zu bytes", path, suffix,
		 sizeof(address->sun_path) - 1);
	return false;
}

/* Only the socket of a daemon that has died may be replaced. */
static bool is_free(const struct listener *listener)
{
	const char *path = listener->address.sun_path;
	struct stat status;
	bool dead;
	int fd;

	if (lstat(path, &status))
		return true;
	if (!S_ISSOCK(status.st_mode)) {
		log_line("%s: is there already, and is not a socket", path);
		return false;
	}
	fd = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	dead = fd >= 0 &&
	       connect(fd, (const struct sockaddr *)&listener->address,
		       sizeof(listener->address)) &&
	       errno == ECONNREFUSED;
	if (fd >= 0)
		close(fd);
	if (!dead)
		log_line("%s: another daemon is listening there", path);
	return dead;
}

bool server_check(const char *path)
{
	return set_address(&control, path, "") &&
	       set_address(&apps, path, WIRE_APPS_SUFFIX) &&
	       is_free(&control) && is_free(&apps);
}

static bool listen_on(struct listener *listener, mode_t mode, gid_t group)
{
	const char *path = listener->address.sun_path;
	int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	mode_t mask = umask(~mode & 0777);

	listener->watch = (struct watch){ fd, on_connection };
	unlink(path);
	listener->bound =
		fd >= 0 && !bind(fd, (struct sockaddr *)&listener->address,
				 sizeof(listener->address));
	umask(mask);
	/* No one can connect before listen(), so the group is set in time. */
	if (listener->bound && !lchown(path, (uid_t)-1, group) &&
	    !listen(fd, SOMAXCONN) && !loop_watch(&listener->watch, EPOLLIN))
		return true;
	log_line("%s: cannot listen: %s", path, strerror(errno));
	return false;
}

static void raise_descriptor_limit(void)
{
	struct rlimit limit;

	if (getrlimit(RLIMIT_NOFILE, &limit) ||
	    limit.rlim_cur >= DESCRIPTORS_NEEDED)
		return;
	limit.rlim_cur = limit.rlim_max;
	if (setrlimit(RLIMIT_NOFILE, &limit) ||
	    limit.rlim_cur < DESCRIPTORS_NEEDED)
		log_line("with fewer than %d descriptors, clients can "
			 "crowd each other out",
			 DESCRIPTORS_NEEDED);
}

bool server_open(const char *path, gid_t group)
{
	struct sockaddr_un folder;

	if (!server_check(path))
		return false;
	folder = control.address;
	/* If this fails, bind() says why. */
	mkdir(dirname(folder.sun_path), 0755);
	raise_descriptor_limit();
	passed_fd_init();
	/* The control socket is last: once it is there, all is ready. */
	return listen_on(&apps, 0666, (gid_t)-1) &&
	       listen_on(&control, 0660, group);
}

void server_close(void)
{
	clients_close();
	if (control.bound)
		unlink(control.address.sun_path);
	if (apps.bound)
		unlink(apps.address.sun_path);
}
