#include "daemon/server/passed_fd.h"

#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <unistd.h>

static void on_alarm(int number)
{
	(void)number;
}

void passed_fd_init(void)
{
	struct sigaction action = { .sa_handler = on_alarm,
				    .sa_flags = SA_RESTART };

	sigaction(SIGALRM, &action, NULL);
}

/* A signal ends the wait of a lingering socket, and the close still counts. */
static void interrupt_waits(bool on)
{
	struct timeval period = { .tv_usec = on ? 1000 : 0 };

	setitimer(ITIMER_REAL, &(struct itimerval){ period, period }, NULL);
}

void passed_fd_close(int fd)
{
	interrupt_waits(true);
	close(fd);
	interrupt_waits(false);
}

static void *close_and_free(void *fd)
{
	close(*(int *)fd);
	free(fd);
	return NULL;
}

/* No signal ends the wait for a FUSE server, so a thread has to bear it. */
static void close_file(int fd)
{
	int *copy = malloc(sizeof(*copy));
	pthread_t thread;

	if (copy) {
		*copy = fd;
		if (!pthread_create(&thread, NULL, close_and_free, copy)) {
			pthread_detach(thread);
			return;
		}
	}
	free(copy);
	close(fd);
}

/* Not by fstat(), which would ask the file's server too. */
static bool is_socket(int fd)
{
	int type;
	socklen_t size = sizeof(type);

	return !getsockopt(fd, SOL_SOCKET, SO_TYPE, &type, &size);
}

ssize_t passed_fd_receive(int from, void *bytes, size_t size, int *fd)
{
	_Alignas(struct cmsghdr) char control[CMSG_SPACE(sizeof(int))];
	struct iovec data = { bytes, size };
	/* CMSG_SPACE would leave room for a second descriptor. */
	struct msghdr message = { .msg_iov = &data,
				  .msg_iovlen = 1,
				  .msg_control = control,
				  .msg_controllen = CMSG_LEN(sizeof(int)) };
	const struct cmsghdr *header;
	ssize_t got;

	/* The kernel closes the descriptors for which there is no room. */
	interrupt_waits(true);
	got = recvmsg(from, &message, MSG_CMSG_CLOEXEC);
	if (got < 0)
		got = -errno;
	interrupt_waits(false);

	*fd = -1;
	header = got > 0 ? CMSG_FIRSTHDR(&message) : NULL;
	if (header && header->cmsg_type == SCM_RIGHTS &&
	    header->cmsg_len == CMSG_LEN(sizeof(int)))
		memcpy(fd, header + 1, sizeof(int));
	if (*fd >= 0 && !is_socket(*fd)) {
		close_file(*fd);
		*fd = -1;
	}
	return got;
}
