/* Text as editors and shells save it, to UTF-8 without a byte-order mark. */
#ifndef BASE_ENCODING_H
#define BASE_ENCODING_H

#include <stddef.h>
#include <stdint.h>

enum encoding {
	ENCODING_BYTES, /* UTF-8, or a code page: passed on as it is */
	ENCODING_UTF16_LE,
	ENCODING_UTF16_BE,
	ENCODING_UTF32 /* recognised, so that a reader can say so; not decoded */
};

struct decoder {
	enum encoding encoding;
	int half; /* the first byte of a code unit, or -1 */
	uint32_t high; /* a high surrogate that waits for its pair, or 0 */
};

/* The most that decoder_run() writes for `size` bytes. */
#define DECODED_SIZE(size) ((size) / 2 * 3 + 8)

/*
 * Tells the encoding from a file's start: four bytes or more, unless the file
 * is shorter. Returns the length of the byte-order mark, which the caller skips.
 */
size_t decoder_start(struct decoder *decoder, const char *start, size_t size);

/*
 * Decodes the next piece, which may end anywhere, and returns the number of
 * bytes written. A surrogate without its pair becomes U+FFFD.
 */
size_t decoder_run(struct decoder *decoder, const char *in, size_t size,
		   char *out);

#endif
