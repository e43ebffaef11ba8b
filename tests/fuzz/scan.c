/*
 * Any bytes as a file for `netutils-policy scan`. Its report is printable, its
 * JSON parses, and with the rules that it suggests, only what it said no rule
 * can allow is still refused.
 */
#include <json-c/json.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "cli/scan/scan.h"

#define REQUIRE(truth) ((truth) ? (void)0 : fail(#truth))

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

struct file {
	int fd;
	char path[32];
};

__attribute__((noreturn)) static void fail(const char *truth)
{
	fprintf(stderr, "not true: %s\n", truth);
	abort();
}

static struct file file_of(const void *bytes, size_t size)
{
	struct file file = { .fd = memfd_create("scan", 0) };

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

/* Returns the output, to free(). The arguments end with NULL. */
static char *scan(char **argv)
{
	FILE *real_output = stdout, *real_errors = stderr;
	size_t output_size, errors_size;
	char *output, *errors;
	int argc = 0;

	while (argv[argc])
		argc++;
	stdout = open_memstream(&output, &output_size);
	stderr = open_memstream(&errors, &errors_size);
	optind = 0;
	scan_subcommand.run(argc, argv);
	fclose(stdout);
	fclose(stderr);
	stdout = real_output;
	stderr = real_errors;
	require_printable(output, output_size);
	require_printable(errors, errors_size);
	free(errors);
	return output;
}

/* Counts the refused commands, and those of them that got no suggestion. */
static void count(char **argv, int *refused, int *stuck)
{
	struct json_tokener *tokener = json_tokener_new();
	struct json_object *report, *suggestions, *value;
	char *output = scan(argv);

	json_tokener_set_flags(tokener, JSON_TOKENER_STRICT |
						JSON_TOKENER_VALIDATE_UTF8);
	report = json_tokener_parse_ex(tokener, output, (int)strlen(output));
	REQUIRE(json_pointer_get(report, "/summary/refused", &value) == 0);
	*refused = json_object_get_int(value);
	*stuck = json_object_get_int(
		json_object_object_get(report, "suggestions_left_out"));
	suggestions = json_object_object_get(report, "suggestions");
	for (size_t i = 0; i < json_object_array_length(suggestions); i++) {
		value = json_object_array_get_idx(suggestions, i);
		if (json_object_object_get(value, "obstacle"))
			*stuck += json_object_get_int(
				json_object_object_get(value, "commands"));
	}
	json_object_put(report);
	json_tokener_free(tokener);
	free(output);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct file input = file_of(data, size), rules;
	int refused, stuck, unused;
	char *suggested;

	/* No colour, even if the fuzzer runs on a terminal. */
	setenv("TERM", "dumb", 1);
	free(scan((char *[]){ "scan", input.path, NULL }));
	count((char *[]){ "scan", "--json", "--suggest", input.path, NULL },
	      &refused, &stuck);

	suggested = scan((char *[]){ "scan", "--suggest", input.path, NULL });
	rules = file_of(suggested, strlen(suggested));
	count((char *[]){ "scan", "--json", "--suggest", "--add", rules.path,
			  input.path, NULL },
	      &refused, &unused);
	REQUIRE(refused <= stuck);

	free(suggested);
	close(rules.fd);
	close(input.fd);
	return 0;
}
