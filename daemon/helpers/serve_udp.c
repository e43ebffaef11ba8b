/* The resolver's clients by UDP. */
#include <string.h>
#include <sys/socket.h>

#include "daemon/helpers/daemon.h"
#include "daemon/helpers/peers.h"
#include "daemon/helpers/serve.h"

#define BATCH 16
#define LARGEST_QUERY 1500

struct datagram {
	struct origin origin;
	struct iovec data;
	_Alignas(struct cmsghdr) char control[CMSG_SPACE(sizeof(uint32_t))];
	uint8_t bytes[LARGEST_QUERY];
};

static void send_datagram(const struct origin *origin, const uint8_t *reply,
			  size_t size)
{
	sendto(origin->fd, reply, size, 0,
	       (const struct sockaddr *)&origin->address, origin->address_size);
}

static struct claimant claimant_of(const struct origin *origin)
{
	return peers_identify(origin->fd, IPPROTO_UDP, &origin->address);
}

static struct msghdr prepare(struct datagram *datagram, int fd)
{
	datagram->origin = (struct origin){ .send = send_datagram,
					    .claimant = claimant_of,
					    .fd = fd };
	datagram->data =
		(struct iovec){ datagram->bytes, sizeof(datagram->bytes) };
	return (struct msghdr){ .msg_name = &datagram->origin.address,
				.msg_namelen = sizeof(datagram->origin.address),
				.msg_iov = &datagram->data,
				.msg_iovlen = 1,
				.msg_control = datagram->control,
				.msg_controllen = sizeof(datagram->control) };
}

static void serve_one(struct datagram *datagram, const struct mmsghdr *received)
{
	struct origin *origin = &datagram->origin;

	/* The mark is the only control message that the daemon has asked for. */
	if (received->msg_hdr.msg_controllen >= CMSG_LEN(sizeof(origin->mark)))
		memcpy(&origin->mark, datagram->control + CMSG_LEN(0),
		       sizeof(origin->mark));
	origin->address_size = received->msg_hdr.msg_namelen;
	serve_query(origin, datagram->bytes, received->msg_len);
}

void serve_datagrams(struct watch *watch, uint32_t events)
{
	static struct datagram datagrams[BATCH];
	struct mmsghdr headers[BATCH];
	int count;

	(void)events;
	for (size_t i = 0; i < BATCH; i++)
		headers[i].msg_hdr = prepare(&datagrams[i], watch->fd);
	count = recvmmsg(watch->fd, headers, BATCH, 0, NULL);
	/* A query that was sent after a command meets that command's result. */
	daemon_catch_up();
	for (int i = 0; i < count; i++)
		serve_one(&datagrams[i], &headers[i]);
}
