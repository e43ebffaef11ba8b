#include <arpa/inet.h>
#include <errno.h>
#include <fcntl.h>
#include <grp.h>
#include <pwd.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include "daemon/kernel/kernel.h"
#include "daemon/linux/linux.h"
#include "daemon/server/log.h"

/* The last byte of the addresses that its own errors come from (RFC 7600). */
#define ERROR_SOURCE 8
/* The directive for its number of threads, which its filter of system calls does not let it start. */
#define WORKERS "workers"

static const char *find_program(void)
{
	static const char *const paths[] = { "/usr/local/sbin/tayga",
					     "/usr/sbin/tayga",
					     "/usr/bin/tayga", "/sbin/tayga",
					     NULL };

	for (const char *const *path = paths; *path; path++)
		if (!access(*path, X_OK))
			return *path;
	return NULL;
}

bool tayga_is_installed(void)
{
	return find_program() != NULL;
}

static bool file_contains(int fd, const void *wanted, size_t size)
{
	struct stat status;
	size_t length = fstat(fd, &status) ? 0 : (size_t)status.st_size;
	void *bytes = mmap(NULL, length, PROT_READ, MAP_PRIVATE, fd, 0);
	bool is_found;

	if (bytes == MAP_FAILED)
		return false;
	is_found = memmem(bytes, length, wanted, size) != NULL;
	munmap(bytes, length);
	return is_found;
}

/*
 * The directive came with the queues, after 0.9.6. No option of tayga's tells of either,
 * so this looks for the word in the program.
 */
bool tayga_is_multi_queue(void)
{
	const char *program = find_program();
	int fd = program ? open(program, O_RDONLY | O_CLOEXEC) : -1;
	bool is_found;

	if (fd < 0)
		return false;
	is_found = file_contains(fd, WORKERS, sizeof(WORKERS));
	close(fd);
	return is_found;
}

static const char *show(int family, const uint8_t *address,
			char text[INET6_ADDRSTRLEN])
{
	return inet_ntop(family, address, text, INET6_ADDRSTRLEN);
}

static int write_settings(int fd, const struct translator *translator)
{
	struct translator itself = *translator;
	char shown[5][INET6_ADDRSTRLEN];

	itself.ipv4[3] = itself.ipv6[15] = ERROR_SOURCE;
	return dprintf(
		fd,
		"tun-device %s\nipv4-addr %s\nipv6-addr %s\nmap %s %s\nprefix %s/%u\n%s",
		translator->name, show(AF_INET, itself.ipv4, shown[0]),
		show(AF_INET6, itself.ipv6, shown[1]),
		show(AF_INET, translator->ipv4, shown[2]),
		show(AF_INET6, translator->ipv6, shown[3]),
		show(AF_INET6, translator->prefix.destination, shown[4]),
		translator->prefix.prefix_length,
		tayga_is_multi_queue() ? WORKERS " 0\n" : "");
}

/* Returns a descriptor that can only read them, or a negative errno. */
static int make_settings(const struct translator *translator)
{
	int writer = memfd_create("tayga.conf", MFD_CLOEXEC), reader = -1;
	char path[32];

	if (writer < 0)
		return -errno;
	snprintf(path, sizeof(path), "/proc/self/fd/%d", writer);
	if (write_settings(writer, translator) >= 0)
		reader = open(path, O_RDONLY | O_CLOEXEC);
	if (reader < 0)
		reader = -errno;
	close(writer);
	return reader;
}

/* It changes its user before it reads the first packet. -d keeps it in the foreground. */
int tayga_spawn(const struct account *user, const struct translator *translator,
		int *output, pid_t *pid)
{
	const char *words[] = {
		find_program(), "-d", "-c", "/proc/self/fd/3", "-u", NULL,
		"-g",		NULL, NULL
	};
	const struct passwd *user_entry = getpwuid(user->uid);
	const struct group *group_entry = getgrgid(user->gid);
	int settings, error;

	if (!words[0])
		return -ENOENT;
	if (geteuid()) {
		words[4] = NULL;
	} else if (user_entry && group_entry) {
		words[5] = user_entry->pw_name;
		words[7] = group_entry->gr_name;
	} else {
		log_limited(
			"tayga needs a user and a group that have names; give --run-helpers-as");
		return -EINVAL;
	}
	settings = make_settings(translator);
	if (settings < 0)
		return settings;
	error = spawn_tayga(words, settings, output, pid);
	close(settings);
	return error;
}
