#include "daemon/model/journal.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "daemon/model/state.h"
#include "daemon/server/log.h"
#include "daemon/server/loop.h"

#define STATE_VERSION "1"
#define MAGIC "netutilsd-state "
#define HEADER MAGIC STATE_VERSION "\n"
#define FILE_NAME "routing"
#define NEW_FILE_NAME "routing.new"
#define SLACK_BYTES 262144
#define RETRY_MS 2000

static int folder = -1, file = -1;
static off_t file_size, rewrite_at;
/* Changes that are in force, and not in the file. */
static struct array backlog = ARRAY_OF(struct change);

static void print_change(FILE *to, const struct fact *fact, bool added,
			 char end)
{
	char bytes[FACT_MAX_TEXT];
	struct text text = text_in(bytes, sizeof(bytes));

	fact_format(fact, &text);
	fprintf(to, "%c%s%c", added ? '+' : '-', bytes, end);
}

static void print_state(FILE *to)
{
	fputs(HEADER, to);
	for_each_fact(fact, state_all())
		print_change(to, fact, true, '\n');
}

static void print_changes(FILE *to)
{
	struct changes changes = state_changes();
	size_t count = backlog.count + changes.count;

	for (size_t i = 0; i < count; i++) {
		const struct change *change =
			i < backlog.count ? array_at(&backlog, i)
					  : &changes.items[i - backlog.count];

		print_change(to, &change->fact, change->added,
			     i + 1 < count ? '\t' : '\n');
	}
}

/* Moves `*end` only if all is written; the next write covers what was not. */
static int write_at(int fd, off_t *end, void (*print)(FILE *))
{
	char *bytes = NULL;
	size_t size = 0, done = 0;
	FILE *memory = open_memstream(&bytes, &size);
	int error;

	if (!memory)
		return -errno;
	print(memory);
	error = ferror(memory) ? -ENOMEM : 0;
	if (fclose(memory))
		error = -ENOMEM;
	while (!error && done < size) {
		ssize_t written = pwrite(fd, bytes + done, size - done,
					 *end + (off_t)done);

		if (written < 0)
			error = -errno;
		else
			done += (size_t)written;
	}
	free(bytes);
	if (!error)
		*end += (off_t)size;
	return error;
}

int journal_rewrite(void)
{
	int fd = openat(folder, NEW_FILE_NAME,
			O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600);
	off_t size = 0;
	int error = fd < 0 ? -errno : write_at(fd, &size, print_state);

	/* Synced, or a power cut could leave the name with an empty file. */
	if (!error &&
	    (fsync(fd) || renameat(folder, NEW_FILE_NAME, folder, FILE_NAME)))
		error = -errno;
	if (error) {
		log_line("cannot write the state anew: %s", strerror(-error));
		unlinkat(folder, NEW_FILE_NAME, 0);
	} else {
		int old = file;

		file = fd;
		fd = old;
		file_size = size;
		array_free(&backlog);
	}
	if (fd >= 0)
		close(fd);
	rewrite_at = 2 * file_size + SLACK_BYTES;
	return error;
}

/*
 * There is no fsync(). What write() has taken outlives the process, and a power
 * cut, which may lose the last lines, takes the kernel's rules with it too.
 */
static int append_line(void)
{
	int error = write_at(file, &file_size, print_changes);

	if (error)
		return error;
	if (backlog.count)
		log_line("the state is stored again");
	array_free(&backlog);
	if (file_size > rewrite_at)
		journal_rewrite();
	return 0;
}

int journal_append(void)
{
	int error = state_failed() ? -ENOMEM : append_line();

	if (error)
		log_limited("cannot store the state: %s", strerror(-error));
	return error;
}

static void on_retry(struct timer *timer)
{
	(void)timer;
	journal_catch_up();
}

static struct timer retry = { .expired = on_retry };

void journal_catch_up(void)
{
	if (backlog.count && append_line())
		timer_start(&retry, RETRY_MS);
}

/* A fact's changes alternate, so two cancel out and the backlog stays short. */
static void add_to_backlog(const struct change *change)
{
	for (size_t i = 0; i < backlog.count; i++) {
		const struct change *earlier = array_at(&backlog, i);

		if (!fact_compare(&earlier->fact, &change->fact)) {
			array_remove(&backlog, i);
			return;
		}
	}
	array_add(&backlog, change);
}

int journal_put_off(void)
{
	struct changes changes = state_changes();
	size_t count_before = backlog.count;
	bool fits = true;

	/* An array keeps its room, so the second loop cannot fail halfway. */
	for (size_t i = 0; fits && i < changes.count; i++)
		fits = array_add(&backlog, &changes.items[i]);
	backlog.count = count_before;
	if (!fits)
		return -ENOMEM;
	for (size_t i = 0; i < changes.count; i++)
		add_to_backlog(&changes.items[i]);
	timer_start(&retry, RETRY_MS);
	return 0;
}

static const char *replay(char *line)
{
	while (line) {
		char *change = strsep(&line, "\t");
		struct fact fact;

		if ((*change != '+' && *change != '-') ||
		    !fact_parse(change + 1, &fact))
			return "is damaged";
		state_set(&fact, *change == '+');
	}
	if (state_failed())
		return "does not fit in memory";
	state_keep();
	return NULL;
}

static const char *check_header(const char *line)
{
	if (!strcmp(line, HEADER))
		return NULL;
	if (!strncmp(line, MAGIC, strlen(MAGIC)))
		return "has another version than " STATE_VERSION
		       ", which this netutilsd reads";
	return "is not the start of a state file";
}

static bool load(FILE *from)
{
	char *line = NULL;
	size_t capacity = 0, number = 1;
	ssize_t length = getline(&line, &capacity, from);
	const char *fault = check_header(length > 0 ? line : "");

	file_size = length;
	while (!fault && (length = getline(&line, &capacity, from)) > 0 &&
	       line[length - 1] == '\n') {
		number++;
		file_size += length;
		line[length - 1] = '\0';
		if (strlen(line) + 1 == (size_t)length)
			fault = replay(line);
		else
			fault = "is damaged";
	}
	free(line);
	if (!fault && !feof(from))
		fault = "is the last that can be read";
	if (fault)
		log_line("line %zu of the file " FILE_NAME
			 " in the state folder %s; mend it, or move it away to "
			 "start without networks",
			 number, fault);
	return !fault;
}

bool journal_open(int folder_fd)
{
	FILE *from;
	bool loaded;

	folder = folder_fd;
	file = openat(folder, FILE_NAME, O_RDWR | O_CLOEXEC);
	if (file < 0 && errno == ENOENT)
		return !journal_rewrite();
	from = file < 0 ? NULL : fdopen(fcntl(file, F_DUPFD_CLOEXEC, 0), "r");
	if (!from) {
		log_line("cannot read the state: %s", strerror(errno));
		return false;
	}
	loaded = load(from);
	fclose(from);
	/* If the disk is full, the old file serves on. */
	if (loaded)
		journal_rewrite();
	return loaded;
}
