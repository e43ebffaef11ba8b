#include "companion/audit/nftables.h"

#include <errno.h>
#include <sys/socket.h>
#include <unistd.h>

#include <linux/netfilter/nf_tables.h>
#include <linux/netfilter/nfnetlink.h>
#include <linux/netlink.h>

/* The head of the first reply tells, so the rest is left unread. */
static int ask(int fd, unsigned char family)
{
	struct {
		struct nlmsghdr header;
		struct nfgenmsg body;
	} request = {
		{ .nlmsg_len = sizeof(request),
		  .nlmsg_type = NFNL_SUBSYS_NFTABLES << 8 | NFT_MSG_GETCHAIN,
		  .nlmsg_flags = NLM_F_REQUEST | NLM_F_DUMP },
		{ .nfgen_family = family, .version = NFNETLINK_V0 },
	};
	struct {
		struct nlmsghdr header;
		int error;
	} reply = { 0 };

	if (send(fd, &request, sizeof(request), 0) < 0 ||
	    recv(fd, &reply, sizeof(reply), 0) < 0)
		return -1;
	if (reply.header.nlmsg_type != NLMSG_DONE &&
	    reply.header.nlmsg_type != NLMSG_ERROR)
		return 1;
	errno = -reply.error;
	/* EINVAL: netfilter has no such subsystem. */
	return errno == 0 || errno == EINVAL || errno == EOPNOTSUPP ? 0 : -1;
}

int nftables_in_use(unsigned char family)
{
	int fd = socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC, NETLINK_NETFILTER);
	int answer, error;

	if (fd < 0)
		return errno == EPROTONOSUPPORT ? 0 : -1;
	answer = ask(fd, family);
	error = errno;
	close(fd);
	errno = error;
	return answer;
}
