#include "tests/policy/oracle/heap.h"

#include <dlfcn.h>
#include <stdalign.h>
#include <stdlib.h>
#include <string.h>

#include "tests/policy/oracle/tool.h"

/* Each piece starts with its size. */
#define HEAD_BYTES alignof(max_align_t)

void *__libc_malloc(size_t size);
void *__libc_realloc(void *old, size_t size);
void __libc_free(void *piece);

static alignas(max_align_t) char block[1 << 24];
static size_t used;
static bool is_borrowed;

void heap_borrow(void)
{
	used = 0;
	is_borrowed = true;
}

void heap_return(void)
{
	is_borrowed = false;
}

static bool is_in_block(const void *piece)
{
	return (size_t)((const char *)piece - block) < sizeof(block);
}

EXPORT void *malloc(size_t size)
{
	char *head = block + used;

	if (!is_borrowed)
		return __libc_malloc(size);
	if (size > sizeof(block) / 2 || used > sizeof(block) / 4)
		return NULL;
	used += (size / HEAD_BYTES + 2) * HEAD_BYTES;
	return mempcpy(head + HEAD_BYTES - sizeof(size), &size, sizeof(size));
}

EXPORT void *calloc(size_t count, size_t size)
{
	void *piece = malloc(count * size);

	if (piece)
		explicit_bzero(piece, count * size);
	return piece;
}

EXPORT void *realloc(void *old, size_t size)
{
	size_t old_size;
	void *piece;

	if (old && !is_in_block(old))
		return __libc_realloc(old, size);
	piece = malloc(size);
	if (!old || !piece)
		return piece;
	memcpy(&old_size, (char *)old - sizeof(old_size), sizeof(old_size));
	return memcpy(piece, old, old_size < size ? old_size : size);
}

EXPORT void free(void *piece)
{
	if (!is_in_block(piece))
		__libc_free(piece);
}

/* glibc keeps the message of a failed search from one run to the next. */
EXPORT void *dlsym(void *restrict handle, const char *restrict name)
{
	static __typeof__(dlsym) *search;
	bool was_borrowed = is_borrowed;
	void *symbol;

	is_borrowed = false;
	if (!search)
		search = (__typeof__(dlsym) *)dlvsym(RTLD_NEXT, "dlsym",
						     "GLIBC_2.34");
	symbol = search(handle, name);
	is_borrowed = was_borrowed;
	return symbol;
}
