#include "tests/policy/oracle/image.h"

#include <link.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#define MAX_PAGES 1024

static struct span {
	char *start;
	size_t size;
} constants, variables;

static char *first_values;
static size_t page_size, written_count, written[MAX_PAGES];

/* The first object is the tool. Its variables follow what is read-only after its start. */
static int find_segments(struct dl_phdr_info *tool, size_t size, void *unused)
{
	char *base =
		(char *)tool->dlpi_addr; /* NOLINT(performance-no-int-to-ptr) */
	char *end = NULL;

	(void)size, (void)unused;
	for (const ElfW(Phdr) *part = tool->dlpi_phdr;
	     part < tool->dlpi_phdr + tool->dlpi_phnum; part++) {
		char *start = base + part->p_vaddr;

		if (part->p_type == PT_GNU_RELRO)
			variables.start = start + part->p_memsz;
		else if (part->p_type == PT_LOAD && part->p_flags & PF_W)
			end = start + part->p_memsz;
		else if (part->p_type == PT_LOAD)
			constants = (struct span){ start, part->p_memsz };
	}
	variables.size = ((size_t)(end - variables.start) + page_size - 1) /
			 page_size * page_size;
	return 1;
}

void image_save(void)
{
	page_size = (size_t)getpagesize();
	dl_iterate_phdr(find_segments, NULL);
	first_values = malloc(variables.size);
	if (!first_values || variables.size > MAX_PAGES * page_size ||
	    mprotect(variables.start, variables.size, PROT_READ) != 0)
		abort();
	memcpy(first_values, variables.start, variables.size);
}

bool image_note_write(const void *address)
{
	size_t offset = (size_t)((const char *)address - variables.start);

	if (offset >= variables.size)
		return false;
	offset -= offset % page_size;
	written[written_count++] = offset;
	return mprotect(variables.start + offset, page_size,
			PROT_READ | PROT_WRITE) == 0;
}

void image_restore(void)
{
	for (size_t i = 0; i < written_count; i++)
		memcpy(variables.start + written[i], first_values + written[i],
		       page_size);
}

const char *image_constants(size_t *size)
{
	*size = constants.size;
	return constants.start;
}
