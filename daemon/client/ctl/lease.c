/*
 * netutilsctl lease INTERFACE CLIENT [DOMAINS [SERVER]...]: what the hooks of DHCP
 * clients call. It writes a file for daemon/linux/leases.c, and needs no daemon.
 */
#include <err.h>
#include <errno.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/interface_name.h"
#include "daemon/client/ctl/ctl.h"
#include "daemon/client/protocol/wire.h"

#define FIRST_SERVER 4

/* The words come from the network, and must not start a line of their own. */
static void print_line(FILE *to, const char *keyword, const char *words)
{
	fprintf(to, "%s ", keyword);
	for (const char *c = words; *c; c++)
		fputc(*c > ' ' && *c <= '~' && *c != ',' ? *c : ' ', to);
	fputc('\n', to);
}

static bool write_lease(char *temporary, int argc, char **argv)
{
	int fd = mkstemp(temporary);
	FILE *to = fd < 0 || fchmod(fd, 0644) ? NULL : fdopen(fd, "w");

	if (!to)
		return false;
	print_line(to, "search", argv[FIRST_SERVER - 1]);
	for (int i = FIRST_SERVER; i < argc; i++)
		print_line(to, "nameserver", argv[i]);
	return !fclose(to);
}

/* If this fails, writing the file says why. */
static void make_folder(const char *folder)
{
	char parent[PATH_MAX];

	snprintf(parent, sizeof(parent), "%s", folder);
	umask(022);
	mkdir(dirname(parent), 0755);
	mkdir(folder, 0755);
}

int ctl_lease(int argc, char **argv)
{
	char folder[PATH_MAX], path[2 * PATH_MAX], temporary[2 * PATH_MAX];

	if (argc < 3)
		return ctl_usage();
	if (!is_interface_name(argv[1]) || !is_interface_name(argv[2])) {
		warnx(INTERFACE_NAME_RULE ", and so has a client's");
		return CTL_USAGE;
	}
	snprintf(folder, sizeof(folder), "%s" WIRE_LEASES_SUFFIX,
		 ctl_socket_path());
	snprintf(path, sizeof(path), "%s/%s@%s", folder, argv[1], argv[2]);
	snprintf(temporary, sizeof(temporary), "%s/.XXXXXX", folder);
	if (argc <= FIRST_SERVER) {
		if (!unlink(path) || errno == ENOENT)
			return CTL_OK;
		warn("cannot remove %s", path);
		return CTL_FAILED;
	}
	make_folder(folder);
	if (write_lease(temporary, argc, argv) && !rename(temporary, path))
		return CTL_OK;
	warn("cannot write %s", path);
	unlink(temporary);
	return CTL_FAILED;
}
