#include "tests/fuzz/rig/companion.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "companion/scan/scan.h"

struct file file_of(const void *bytes, size_t size)
{
	struct file file = { .fd = memfd_create("input", 0) };

	REQUIRE(write(file.fd, bytes, size) == (ssize_t)size);
	snprintf(file.path, sizeof(file.path), "/proc/self/fd/%d", file.fd);
	return file;
}

static void require_printable(const char *text, size_t size)
{
	for (size_t i = 0; i < size; i++)
		REQUIRE(text[i] == '\n' || text[i] == '\t' ||
			((unsigned char)text[i] >= ' ' && text[i] != '\177'));
}

char *companion_run(const struct subcommand *subcommand, char **argv)
{
	FILE *real_output = stdout, *real_errors = stderr;
	size_t output_size, errors_size;
	char *output, *errors;
	int argc = 0;

	while (argv[argc])
		argc++;
	/* No colour, even if the fuzzer runs on a terminal. */
	setenv("TERM", "dumb", 1);
	stdout = open_memstream(&output, &output_size);
	stderr = open_memstream(&errors, &errors_size);
	optind = 0;
	subcommand->run(argc, argv);
	fclose(stdout);
	fclose(stderr);
	stdout = real_output;
	stderr = real_errors;
	require_printable(output, output_size);
	require_printable(errors, errors_size);
	free(errors);
	return output;
}

struct json_object *companion_json(const struct subcommand *subcommand,
				   char **argv)
{
	struct json_tokener *tokener = json_tokener_new();
	char *output = companion_run(subcommand, argv);
	struct json_object *document;

	json_tokener_set_flags(tokener, JSON_TOKENER_STRICT |
						JSON_TOKENER_VALIDATE_UTF8);
	document = json_tokener_parse_ex(tokener, output, (int)strlen(output));
	REQUIRE(document || !*output);
	json_tokener_free(tokener);
	free(output);
	return document;
}

/* Counts the refused commands, and those of them that got no suggestion. */
static void count(char **argv, int *refused, int *stuck)
{
	struct json_object *report = companion_json(&scan_subcommand, argv);
	struct json_object *suggestions, *value;

	REQUIRE(json_pointer_get(report, "/summary/refused", &value) == 0);
	*refused = json_object_get_int(value);
	*stuck = json_object_get_int(
		json_object_object_get(report, "suggestions_left_out"));
	suggestions = json_object_object_get(report, "suggestions");
	for (size_t i = 0; i < json_object_array_length(suggestions); i++) {
		value = json_object_array_get_idx(suggestions, i);
		if (!json_object_object_get(value, "rule"))
			*stuck += json_object_get_int(
				json_object_object_get(value, "commands"));
	}
	json_object_put(report);
}

void companion_scan(struct file *input, const char *kind)
{
	char as[32] = "--";
	int refused, stuck, unused;
	struct file rules;
	char *suggested;

	if (kind)
		snprintf(as, sizeof(as), "--as=%s", kind);
	free(companion_run(&scan_subcommand,
			   (char *[]){ "scan", as, input->path, NULL }));
	count((char *[]){ "scan", "--json", "--suggest", as, input->path,
			  NULL },
	      &refused, &stuck);

	suggested = companion_run(
		&scan_subcommand,
		(char *[]){ "scan", "--suggest", as, input->path, NULL });
	rules = file_of(suggested, strlen(suggested));
	count((char *[]){ "scan", "--json", "--suggest", "--add", rules.path,
			  as, input->path, NULL },
	      &refused, &unused);
	REQUIRE(refused <= stuck);
	free(suggested);
	close(rules.fd);
}
