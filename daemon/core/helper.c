#include "daemon/core/helper.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "daemon/kernel/fwmark.h"
#include "daemon/model/names.h"
#include "daemon/model/networks.h"
#include "daemon/model/reach.h"

void helper_stop(struct helper *helper)
{
	if (!helper->pid)
		return;
	loop_unwatch(&helper->requests);
	loop_unwatch(&helper->messages);
	close(helper->requests.fd);
	close(helper->messages.fd);
	spawn_end(helper->pid);
	helper->pid = 0;
}

static void give_up(struct helper *helper)
{
	helper_stop(helper);
	helper->ended(helper);
}

/* Returns the socket, or a negative errno. */
static int make_socket(const struct helper *helper, uint32_t net_id, int family,
		       int type)
{
	const struct model *model = &helper->daemon->model;
	const struct fact *network = network_find(model, net_id);
	uint32_t mark = net_id | MARK_PROTECTED | PERMISSION_SYSTEM;

	/* Programs' queries for the default network go where their traffic does, also into the host's tunnel. */
	if (helper->only_net_id || net_id != network_default(model) ||
	    !network || network->permission || !has_host_tunnel(model))
		mark |= MARK_EXPLICIT;
	if ((family != AF_INET && family != AF_INET6) ||
	    (type != SOCK_DGRAM && type != SOCK_STREAM))
		return -EINVAL;
	return network ? socket_make(family, type, mark) : -ENONET;
}

static bool send_socket(int to, int fd)
{
	_Alignas(struct cmsghdr) char control[CMSG_SPACE(sizeof(fd))] = { 0 };
	struct cmsghdr header = { .cmsg_len = CMSG_LEN(sizeof(fd)),
				  .cmsg_level = SOL_SOCKET,
				  .cmsg_type = SCM_RIGHTS };
	int32_t error = fd < 0 ? -fd : 0;
	struct iovec data = { &error, sizeof(error) };
	struct msghdr message = { .msg_iov = &data, .msg_iovlen = 1 };
	bool sent;

	if (fd >= 0) {
		memcpy(control, &header, sizeof(header));
		memcpy(control + CMSG_LEN(0), &fd, sizeof(fd));
		message.msg_control = control;
		message.msg_controllen = sizeof(control);
	}
	sent = sendmsg(to, &message, MSG_DONTWAIT | MSG_NOSIGNAL) > 0;
	if (fd >= 0)
		close(fd);
	return sent;
}

static bool answer(struct helper *helper, const struct helper_request *request)
{
	const struct model *model = &helper->daemon->model;
	uint32_t net_id = helper->only_net_id;
	struct name_service service;

	if (!net_id)
		net_id = request->net_id ? request->net_id
					 : network_default(model);
	if (request->kind == REQUEST_SOCKET)
		return send_socket(helper->requests.fd,
				   make_socket(helper, net_id, request->family,
					       request->type));
	names_of(model, net_id, &service);
	helper->knows_names = true;
	return send(helper->requests.fd, &service, sizeof(service),
		    MSG_DONTWAIT | MSG_NOSIGNAL) > 0;
}

/* The end of a helper shows on its other socket, after its last message. */
static void on_request(struct watch *watch, uint32_t events)
{
	struct helper *helper = CONTAINER_OF(watch, struct helper, requests);
	struct helper_request request;
	ssize_t size = recv(watch->fd, &request, sizeof(request), MSG_DONTWAIT);

	if (size <= 0 && events & EPOLLHUP)
		loop_unwatch(watch);
	else if (size >= 0 &&
		 (size != sizeof(request) || !answer(helper, &request)))
		give_up(helper);
}

static void on_message(struct watch *watch, uint32_t events)
{
	struct helper *helper = CONTAINER_OF(watch, struct helper, messages);
	struct helper_message message;
	ssize_t size = recv(watch->fd, &message, sizeof(message), MSG_DONTWAIT);

	(void)events;
	if (size == sizeof(message)) {
		message.text[sizeof(message.text) - 1] = '\0';
		helper->received(helper, &message);
	} else if (size >= 0 || errno != EAGAIN) {
		give_up(helper);
	}
}

int helper_send(const struct helper *helper,
		const struct helper_message *message)
{
	if (send(helper->messages.fd, message, sizeof(*message),
		 MSG_DONTWAIT | MSG_NOSIGNAL) < 0)
		return -errno;
	return 0;
}

static int make_pair(struct watch *ours, int *theirs)
{
	int fds[2] = { -1, -1 };
	int error = socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, fds)
			    ? -errno
			    : 0;

	ours->fd = fds[0];
	*theirs = fds[1];
	return error ? error : loop_watch(ours, EPOLLIN);
}

static void close_pair(struct watch *ours, int theirs, bool both)
{
	if (theirs < 0)
		return;
	close(theirs);
	if (!both)
		return;
	loop_unwatch(ours);
	close(ours->fd);
}

int helper_start(struct helper *helper, const char *program,
		 const char *argument, const int *listeners, size_t count)
{
	int fds[2 + HELPER_MAX_LISTENERS] = { -1, -1 }, error;

	for (size_t i = 0; i < count; i++)
		fds[2 + i] = listeners[i];
	helper->knows_names = false;
	helper->requests.ready = on_request;
	helper->messages.ready = on_message;
	error = make_pair(&helper->requests, &fds[0]);
	if (!error)
		error = make_pair(&helper->messages, &fds[1]);
	if (!error)
		error = spawn(&helper->daemon->config->helpers, program,
			      argument, fds, 2 + count, &helper->pid);
	close_pair(&helper->requests, fds[0], error);
	close_pair(&helper->messages, fds[1], error);
	if (error)
		helper->pid = 0;
	return error;
}
