#include "load/read.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

void rule_file_reject(const char *path, const char *message,
		      rule_error_fn *report, void *context)
{
	struct rule_error error = { 0 };
	struct text text = text_in(error.message, sizeof(error.message));

	text_add_printable(&text, message);
	report(context, path, &error);
}

struct rule_file *rule_file_read_fd(int fd, const char *path,
				    rule_error_fn *report, void *context)
{
	/* One byte more than fits, so that the parser sees the excess. */
	const size_t room = RULE_FILE_MAX_BYTES + 1;
	char *bytes = malloc(room);
	struct rule_file *file = NULL;
	ssize_t got = bytes ? 1 : -1;
	size_t size = 0;

	while (got > 0 && size < room) {
		do
			got = read(fd, bytes + size, room - size);
		while (got < 0 && errno == EINTR);
		if (got > 0)
			size += (size_t)got;
	}
	if (got < 0)
		rule_file_reject(path, strerror(errno), report, context);
	else
		file = rule_file_parse(path, bytes, size, report, context);
	free(bytes);
	return file;
}

struct rule_file *rule_file_read(const char *path, rule_error_fn *report,
				 void *context)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY);
	struct rule_file *file;

	if (fd < 0) {
		rule_file_reject(path, strerror(errno), report, context);
		return NULL;
	}
	file = rule_file_read_fd(fd, path, report, context);
	close(fd);
	return file;
}

void rule_error_describe(struct text *text, const char *path,
			 const struct rule_error *error)
{
	text_add_printable(text, path);
	if (error->place.line) {
		text_add(text, ":");
		text_add_number(text, error->place.line);
		text_add(text, ":");
		text_add_number(text, error->place.column);
	}
	text_add(text, ": ");
	text_add(text, error->message);
}
