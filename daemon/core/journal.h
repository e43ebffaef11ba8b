/*
 * The state on disk: the line "netutilsd-state VERSION", then lines of changes, as +FACT
 * or -FACT between tabs. A line counts once its newline is there, so a command is stored
 * whole or not at all. A thread writes the file, one line at a time.
 */
#ifndef DAEMON_CORE_JOURNAL_H
#define DAEMON_CORE_JOURNAL_H

#include "daemon/model/model.h"
#include "daemon/server/loop.h"

struct journal {
	struct job job;
	struct timer *wake; /* it starts this when a write has ended */
	struct array
		unstored; /* the facts in which the file and the model differ */
	struct array writing; /* those that the thread is storing */
	bool has_news; /* since the last try began */
	bool is_writing;
	int error; /* of the last try */
	uint64_t retry_at;
	size_t size, rewrite_at;

	/* The thread's. It tries the whole file first, if there is one. */
	char *line, *whole;
	size_t line_size, whole_size;
	int line_error, whole_error;
};

/* Loads the facts, if there is a file. Logs why it returns false. */
bool journal_open(struct journal *journal, struct model *model,
		  struct timer *wake);

/* Call it for each fact that has come or gone. */
void journal_follow(struct journal *journal, const struct fact *changed);

/* Starts a write, if one is due. What a write has failed to store joins the next. */
void journal_flush(struct journal *journal, const struct model *model,
		   uint64_t *due);

/* Whether a change has not had its first try yet. */
bool journal_is_busy(const struct journal *journal);

/* Waits a while for the last write. */
int journal_close(struct journal *journal, const struct model *model);

#endif
