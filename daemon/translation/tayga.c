#include "daemon/translation/tayga.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <unistd.h>

#include "daemon/kernel/spawn.h"
#include "daemon/model/translators.h"
#include "daemon/server/log.h"

/* The last byte of the addresses that its own errors come from (RFC 7600). */
#define ERROR_SOURCE 8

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

static void add_address(struct text *text, const char *start,
			struct path address)
{
	text_add(text, start);
	text_add_address(text, address.family, address.destination);
}

static void write_settings(struct text *text, const struct fact *translator)
{
	struct fact itself = *translator;

	itself.path.gateway[15] = ERROR_SOURCE;
	text_add(text, "tun-device ");
	text_add(text, translator->name);
	add_address(text, "\nipv4-addr ", translator_ipv4(&itself));
	add_address(text, "\nipv6-addr ", translator_ipv6(&itself));
	add_address(text, "\nmap ", translator_ipv4(translator));
	add_address(text, " ", translator_ipv6(translator));
	add_address(text, "\nprefix ", translator->path);
	text_add(text, "/");
	text_add_number(text, translator->path.prefix_length);
	text_add(text, "\n");
}

/* It changes its user before it reads the first packet. -d keeps it in the foreground. */
static int run_with(struct tayga *tayga, int settings)
{
	const char *words[] = {
		find_program(), "-d", "-c", "/proc/self/fd/3", "-u", NULL,
		"-g",		NULL, NULL
	};

	if (!words[0])
		return -ENOENT;
	if (geteuid()) {
		words[4] = NULL;
	} else if (!spawn_names(&words[5], &words[7])) {
		log_limited(
			"tayga needs a user and a group that have names; give --run-helpers-as");
		return -EINVAL;
	}
	return spawn_tool(words, settings, &tayga->output.fd, &tayga->pid);
}

/* Returns a descriptor that can only read them, or a negative errno. */
static int make_settings(const struct fact *translator)
{
	char bytes[512], path[32];
	struct text text = text_in(bytes, sizeof(bytes));
	int writer = memfd_create("tayga.conf", MFD_CLOEXEC), reader = -1;

	if (writer < 0)
		return -errno;
	write_settings(&text, translator);
	snprintf(path, sizeof(path), "/proc/self/fd/%d", writer);
	if (write(writer, bytes, text.length) >= 0)
		reader = open(path, O_RDONLY | O_CLOEXEC);
	if (reader < 0)
		reader = -errno;
	close(writer);
	return reader;
}

static int run(struct tayga *tayga)
{
	int settings = make_settings(&tayga->translator), error;

	if (settings < 0)
		return settings;
	error = run_with(tayga, settings);
	close(settings);
	if (error) {
		tayga->pid = 0;
		return error;
	}
	return loop_watch(&tayga->output, EPOLLIN);
}

void tayga_stop(struct tayga *tayga)
{
	timer_stop(&tayga->restart);
	if (!tayga->pid)
		return;
	loop_unwatch(&tayga->output);
	close(tayga->output.fd);
	spawn_end(tayga->pid);
	tayga->pid = 0;
}

static void keep_last_line(struct tayga *tayga, const char *bytes, size_t size)
{
	struct text text =
		text_in(tayga->last_words, sizeof(tayga->last_words));
	const char *line;

	while (size && bytes[size - 1] == '\n')
		size--;
	line = memrchr(bytes, '\n', size);
	for (line = line ? line + 1 : bytes; line < bytes + size; line++)
		text_add(&text, (char[]){ *line, '\0' });
}

/* Its output is buffered, so this hears only what it says as it ends. */
static void on_output(struct watch *watch, uint32_t events)
{
	struct tayga *tayga = CONTAINER_OF(watch, struct tayga, output);
	char bytes[4096];
	ssize_t size = recv(watch->fd, bytes, sizeof(bytes), MSG_DONTWAIT);

	(void)events;
	if (size > 0)
		keep_last_line(tayga, bytes, (size_t)size);
	if (size > 0 || (size < 0 && errno == EAGAIN))
		return;
	log_limited("tayga has ended on %s%s%s", tayga->translator.name,
		    *tayga->last_words ? ": " : "", tayga->last_words);
	tayga_stop(tayga);
	timer_start(&tayga->restart, backoff_next(&tayga->backoff));
}

static void on_restart(struct timer *timer)
{
	struct tayga *tayga = CONTAINER_OF(timer, struct tayga, restart);

	tayga_start(tayga, &tayga->translator);
}

void tayga_start(struct tayga *tayga, const struct fact *translator)
{
	int error;

	tayga_stop(tayga);
	tayga->translator = *translator;
	tayga->output.ready = on_output;
	tayga->restart.expired = on_restart;
	tayga->backoff.started_at = loop_now();
	*tayga->last_words = '\0';
	error = run(tayga);
	if (!error)
		return;
	log_limited("cannot start tayga on %s: %s", translator->name,
		    strerror(-error));
	tayga_stop(tayga);
	timer_start(&tayga->restart, BACKOFF_LONGEST_MS);
}
