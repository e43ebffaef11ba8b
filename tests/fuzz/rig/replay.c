/* TARGET FILE...: gives a fuzz target each file, with no need of libFuzzer. */
#include "tests/fuzz/rig/target.h"

#include <err.h>
#include <signal.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

__attribute__((weak)) int LLVMFuzzerInitialize(int *argc, char ***argv);

static const char *current = "";
static size_t current_length;

static void name_input(int number)
{
	static const char start[] = "it failed on ";

	(void)!write(STDERR_FILENO, start, sizeof(start) - 1);
	(void)!write(STDERR_FILENO, current, current_length);
	(void)!write(STDERR_FILENO, "\n", 1);
	_exit(128 + number);
}

/* In a block of its exact size, so that ASan sees a read past the end. */
static void replay(const char *path)
{
	FILE *file = fopen(path, "rb");
	struct stat status;
	uint8_t *data;
	size_t size;

	if (!file || fstat(fileno(file), &status) != 0)
		err(1, "%s", path);
	size = (size_t)status.st_size;
	data = malloc(size);
	if (!data || fread(data, 1, size, file) != size)
		err(1, "%s", path);
	fclose(file);
	current = path;
	current_length = strlen(path);
	LLVMFuzzerTestOneInput(data, size);
	free(data);
}

int main(int argc, char **argv)
{
	if (argc < 2)
		errx(2, "give the inputs to replay");
	signal(SIGABRT, name_input);
	if (LLVMFuzzerInitialize)
		LLVMFuzzerInitialize(&argc, &argv);
	for (int i = 1; i < argc; i++)
		replay(argv[i]);
	return 0;
}
