#include "netd/routing/forwarding.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#include "netd/model/state.h"

#define NET "/proc/sys/net/"
#define FAMILIES 2

static const struct {
	const char *path;
	struct fact was_off;
} forwarding[FAMILIES] = {
	{ NET "ipv4/ip_forward",
	  { .kind = FACT_FORWARDING_WAS_OFF, .name = "ipv4" } },
	{ NET "ipv6/conf/all/forwarding",
	  { .kind = FACT_FORWARDING_WAS_OFF, .name = "ipv6" } },
};

static int transfer(const char *path, int mode, char *digit)
{
	int fd = open(path, mode | O_CLOEXEC), error = 0;

	if (fd < 0)
		return -errno;
	if ((mode == O_RDONLY ? read(fd, digit, 1) : write(fd, digit, 1)) < 0)
		error = -errno;
	close(fd);
	return error;
}

/* Only if it differs: a write to `all` resets each interface's own setting. */
static int set(const char *path, bool on)
{
	char digit = '0';
	int error = transfer(path, O_RDONLY, &digit);

	if (error || (digit != '0') == on)
		return error;
	digit = on ? '1' : '0';
	return transfer(path, O_WRONLY, &digit);
}

int sysctl_reflect_marks(void)
{
	static const char *const paths[] = { NET "ipv4/fwmark_reflect",
					     NET "ipv6/fwmark_reflect",
					     NET "ipv4/tcp_fwmark_accept" };
	int error = 0;

	for (size_t i = 0; !error && i < sizeof(paths) / sizeof(*paths); i++)
		error = set(paths[i], true);
	return error;
}

int sysctl_note_forwarding(void)
{
	for (size_t i = 0; i < FAMILIES; i++) {
		char digit = '0';
		int error = transfer(forwarding[i].path, O_RDONLY, &digit);

		if (error)
			return error;
		if (digit == '0')
			state_add(&forwarding[i].was_off);
	}
	return 0;
}

int sysctl_set_forwarding(void)
{
	bool wanted = facts_count(state_of_kind(FACT_REQUESTER)) > 0;

	for (size_t i = 0; i < FAMILIES; i++) {
		int error = 0;

		if (wanted || state_has(&forwarding[i].was_off))
			error = set(forwarding[i].path, wanted);
		if (error)
			return error;
		if (!wanted)
			state_remove(&forwarding[i].was_off);
	}
	return 0;
}
