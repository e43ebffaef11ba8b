#include "daemon/model/leases.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/inotify.h>
#include <unistd.h>

#include "daemon/client/protocol/wire.h"
#include "daemon/model/fact.h"
#include "daemon/model/folder.h"
#include "daemon/server/log.h"
#include "daemon/server/loop.h"
#include "daemon/server/server.h"

#define MAX_FILE_BYTES 4096
#define SPACES " \t\r"

static struct array items = ARRAY_OF(struct lease_item);
static struct observer *observers;
static int folder = -1;

static void read_line(char *line, struct lease_item item)
{
	char *rest = NULL;
	const char *word = strtok_r(line, SPACES, &rest);

	item.is_server = word && !strcmp(word, "nameserver");
	if (!word || (!item.is_server && strcmp(word, "search") != 0))
		return;
	while ((word = strtok_r(NULL, SPACES, &rest)))
		if (snprintf(item.word, sizeof(item.word), "%s", word) <
		    (int)sizeof(item.word))
			array_add(&items, &item);
}

static void read_file(char *name)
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
	if (size <= 0 || size == MAX_FILE_BYTES ||
	    !fact_set_interface(item.interface, name))
		return;
	while (rest)
		read_line(strsep(&rest, "\n"), item);
}

/* A hook writes under a name with a dot first, and then renames the file. */
static int is_lease(const struct dirent *entry)
{
	return *entry->d_name != '.' && strchr(entry->d_name, '@');
}

static void read_folder(const char *path)
{
	struct dirent **entries = NULL;
	int count = scandir(path, &entries, is_lease, alphasort);

	array_free(&items);
	for (int i = 0; i < count; i++) {
		read_file(entries[i]->d_name);
		free(entries[i]);
	}
	free(entries);
	observers_tell(observers);
}

static const char *folder_path(void)
{
	static char path[PATH_MAX];

	snprintf(path, sizeof(path), "%s" WIRE_LEASES_SUFFIX, server_path());
	return path;
}

static void on_change(struct watch *watch, uint32_t events)
{
	char bytes[4096];

	(void)events;
	while (read(watch->fd, bytes, sizeof(bytes)) > 0)
		continue;
	read_folder(folder_path());
}

static const char *watch_folder(const char *path)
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

void leases_start(struct observer *observer)
{
	const char *fault = watch_folder(folder_path());

	observers_add(&observers, observer);
	if (fault)
		log_line("%s: no name servers will come from leases: %s",
			 folder_path(), fault);
	else
		read_folder(folder_path());
}

const struct array *leases_all(void)
{
	return &items;
}
