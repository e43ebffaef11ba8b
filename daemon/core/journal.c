#include "daemon/core/journal.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/server/log.h"

#define STATE_VERSION "1"
#define MAGIC "netutilsd-state "
#define HEADER MAGIC STATE_VERSION "\n"
#define SLACK_BYTES 262144
#define RETRY_MS 2000
#define LAST_WAIT_MS 10000

/* A fact's changes alternate, so two cancel out. */
static void toggle(struct array *facts, const struct fact *fact)
{
	if (!array_delete(facts, fact, fact_compare))
		array_find_or_insert(facts, fact, fact_compare);
}

void journal_follow(struct journal *journal, const struct fact *changed)
{
	toggle(&journal->unstored, changed);
	journal->has_news = true;
}

bool journal_is_busy(const struct journal *journal)
{
	return journal->has_news || journal->is_writing;
}

static void print_facts(FILE *to, const struct model *model,
			const struct array *facts, char between)
{
	for_each_item(const struct fact, fact, facts) {
		char bytes[FACT_MAX_TEXT];
		struct text text = text_in(bytes, sizeof(bytes));

		fact_format(fact, &text);
		fprintf(to, "%c%s%c", fact_holds(model, fact) ? '+' : '-',
			bytes, array_next(facts, fact) ? between : '\n');
	}
}

/* Prints a line of these changes or, without them, the whole file. NULL for want of memory. */
static char *print(const struct model *model, const struct array *changed,
		   size_t *size)
{
	char *bytes = NULL;
	FILE *to = open_memstream(&bytes, size);
	bool failed;

	if (!to)
		return NULL;
	if (changed)
		print_facts(to, model, changed, '\t');
	else
		fputs(HEADER, to);
	for (size_t i = 0; !changed && i < FACT_SETS; i++)
		print_facts(to, model, &model->facts[i], '\n');
	failed = ferror(to);
	if (!fclose(to) && !failed)
		return bytes;
	free(bytes);
	return NULL;
}

/* If the disk has no room for a second file, the old one serves on. */
static void write_file(struct job *job)
{
	struct journal *journal = CONTAINER_OF(job, struct journal, job);

	journal->whole_error =
		journal->whole
			? state_replace(journal->whole, journal->whole_size)
			: -ENOMEM;
	journal->line_error = journal->whole_error;
	if (journal->whole_error && journal->line && journal->size)
		journal->line_error = state_write_at(
			journal->size, journal->line, journal->line_size);
}

static void on_written(struct job *job)
{
	struct journal *journal = CONTAINER_OF(job, struct journal, job);
	int error = journal->line_error;

	if (!error)
		journal->size = journal->whole_error
					? journal->size + journal->line_size
					: journal->whole_size;
	if (journal->whole)
		journal->rewrite_at = 2 * journal->size + SLACK_BYTES;
	/* These two leave no file to add a line to. */
	if (error == -ENOENT || (error && journal->writing.failed))
		journal->size = 0;
	if (error) {
		for_each_item(const struct fact, fact, &journal->writing)
			toggle(&journal->unstored, fact);
		journal->retry_at = clock_now() + RETRY_MS;
	}
	if (error != journal->error)
		log_limited("%s%s",
			    error ? "cannot store the state: "
				  : "the state is stored again",
			    error ? strerror(-error) : "");
	journal->error = error;
	journal->is_writing = false;
	array_free(&journal->writing);
	free(journal->line);
	free(journal->whole);
	timer_start(journal->wake, 0);
}

void journal_flush(struct journal *journal, const struct model *model,
		   uint64_t *due)
{
	bool is_anew = !journal->size || journal->size > journal->rewrite_at ||
		       journal->unstored.failed;

	if (journal->is_writing ||
	    (!journal->has_news &&
	     (!journal->error || !time_has_come(journal->retry_at, due))))
		return;
	array_swap(&journal->unstored, &journal->writing);
	journal->line =
		journal->writing.failed
			? NULL
			: print(model, &journal->writing, &journal->line_size);
	journal->whole =
		is_anew ? print(model, NULL, &journal->whole_size) : NULL;
	journal->has_news = false;
	journal->is_writing = true;
	journal->job = (struct job){ .run = write_file, .done = on_written };
	worker_add(LANE_STATE, &journal->job);
}

int journal_close(struct journal *journal, const struct model *model)
{
	uint64_t due = NEVER;

	journal->retry_at = 0;
	if (worker_wait(LANE_STATE, LAST_WAIT_MS))
		journal_flush(journal, model, &due);
	if (!worker_wait(LANE_STATE, LAST_WAIT_MS))
		return -ETIMEDOUT;
	array_free(&journal->unstored);
	return journal->error;
}

static const char *replay(struct model *model, char *line)
{
	while (line) {
		char *change = strsep(&line, "\t");
		struct fact fact;

		if ((*change != '+' && *change != '-') ||
		    !fact_parse(change + 1, &fact))
			return "is damaged";
		fact_set(model, &fact, *change == '+');
	}
	model->changes.count = 0;
	return model->is_out_of_memory ? "does not fit in memory" : NULL;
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

static bool load(struct journal *journal, struct model *model, FILE *from)
{
	char *line = NULL;
	size_t capacity = 0, number = 1;
	ssize_t length = getline(&line, &capacity, from);
	const char *fault = check_header(length > 0 ? line : "");

	journal->size = strlen(HEADER);
	while (!fault && (length = getline(&line, &capacity, from)) > 0 &&
	       line[length - 1] == '\n') {
		number++;
		journal->size += (size_t)length;
		line[length - 1] = '\0';
		fault = strlen(line) + 1 == (size_t)length ? replay(model, line)
							   : "is damaged";
	}
	free(line);
	if (!fault && !feof(from))
		fault = "is the last that can be read";
	if (fault)
		log_line(
			"line %zu of the file routing in the state folder %s; mend it, or move it away to start without networks",
			number, fault);
	return !fault;
}

/* The first write makes the file anew. */
bool journal_open(struct journal *journal, struct model *model,
		  struct timer *wake)
{
	FILE *from = state_read();
	bool loaded = !from &&
		      (errno == ENOENT || log_step("read the state", -errno));

	*journal = (struct journal){ .wake = wake,
				     .unstored = ARRAY_OF(struct fact),
				     .writing = ARRAY_OF(struct fact),
				     .has_news = true };
	if (from) {
		loaded = load(journal, model, from);
		fclose(from);
	}
	return loaded;
}
