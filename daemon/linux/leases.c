/*
 * What the hooks of DHCP clients leave in the folder SOCKET.leases. Each file is
 * named INTERFACE@CLIENT, and has `nameserver` and `search` lines as resolv.conf
 * does. As files, leases outlast the daemon, and may come before it has started.
 */
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/inotify.h>
#include <unistd.h>

#include "base/interface_name.h"
#include "daemon/client/protocol/wire.h"
#include "daemon/kernel/kernel.h"
#include "daemon/linux/linux.h"
#include "daemon/server/folder.h"
#include "daemon/server/log.h"
#include "daemon/server/loop.h"

#define MAX_FILE_BYTES 4096
#define SPACES " \t\r"

static char path[PATH_MAX];
static int folder = -1;

static void read_line(struct array *items, char *line, struct lease_item item)
{
	char *rest = NULL;
	const char *word = strtok_r(line, SPACES, &rest);

	item.is_server = word && !strcmp(word, "nameserver");
	if (!word || (!item.is_server && strcmp(word, "search") != 0))
		return;
	while ((word = strtok_r(NULL, SPACES, &rest)))
		if (snprintf(item.word, sizeof(item.word), "%s", word) <
		    (int)sizeof(item.word))
			array_add(items, &item);
}

static void read_file(struct array *items, char *name)
{
	char bytes[MAX_FILE_BYTES + 1] = "", *rest = bytes;
	int fd = openat(folder, name, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	ssize_t size = fd < 0 ? -1 : read(fd, bytes, MAX_FILE_BYTES);
	struct lease_item item = { 0 };

	if (fd >= 0)
		close(fd);
	if (size == MAX_FILE_BYTES)
		log_limited("the lease %s is too large, and is passed over",
			    name);
	name[strcspn(name, "@")] = '\0';
	if (size <= 0 || size == MAX_FILE_BYTES || !is_interface_name(name))
		return;
	strncpy(item.interface, name, IF_NAMESIZE - 1);
	while (rest)
		read_line(items, strsep(&rest, "\n"), item);
}

/* A hook writes under a name with a dot first, and then renames the file. */
static int is_lease(const struct dirent *entry)
{
	return *entry->d_name != '.' && strchr(entry->d_name, '@');
}

void leases_list(struct array *items)
{
	struct dirent **entries = NULL;
	int count =
		folder < 0 ? 0 : scandir(path, &entries, is_lease, alphasort);

	for (int i = 0; i < count; i++) {
		read_file(items, entries[i]->d_name);
		free(entries[i]);
	}
	free(entries);
}

static void on_change(struct watch *watch, uint32_t events)
{
	char bytes[4096];

	(void)events;
	while (read(watch->fd, bytes, sizeof(bytes)) > 0)
		continue;
	events_tell(&(struct event){ .kind = EVENT_LEASES });
}

static const char *watch_folder(void)
{
	static struct watch watch = { .ready = on_change };
	const char *fault = own_folder_open(path, 0755, &folder);

	if (fault)
		return fault;
	watch.fd = inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
	if (watch.fd < 0 ||
	    inotify_add_watch(watch.fd, path,
			      IN_CLOSE_WRITE | IN_MOVE | IN_DELETE) < 0 ||
	    loop_watch(&watch, EPOLLIN))
		return strerror(errno);
	return NULL;
}

void leases_watch(const char *socket_path)
{
	const char *fault;

	snprintf(path, sizeof(path), "%s" WIRE_LEASES_SUFFIX, socket_path);
	fault = watch_folder();
	if (!fault)
		return;
	log_line("%s: no name servers will come from leases: %s", path, fault);
	folder = -1;
}
