#include "companion/scan/formats/elf_file.h"

#include <errno.h>
#include <gelf.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/array.h"
#include "companion/memory.h"
#include "companion/scan/formats/formats.h"

#define READ_BYTES 65536
/* "ip" and "tc" alone say nothing, and code is full of shorter runs. */
#define MIN_STRING_BYTES 3
/* No real file has more segments or sections, and libelf would hold them all. */
#define MAX_PARTS 200000

struct range {
	uint64_t start, end;
};

/* A run of text that may end in a NUL. */
struct run {
	elf_string_fn *found;
	void *context;
	size_t length; /* past FORMAT_MAX_BYTES it is only counted */
	char text[FORMAT_MAX_BYTES + 1];
};

const char elf_file_cut_short[] = "is a program that is cut short";

bool elf_file_starts(const char *bytes, size_t size)
{
	return size >= SELFMAG && !memcmp(bytes, ELFMAG, SELFMAG);
}

static bool add_range(struct array *ranges, uint64_t start, uint64_t size,
		      uint64_t file_size)
{
	if (start > file_size || size > file_size - start)
		return false;
	return array_add(ranges, &(struct range){ start, start + size });
}

/* Code is read too: compilers for 32-bit ARM put short strings into it. */
static bool find_segments(Elf *elf, uint64_t file_size, struct array *ranges)
{
	size_t count;

	if (elf_getphdrnum(elf, &count) || count > MAX_PARTS)
		return false;
	for (size_t i = 0; i < count; i++) {
		GElf_Phdr segment;

		if (!gelf_getphdr(elf, (int)i, &segment))
			return false;
		if (segment.p_type == PT_LOAD &&
		    !add_range(ranges, segment.p_offset, segment.p_filesz,
			       file_size))
			return false;
	}
	return true;
}

static bool is_cut_short(int fd, uint64_t file_size)
{
	Elf *elf = elf_begin(fd, ELF_C_READ, NULL);
	GElf_Phdr segment;
	bool is_cut = false;

	for (int i = 0; elf && i < MAX_PARTS && gelf_getphdr(elf, i, &segment);
	     i++)
		is_cut |= segment.p_type == PT_LOAD && segment.p_filesz &&
			  segment.p_offset + segment.p_filesz > file_size;
	elf_end(elf);
	return is_cut;
}

/* An object file or a kernel module has no segments. */
static bool find_sections(Elf *elf, uint64_t file_size, struct array *ranges)
{
	for (Elf_Scn *each = NULL; (each = elf_nextscn(elf, each));) {
		GElf_Shdr section;

		if (!gelf_getshdr(each, &section) || ranges->count > MAX_PARTS)
			return false;
		if (section.sh_flags & SHF_ALLOC &&
		    section.sh_type != SHT_NOBITS &&
		    !add_range(ranges, section.sh_offset, section.sh_size,
			       file_size))
			return false;
	}
	return true;
}

static int by_start(const void *a, const void *b)
{
	const struct range *left = a, *right = b;

	return (left->start > right->start) - (left->start < right->start);
}

/*
 * This leaves out the symbols and the debugging data, which name no command. Returns
 * whether the headers are sound.
 */
static bool find_ranges(int fd, uint64_t file_size, struct array *ranges)
{
	Elf *elf;
	bool sound;

	elf_version(EV_CURRENT);
	elf = elf_begin(fd, ELF_C_READ, NULL);
	sound = elf && find_segments(elf, file_size, ranges);
	if (sound && !ranges->count)
		sound = find_sections(elf, file_size, ranges);
	elf_end(elf);
	if (!sound || !ranges->count) {
		array_free(ranges);
		add_range(ranges, 0, file_size, file_size);
	}
	memory_check(ranges->items);
	array_sort(ranges, by_start);
	return sound;
}

static bool is_text(char c)
{
	return (c >= ' ' && c <= '~') || c == '\t' || c == '\n';
}

static void take_bytes(struct run *run, const char *bytes, size_t size,
		       uint64_t offset)
{
	size_t length = run->length;

	for (size_t i = 0; i < size; i++) {
		if (is_text(bytes[i])) {
			if (length < FORMAT_MAX_BYTES)
				run->text[length] = bytes[i];
			length++;
			continue;
		}
		if (!bytes[i] && length >= MIN_STRING_BYTES &&
		    length <= FORMAT_MAX_BYTES) {
			run->text[length] = '\0';
			run->found(run->context, run->text,
				   offset + i - length);
		}
		length = 0;
	}
	run->length = length;
}

static const char *read_range(int fd, struct range range, struct run *run)
{
	static char bytes[READ_BYTES];

	for (run->length = 0; range.start < range.end;) {
		uint64_t left = range.end - range.start;
		ssize_t got =
			pread(fd, bytes,
			      left < READ_BYTES ? (size_t)left : READ_BYTES,
			      (off_t)range.start);

		if (got <= 0)
			return got ? strerror(errno)
				   : "was cut short while it was read";
		take_bytes(run, bytes, (size_t)got, range.start);
		range.start += (uint64_t)got;
	}
	return NULL;
}

const char *elf_file_read(int fd, elf_string_fn *found, void *context)
{
	static struct run run;
	struct array ranges = ARRAY_OF(struct range);
	const char *error = NULL;
	struct stat status;
	uint64_t done = 0;
	bool sound;

	if (fstat(fd, &status))
		return strerror(errno);
	run.found = found;
	run.context = context;
	sound = find_ranges(fd, (uint64_t)status.st_size, &ranges);
	for (size_t i = 0; !error && i < ranges.count; i++) {
		struct range range = *(struct range *)array_at(&ranges, i);

		/* Ranges may overlap, and no byte is read twice. */
		if (range.start < done)
			range.start = done;
		if (range.end > done)
			done = range.end;
		error = read_range(fd, range, &run);
	}
	array_free(&ranges);
	if (!error && !sound && is_cut_short(fd, (uint64_t)status.st_size))
		error = elf_file_cut_short;
	return error;
}

static void read_links(Elf *elf, Elf_Scn *dynamic, size_t names,
		       elf_link_fn *found, void *context)
{
	Elf_Data *data = elf_getdata(dynamic, NULL);
	GElf_Dyn entry;

	for (int i = 0; data && gelf_getdyn(data, i, &entry); i++) {
		const char *name = NULL;

		if (entry.d_tag == DT_NEEDED || entry.d_tag == DT_SONAME)
			name = elf_strptr(elf, names, (size_t)entry.d_un.d_val);
		if (name)
			found(context, name, entry.d_tag == DT_SONAME);
	}
}

void elf_file_links(int fd, elf_link_fn *found, void *context)
{
	GElf_Shdr section;
	Elf *elf;

	elf_version(EV_CURRENT);
	elf = elf_begin(fd, ELF_C_READ, NULL);
	for (Elf_Scn *each = NULL; elf && (each = elf_nextscn(elf, each));)
		if (gelf_getshdr(each, &section) &&
		    section.sh_type == SHT_DYNAMIC)
			read_links(elf, each, section.sh_link, found, context);
	elf_end(elf);
}
