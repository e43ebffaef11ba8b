#include "tests/soak/resident.h"

#include "tests/soak/call.h"

#include <dlfcn.h>
#include <err.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#define MAX_REGIONS 256

typedef int main_fn(int argc, char **argv, char **environment);
typedef int start_fn(main_fn *main, int argc, char **argv, void *init,
		     void *fini, void *loader_fini, void *stack_end);

struct region {
	char *start, *end;
	bool writable;
	char *saved;
};

/* The address space below the stack. This itself lives on the stack. */
struct image {
	long heap_end;
	size_t count;
	struct region regions[MAX_REGIONS];
};

static main_fn *tool_main;

static void list_regions(struct image *image)
{
	FILE *maps = fopen("/proc/self/maps", "re");
	char line[512], access[8];
	void *start, *end;

	if (!maps)
		err(2, "/proc/self/maps");
	image->count = 0;
	while (fgets(line, sizeof(line), maps) && !strstr(line, "[stack]")) {
		if (image->count == MAX_REGIONS ||
		    sscanf(line, "%p-%p %7s", &start, &end, access) != 3)
			errx(2, "cannot use /proc/self/maps");
		image->regions[image->count++] =
			(struct region){ start, end,
					 strcmp(access, "rw-p") == 0, NULL };
	}
	fclose(maps);
}

static void save(struct image *image)
{
	size_t size = 0;
	char *store;

	list_regions(image);
	for (size_t i = 0; i < image->count; i++)
		if (image->regions[i].writable)
			size += (size_t)(image->regions[i].end -
					 image->regions[i].start);
	/* Shared, so that the second list has it as a region not to save. */
	store = mmap(NULL, size, PROT_READ | PROT_WRITE,
		     MAP_SHARED | MAP_ANONYMOUS, -1, 0);
	if (store == MAP_FAILED)
		err(2, "mmap");
	list_regions(image);
	image->heap_end = syscall(SYS_brk, 0);
	for (size_t i = 0; i < image->count; i++) {
		struct region *region = &image->regions[i];

		if (!region->writable)
			continue;
		region->saved = store;
		store = mempcpy(store, region->start,
				(size_t)(region->end - region->start));
	}
}

/* What the tool mapped, such as its extensions, lies between the regions. */
static void restore(const struct image *image)
{
	syscall(SYS_brk, image->heap_end);
	for (size_t i = 0; i < image->count; i++) {
		const struct region *region = &image->regions[i];

		if (i > 0 && region[-1].end < region->start)
			munmap(region[-1].end,
			       (size_t)(region->start - region[-1].end));
		if (region->writable)
			memcpy(region->start, region->saved,
			       (size_t)(region->end - region->start));
	}
}

static _Noreturn void run_tool(char *request, size_t size)
{
	char *argv[WORDS_MAX + 1];
	int argc = 0;

	for (size_t at = 1; at < size; at += strlen(request + at) + 1)
		argv[argc++] = request + at;
	argv[argc] = NULL;
	close(RESIDENT_FD);
	alarm((unsigned int)request[0]);
	exit(tool_main(argc, argv, environ));
}

static int run_child(char *request, size_t size)
{
	int status;
	pid_t child = vfork(); // NOLINT: to share the memory is the point

	if (child == 0)
		run_tool(request, size); // NOLINT
	if (child < 0 || waitpid(child, &status, 0) < 0)
		_exit(2);
	return status;
}

static int serve(int argc, char **argv, char **environment)
{
	char request[1 + WORDS_MAX * WORD_BYTES];
	struct image image;
	ssize_t size;

	(void)argc, (void)argv, (void)environment;
	unsetenv("LD_PRELOAD");
	save(&image);
	while ((size = read(RESIDENT_FD, request, sizeof(request))) > 0) {
		int status = run_child(request, (size_t)size);

		restore(&image);
		if (write(RESIDENT_FD, &status, sizeof(status)) < 0)
			break;
	}
	_exit(0);
}

start_fn __libc_start_main;

int __libc_start_main(main_fn *main, int argc, char **argv, void *init,
		      void *fini, void *loader_fini, void *stack_end)
{
	start_fn *start = (start_fn *)dlsym(RTLD_NEXT, "__libc_start_main");

	tool_main = main;
	return start(serve, argc, argv, init, fini, loader_fini, stack_end);
}
