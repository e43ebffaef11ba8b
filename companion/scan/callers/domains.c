/*
 * A vendor's CIL compiles only together with the platform's, which a vendor image
 * lacks. So this picks out two kinds of statement, and compiles nothing.
 */
#include "companion/scan/callers/domains.h"

#include <errno.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <selinux/label.h>
#include <selinux/selinux.h>

#include "base/context.h"
#include "companion/terminal.h"

#define CONTEXTS_MAX_BYTES (8 << 20)
#define MAX_ENTRIES 100000
#define MAX_WORDS 48
#define BETWEEN_WORDS "() \t"

/* A program with this label can run in this domain. */
struct entry {
	char *label, *domain;
	bool is_transition;
};

static bool matches(const char *pattern, const char *text)
{
	return fnmatch(pattern, text, FNM_EXTMATCH) == 0;
}

bool domains_are_in(const char *device_path)
{
	return strstr(device_path, "/etc/selinux/") &&
	       matches("*@(_file_contexts|_sepolicy.cil)", device_path);
}

/* A vendor's policy names the platform's types with a version, as in init_33_0. */
static char *without_version(const char *type)
{
	char *copy = memory_copy(type);

	for (char *at = copy; (at = strchr(at, '_')); at++)
		if (matches("_@([23][0-9]_0|20[0-9][0-9][01][0-9])", at)) {
			*at = '\0';
			break;
		}
	return copy;
}

static void add_entry(struct domains *domains, const char *label,
		      const char *domain, bool is_transition)
{
	*APPEND(domains->entries, domains->entry_count) =
		(struct entry){ without_version(label), without_version(domain),
				is_transition };
}

static bool has_word(char *const *words, size_t count, const char *word)
{
	while (count && strcmp(words[count - 1], word) != 0)
		count--;
	return count;
}

/*
 * (typetransition PARENT LABEL process DOMAIN)
 * (allow DOMAIN LABEL (file (... execute_no_trans ...)))
 */
static void read_statement(struct domains *domains, char *text)
{
	char *words[MAX_WORDS], *rest;
	size_t count = 0;

	for (char *word = strtok_r(text, BETWEEN_WORDS, &rest);
	     word && count < MAX_WORDS;
	     word = strtok_r(NULL, BETWEEN_WORDS, &rest))
		words[count++] = word;
	if (count < 5)
		return;
	if (!strcmp(words[0], "typetransition") && !strcmp(words[3], "process"))
		add_entry(domains, words[2], words[4], true);
	else if (!strcmp(words[0], "allow") && strstr(words[2], "_exec") &&
		 has_word(words, count, "execute_no_trans"))
		add_entry(domains, words[2], words[1], false);
}

/* Android's build writes one statement to a line. */
static void read_policy(struct domains *domains, struct lines *lines)
{
	while (lines_next(lines)) {
		*strchrnul(lines->text, ';') = '\0';
		read_statement(domains, lines->text);
		if (domains->entry_count > MAX_ENTRIES)
			lines_fail(
				lines, lines->number,
				"takes the policy past 100,000 ways to run a program");
	}
}

static void read_contexts(struct buffer *contexts, struct lines *lines)
{
	while (lines_next(lines)) {
		lines_make_plain(lines);
		buffer_add(contexts, lines->text);
		buffer_add_char(contexts, '\n');
		if (contexts->length > CONTEXTS_MAX_BYTES)
			lines_fail(lines, lines->number,
				   "takes the file contexts past 8 MiB");
	}
}

void domains_read(struct domains *domains, struct lines *lines,
		  bool is_platform)
{
	if (matches("*.cil", lines->name)) {
		read_policy(domains, lines);
		domains->has_vendor_policy |= !is_platform;
	} else {
		read_contexts(&domains->contexts[!is_platform], lines);
	}
}

/* libselinux would print the image's text as it is. */
static int say_nothing(int type, const char *format, ...)
{
	(void)type;
	(void)format;
	return 0;
}

/* Android joins the files in this order, and the last match wins. */
static bool open_labels(struct domains *domains)
{
	int fd = memfd_create("file_contexts", MFD_CLOEXEC);
	char *path = memory_format("/proc/self/fd/%d", fd);
	struct selinux_opt options[] = { { SELABEL_OPT_PATH, path },
					 { SELABEL_OPT_BASEONLY, "yes" } };
	bool good = fd >= 0;

	selinux_set_callback(SELINUX_CB_LOG, (union selinux_callback){
						     .func_log = say_nothing });
	for (size_t i = 0; good && i < 2; i++)
		good = !domains->contexts[i].length ||
		       write(fd, domains->contexts[i].bytes,
			     domains->contexts[i].length) > 0;
	if (good)
		domains->labels = selabel_open(SELABEL_CTX_FILE, options, 2);
	if (!domains->labels)
		terminal_error(
			"the image's file contexts",
			errno == EINVAL
				? "a line is not a path and a context, in ASCII"
				: strerror(errno));
	free(path);
	close(fd);
	return domains->labels;
}

bool domains_finish(struct domains *domains)
{
	return !domains->has_vendor_policy || open_labels(domains);
}

char *domains_type_in(const char *context)
{
	size_t length;
	const char *type = context_type(context, &length);

	return type ? memory_check(strndup(type, length)) : NULL;
}

static char *type_at(const struct domains *domains, const char *device_path)
{
	char *context, *type;

	if (!device_path || !domains->labels ||
	    selabel_lookup_raw(domains->labels, &context, device_path, S_IFREG))
		return NULL;
	type = domains_type_in(context);
	freecon(context);
	return type;
}

/* The source of an allow statement may be an attribute, which no caller is. */
static bool is_domain(const struct domains *domains, const char *type)
{
	for (size_t i = 0; i < domains->entry_count; i++)
		if (domains->entries[i].is_transition &&
		    !strcmp(domains->entries[i].domain, type))
			return true;
	return false;
}

/* Takes over the type, which may be NULL. */
static void add_domains(const struct domains *domains, char *type, bool by_init,
			struct strings *found)
{
	for (size_t i = 0; type && i < domains->entry_count; i++) {
		const struct entry *entry = &domains->entries[i];

		if (!strcmp(entry->label, type) &&
		    (entry->is_transition ||
		     (!by_init && is_domain(domains, entry->domain))))
			strings_add_once(found, memory_copy(entry->domain));
	}
	free(type);
}

void domains_of(const struct domains *domains, const char *device_path,
		const char *label, bool by_init, struct strings *found)
{
	size_t before = found->count;

	if (label)
		add_domains(domains, domains_type_in(label), by_init, found);
	if (found->count == before)
		add_domains(domains, type_at(domains, device_path), by_init,
			    found);
}

void domains_free(struct domains *domains)
{
	for (size_t i = 0; i < domains->entry_count; i++) {
		free(domains->entries[i].label);
		free(domains->entries[i].domain);
	}
	free(domains->entries);
	free(domains->contexts[0].bytes);
	free(domains->contexts[1].bytes);
	if (domains->labels)
		selabel_close(domains->labels);
}
