#include "tests/fuzz/rig/call.h"

#include "load/config.h"
#include "policy/ndc/ndc.h"
#include "policy/refusal/refusal.h"
#include "tests/fuzz/rig/target.h"
#include "tests/support/renamed.h"
#include "wrapper/run.h"

#include <setjmp.h>
#include <stdarg.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

struct capture {
	size_t writes;
	size_t size;
	char bytes[CALL_MAX_REPLY + 1];
};

static const struct words *given;
static const struct scene *current;
static struct capture out, err, logged;
static struct rule_file **drop_in_link;
static jmp_buf at_exec;
static int netd;

static void capture(struct capture *into, const char *bytes, size_t size)
{
	REQUIRE(size < sizeof(into->bytes) - into->size);
	memcpy(into->bytes + into->size, bytes, size);
	into->size += size;
	into->bytes[into->size] = '\0';
	into->writes++;
}

int __real_process_write(int fd, const char *bytes, size_t size);

int __wrap_process_write(int fd, const char *bytes, size_t size)
{
	if (fd != STDOUT_FILENO && fd != STDERR_FILENO)
		return __real_process_write(fd, bytes, size);
	capture(fd == STDOUT_FILENO ? &out : &err, bytes, size);
	return 0;
}

void __wrap_openlog(const char *tag, int options, int facility)
{
	(void)options;
	(void)facility;
	REQUIRE(strcmp(tag, REFUSAL_TAG) == 0);
}

void __wrap_closelog(void)
{
}

static void capture_log(const char *format, const char *line)
{
	REQUIRE(strcmp(format, "%s") == 0);
	capture(&logged, line, strlen(line));
}

void __wrap_syslog(int priority, const char *format, ...)
{
	va_list rest;

	(void)priority;
	va_start(rest, format);
	capture_log(format, va_arg(rest, const char *));
	va_end(rest);
}

/* What _FORTIFY_SOURCE makes of syslog(). */
void __wrap___syslog_chk(int priority, int flag, const char *format, ...)
{
	va_list rest;

	(void)priority;
	(void)flag;
	va_start(rest, format);
	capture_log(format, va_arg(rest, const char *));
	va_end(rest);
}

int __wrap_process_read(const char *path, char *text, size_t size)
{
	struct text context = text_in(text, size);

	text_add(&context, strstr(path, "/prev") ? "u:r:" CALL_CALLER ":s0"
						 : "u:r:netutils_wrapper:s0");
	return 0;
}

void __wrap_drop_ins_load(struct rule_file **files, const char *folder,
			  rule_error_fn *report, void *context)
{
	(void)folder;
	(void)report;
	(void)context;
	while (*files)
		files = &(*files)->next;
	*files = current->drop_in;
	drop_in_link = current->drop_in ? files : NULL;
}

int __wrap_socket(int domain, int type, int protocol)
{
	struct bytes reply = current->reply;
	int ends[2];

	REQUIRE(netd < 0 && domain == AF_UNIX);
	REQUIRE(socketpair(domain, type, protocol, ends) == 0);
	netd = ends[0];
	if (reply.size)
		REQUIRE(send(netd, reply.start, reply.size, MSG_DONTWAIT) ==
			(ssize_t)reply.size);
	REQUIRE(shutdown(netd, SHUT_WR) == 0);
	return ends[1];
}

int __wrap_connect(int fd, const struct sockaddr *address, socklen_t size)
{
	(void)fd;
	(void)address;
	(void)size;
	return 0;
}

int __real_clock_gettime(clockid_t clock, struct timespec *now);

/* A call takes no time, so a busy machine does not run out netd's. */
int __wrap_clock_gettime(clockid_t clock, struct timespec *now)
{
	if (!current || clock != CLOCK_MONOTONIC)
		return __real_clock_gettime(clock, now);
	*now = (struct timespec){ 0 };
	return 0;
}

int __wrap_execve(const char *path, char *const *argv, char *const *environment)
{
	const char *tool = basename(given->at[0]);
	size_t folder = strlen(config_tooldir);

	REQUIRE(strncmp(path, config_tooldir, folder) == 0 &&
		path[folder] == '/' && strcmp(path + folder + 1, tool) == 0);
	REQUIRE(strcmp(argv[0], tool) == 0);
	for (size_t i = 1; i < given->count; i++)
		REQUIRE(argv[i] && strcmp(argv[i], given->at[i]) == 0);
	REQUIRE(!argv[given->count]);
	REQUIRE(strncmp(environment[0], "PATH=", 5) == 0 && !environment[1]);
	longjmp(at_exec, 1);
}

/* As netd splits it: at spaces, where nothing is quoted or escaped. */
static void check_request(void)
{
	char request[NDC_MAX_BYTES + 1], *rest = request;
	ssize_t got = recv(netd, request, sizeof(request), MSG_DONTWAIT);

	REQUIRE(got > 0 && got <= NDC_MAX_BYTES);
	REQUIRE(memchr(request, '\0', (size_t)got) == request + got - 1);
	REQUIRE(!strpbrk(request, "\"\\\n"));
	REQUIRE(strcmp(strsep(&rest, " "), NDC_SEQUENCE) == 0);
	for (size_t i = 1; i < given->count; i++)
		REQUIRE(rest && strcmp(strsep(&rest, " "), given->at[i]) == 0);
	REQUIRE(!rest);
	close(netd);
}

static void check_message(void)
{
	static const char tag[] = REFUSAL_TAG ": ";
	const size_t tag_size = sizeof(tag) - 1;

	REQUIRE(err.writes == 1 && logged.writes == 1);
	REQUIRE(is_printable(logged.bytes, logged.size));
	REQUIRE(logged.size < REFUSAL_MAX_BYTES);
	REQUIRE(err.size == tag_size + logged.size + 1);
	REQUIRE(memcmp(err.bytes, tag, tag_size) == 0);
	REQUIRE(memcmp(err.bytes + tag_size, logged.bytes, logged.size) == 0);
	REQUIRE(err.bytes[err.size - 1] == '\n');
}

static void check_refusal(void)
{
	static const char caller[] = " (caller " CALL_CALLER ")";
	const char *reason = strstr(logged.bytes, " # ");
	struct command command;

	check_message();
	REQUIRE(out.size == 0);
	if (!words_command(given, &command)) {
		REQUIRE(strstr(logged.bytes, "cannot run as ") == logged.bytes);
		return;
	}
	REQUIRE(strstr(logged.bytes, REFUSAL_START) == logged.bytes);
	REQUIRE(reason && strlen(reason) > strlen(" # ") + strlen(caller));
	REQUIRE(strcmp(logged.bytes + logged.size - strlen(caller), caller) ==
		0);
}

/* One file serves every call. The wrapper may put a copy in its place. */
static ino_t give_input(struct bytes input)
{
	static int file = -1;
	static struct stat status;
	static size_t size;

	if (file < 0) {
		file = memfd_create("input", MFD_CLOEXEC);
		REQUIRE(file > STDERR_FILENO && fstat(file, &status) == 0);
	}
	if (size || input.size) {
		size = input.size;
		REQUIRE(ftruncate(file, (off_t)size) == 0);
		REQUIRE(!size ||
			pwrite(file, input.start, size, 0) == (ssize_t)size);
		REQUIRE(lseek(file, 0, SEEK_SET) == 0);
	}
	REQUIRE(dup2(file, STDIN_FILENO) == STDIN_FILENO);
	return status.st_ino;
}

/* Reads what the tool would. A copy has its last line ended. */
static void check_input(struct bytes input, ino_t original)
{
	struct stat status;
	char *left = malloc(input.size + 2);
	size_t size = input.size;

	REQUIRE(left && fstat(STDIN_FILENO, &status) == 0);
	if (status.st_ino != original && size && input.start[size - 1] != '\n')
		size++;
	REQUIRE(read(STDIN_FILENO, left, input.size + 2) == (ssize_t)size);
	REQUIRE(!size || memcmp(left, input.start, input.size) == 0);
	REQUIRE(size == input.size || left[input.size] == '\n');
	free(left);
}

/* Returns false at the exec. */
static bool returns(int argc, const char **argv, int *status)
{
	if (setjmp(at_exec))
		return false;
	*status = wrapper_run(argc, argv);
	return true;
}

static bool reaches_exec(const struct words *words, int *status)
{
	struct words copy = { 0 };
	const char **argv = calloc(words->count + 1, sizeof(*argv));
	char *name;
	bool returned;

	REQUIRE(argv && words->count > 0);
	REQUIRE(asprintf(&name, "%s" WRAPPER_SUFFIX, words->at[0]) > 0);
	for (size_t i = 0; i < words->count; i++) {
		words_add(&copy, i ? words->at[i] : name);
		argv[i] = copy.at[i];
	}
	returned = returns((int)words->count, argv, status);
	words_free(&copy);
	free(name);
	free(argv);
	return !returned;
}

struct ending call_wrapper(const struct words *words, const struct scene *scene)
{
	struct ending ending = { .allowed = true };
	ino_t input = give_input(scene->input);

	given = words;
	current = scene;
	out.size = err.size = logged.size = 0;
	out.writes = err.writes = logged.writes = 0;
	drop_in_link = NULL;
	netd = -1;
	if (reaches_exec(words, &ending.status)) {
		REQUIRE(netd < 0 && out.writes == 0);
		check_input(scene->input, input);
	} else if (netd >= 0) {
		check_request();
		if (ending.status != 0)
			check_message();
	} else {
		ending.allowed = false;
		REQUIRE(ending.status == 1);
		check_refusal();
	}
	REQUIRE(ending.status != 0 || err.writes + logged.writes == 0);
	if (drop_in_link)
		*drop_in_link = NULL;
	given = NULL;
	current = NULL;
	ending.output = (struct bytes){ out.bytes, out.size };
	return ending;
}

bool call_allowed(const struct words *words)
{
	return call_wrapper(words, &(struct scene){ 0 }).allowed;
}
