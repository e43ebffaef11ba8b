#include "companion/image/format.h"

#include <string.h>
#include <unistd.h>

#include "companion/memory.h"

#define START_BYTES 8192

#define MARK(offset, bytes)                      \
	{                                        \
		offset, bytes, sizeof(bytes) - 1 \
	}
#define ANYWHERE START_BYTES
#define SPARSE_MAGIC "\x3a\xff\x26\xed"
/* The magic number and the size of a super image's geometry. */
#define SUPER_MAGIC "gDla4\0\0\0"

struct mark {
	size_t offset;
	const char *bytes;
	size_t length;
};

static const struct {
	struct image_format format;
	struct mark marks[2];
} formats[] = {
	{ { IMAGE_ZIP, "a zip", NULL }, { MARK(0, "PK\3\4") } },
	{ { IMAGE_OF_PARTITIONS, "a sparse super image",
	    "simg2img and then lpunpack" },
	  { MARK(0, SPARSE_MAGIC), MARK(ANYWHERE, SUPER_MAGIC) } },
	{ { IMAGE_SPARSE, "a sparse image", NULL }, { MARK(0, SPARSE_MAGIC) } },
	/* Two bytes would match too many files, so the revision counts too. */
	{ { IMAGE_EXT4, "an ext4 image", NULL },
	  { MARK(1080, "\x53\xef"), MARK(1100, "\1\0\0\0") } },
	{ { IMAGE_EROFS, "an erofs image", NULL },
	  { MARK(1024, "\xe2\xe1\xf5\xe0") } },
	{ { IMAGE_OF_PARTITIONS, "a super image", "lpunpack" },
	  { MARK(4096, "gDla") } },
	{ { IMAGE_OF_PARTITIONS, "an update's payload",
	    "ota_extractor or payload-dumper-go" },
	  { MARK(0, "CrAU") } },
	{ { IMAGE_OTHER, "the table of a super image, without its partitions",
	    "lpunpack from the whole image" },
	  { MARK(0, SUPER_MAGIC) } },
	{ { IMAGE_OTHER, "an f2fs image", "dump.f2fs" },
	  { MARK(1024, "\x10\x20\xf5\xf2") } },
	{ { IMAGE_OTHER, "a squashfs image", "unsquashfs" },
	  { MARK(0, "hsqs") } },
	{ { IMAGE_OTHER, "a UBI image", "ubireader_extract_files" },
	  { MARK(0, "UBI#\1") } },
	{ { IMAGE_OTHER, "a boot image", "unpack_bootimg" },
	  { MARK(0, "ANDROID!") } },
	{ { IMAGE_OTHER, "a boot image", "unpack_bootimg" },
	  { MARK(0, "VNDRBOOT") } },
	{ { IMAGE_OTHER, "a tar archive", "tar" }, { MARK(256, "\0ustar") } },
	{ { IMAGE_OTHER, "a 7z archive", "7z" }, { MARK(0, "7z\xbc\xaf") } },
	{ { IMAGE_OTHER, "compressed", "lz4" },
	  { MARK(0, "\x04\x22\x4d\x18") } },
	{ { IMAGE_OTHER, "compressed", "zcat" }, { MARK(0, "\x1f\x8b") } },
	{ { IMAGE_OTHER, "compressed", "xzcat" }, { MARK(0, "\3757zX") } },
	{ { IMAGE_OTHER, "compressed", "zstdcat" },
	  { MARK(0, "\x28\xb5\x2f\xfd") } },
	{ { IMAGE_OTHER, "compressed", "bzcat" }, { MARK(0, "BZh9") } },
	{ { IMAGE_OTHER, "only Git LFS's pointer to a file", "git lfs pull" },
	  { MARK(0, "version https://git-lfs") } },
};

static bool has_mark(const char *start, size_t size, const struct mark *mark)
{
	if (mark->offset == ANYWHERE)
		return memmem(start, size, mark->bytes, mark->length);
	return !mark->length ||
	       (mark->offset + mark->length <= size &&
		!memcmp(start + mark->offset, mark->bytes, mark->length));
}

const struct image_format *image_format_of(const char *start, size_t size)
{
	for (size_t i = 0; i < sizeof(formats) / sizeof(*formats); i++)
		if (has_mark(start, size, &formats[i].marks[0]) &&
		    has_mark(start, size, &formats[i].marks[1]))
			return &formats[i].format;
	return NULL;
}

const struct image_format *image_format_of_file(int fd)
{
	char start[START_BYTES];
	ssize_t size = pread(fd, start, sizeof(start), 0);

	return size > 0 ? image_format_of(start, (size_t)size) : NULL;
}

char *image_format_advice(const struct image_format *format)
{
	return memory_format("is %s; get its contents with %s", format->name,
			     format->tool);
}
