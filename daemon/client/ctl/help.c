#include "daemon/client/ctl/help.h"

#include <net/if.h>

#include "base/interface_name.h"
#include "daemon/client/ctl/syntax.h"

static void print_forms(const struct daemon_command *row, const char *first,
			const char *later, FILE *to)
{
	for (size_t i = 0; row->forms[i]; i++)
		fprintf(to, "%s%s%s%s\n", i ? later : first, row->words,
			*row->forms[i] ? " " : "", row->forms[i]);
}

void help_print_commands(FILE *to)
{
	for (const struct daemon_command *row = daemon_commands; row->words;
	     row++) {
		if (!row->about)
			continue;
		print_forms(row, "  ", "  ", to);
		fprintf(to, "      %s\n", row->about);
	}
}

void help_print_usage(const char *const *words, size_t count, FILE *to)
{
	const struct daemon_command *row = daemon_command_find(words, count);

	if (row)
		print_forms(row, "usage: netutilsctl ", "       netutilsctl ",
			    to);
}

static void print_choices(const char *choices, FILE *to)
{
	for (; *choices; choices++)
		fputc(*choices == '|' ? '\n' : *choices, to);
	fputc('\n', to);
}

/* Only the names that the daemon takes, which are also safe in a shell. */
static void print_interfaces(FILE *to)
{
	struct if_nameindex *all = if_nameindex();

	if (!all)
		return;
	for (const struct if_nameindex *each = all; each->if_name; each++)
		if (is_interface_name(each->if_name))
			fprintf(to, "%s\n", each->if_name);
	if_freenameindex(all);
}

void help_print_next_words(const char *const *words, size_t count, FILE *to)
{
	struct progress progress;

	syntax_follow(words, count, &progress);
	if (progress.words_read < count)
		return;
	for (size_t i = 0; i < progress.next_count; i++) {
		const struct usage_part *part = &progress.next[i];
		const struct value_type *type = syntax_value_type(part);

		if (!type)
			print_choices(part->text, to);
		else if (type->choices)
			print_choices(type->choices, to);
		else if (type->is_interface)
			print_interfaces(to);
	}
}
