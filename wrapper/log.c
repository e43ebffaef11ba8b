#include "wrapper/log.h"

#include "policy/refusal/refusal.h"
#include "wrapper/process.h"

#include <signal.h>
#include <string.h>
#include <unistd.h>

#ifdef __ANDROID__
#include <android/log.h>

void log_quietly(const char *line)
{
	__android_log_write(ANDROID_LOG_WARN, REFUSAL_TAG, line);
}
#else
#include <syslog.h>

void log_quietly(const char *line)
{
	openlog(REFUSAL_TAG, 0, LOG_DAEMON);
	syslog(LOG_WARNING, "%s", line);
	closelog();
}
#endif

void log_error(const char *line)
{
	char bytes[sizeof(REFUSAL_TAG ": \n") + REFUSAL_MAX_BYTES];
	struct text text = text_in(bytes, sizeof(bytes));

	/* First, since the caller decides whether stderr ever takes a byte. */
	log_quietly(line);
	text_add(&text, REFUSAL_TAG ": ");
	text_add(&text, line);
	text_add(&text, "\n");
	signal(SIGPIPE, SIG_IGN);
	signal(SIGXFSZ, SIG_IGN);
	/* One write within PIPE_BUF, so lines that share a pipe do not mix. */
	process_write(STDERR_FILENO, bytes, text.length);
}

void log_failure(const char *what, const char *path, int error)
{
	char bytes[REFUSAL_MAX_BYTES];
	struct text text = text_in(bytes, sizeof(bytes));

	text_add(&text, what);
	text_add(&text, " ");
	text_add_word(&text, path, 512);
	text_add(&text, ": ");
	text_add(&text, strerror(error));
	log_error(bytes);
}
