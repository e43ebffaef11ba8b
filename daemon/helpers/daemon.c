#include "daemon/helpers/daemon.h"

#include <err.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <unistd.h>

#include "daemon/server/loop.h"

static void (*deliver)(const struct helper_message *message);

static _Noreturn void daemon_has_gone(void)
{
	_exit(EXIT_SUCCESS);
}

void daemon_catch_up(void)
{
	struct helper_message message;
	ssize_t size;

	while ((size = recv(HELPER_MESSAGE_FD, &message, sizeof(message),
			    MSG_DONTWAIT)) == sizeof(message))
		deliver(&message);
	if (size >= 0 || errno != EAGAIN)
		daemon_has_gone();
}

static void on_message(struct watch *watch, uint32_t events)
{
	(void)watch;
	(void)events;
	daemon_catch_up();
}

void daemon_attach(void (*received)(const struct helper_message *message))
{
	static struct watch watch = { HELPER_MESSAGE_FD, on_message };
	struct rlimit limit;

	if (!getrlimit(RLIMIT_NOFILE, &limit)) {
		limit.rlim_cur = limit.rlim_max;
		setrlimit(RLIMIT_NOFILE, &limit);
	}
	deliver = received;
	if (loop_open() || loop_watch(&watch, EPOLLIN))
		errx(2, "this program is for netutilsd to start");
}

void daemon_send(const struct helper_message *message)
{
	if (send(HELPER_MESSAGE_FD, message, sizeof(*message), MSG_NOSIGNAL) <
	    0)
		daemon_has_gone();
}

static void ask(const struct helper_request *request, struct msghdr *reply)
{
	if (send(HELPER_REQUEST_FD, request, sizeof(*request), MSG_NOSIGNAL) <
		    0 ||
	    TEMP_FAILURE_RETRY(
		    recvmsg(HELPER_REQUEST_FD, reply, MSG_CMSG_CLOEXEC)) !=
		    (ssize_t)reply->msg_iov->iov_len)
		daemon_has_gone();
}

void daemon_name_service(uint32_t net_id, struct name_service *service)
{
	struct helper_request request = { .kind = REQUEST_NAME_SERVICE,
					  .net_id = net_id };
	struct iovec data = { service, sizeof(*service) };

	ask(&request, &(struct msghdr){ .msg_iov = &data, .msg_iovlen = 1 });
}

int daemon_socket(uint32_t net_id, int family, int type)
{
	_Alignas(struct cmsghdr) char control[CMSG_SPACE(sizeof(int))];
	struct helper_request request = { REQUEST_SOCKET, net_id, family,
					  type & ~(SOCK_NONBLOCK |
						   SOCK_CLOEXEC) };
	int32_t error = 0;
	struct iovec data = { &error, sizeof(error) };
	struct msghdr reply = { .msg_iov = &data,
				.msg_iovlen = 1,
				.msg_control = control,
				.msg_controllen = sizeof(control) };
	int fd = -1;

	ask(&request, &reply);
	if (reply.msg_controllen >= CMSG_LEN(sizeof(fd)))
		memcpy(&fd, control + CMSG_LEN(0), sizeof(fd));
	errno = error ? error : EMFILE;
	return fd;
}
