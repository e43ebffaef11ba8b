#include "base/encoding.h"

#include <string.h>

#define REPLACEMENT 0xfffd

/* The UTF-32 marks come first, since one starts as UTF-16's does. */
static const struct {
	char bytes[5];
	uint8_t length;
	uint8_t encoding;
} marks[] = {
	{ "\xff\xfe\0\0", 4, ENCODING_UTF32 },
	{ "\0\0\xfe\xff", 4, ENCODING_UTF32 },
	{ "\xef\xbb\xbf", 3, ENCODING_BYTES },
	{ "\xff\xfe", 2, ENCODING_UTF16_LE },
	{ "\xfe\xff", 2, ENCODING_UTF16_BE },
};

size_t decoder_start(struct decoder *decoder, const char *start, size_t size)
{
	*decoder = (struct decoder){ .encoding = ENCODING_BYTES, .half = -1 };
	for (size_t i = 0; i < sizeof(marks) / sizeof(*marks); i++) {
		if (size >= marks[i].length &&
		    memcmp(start, marks[i].bytes, marks[i].length) == 0) {
			decoder->encoding = marks[i].encoding;
			return marks[i].length;
		}
	}
	/* Without a mark, UTF-16 shows in the zeros of its ASCII. */
	if (size >= 4 && start[0] && !start[1] && start[2] && !start[3])
		decoder->encoding = ENCODING_UTF16_LE;
	if (size >= 4 && !start[0] && start[1] && !start[2] && start[3])
		decoder->encoding = ENCODING_UTF16_BE;
	return 0;
}

static char *put_utf8(char *out, uint32_t code)
{
	static const uint8_t leads[] = { 0, 0xc0, 0xe0, 0xf0 };
	int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);

	*out++ = (char)(leads[more] | code >> 6 * more);
	while (more--)
		*out++ = (char)(0x80 | (code >> 6 * more & 0x3f));
	return out;
}

static char *put_unit(struct decoder *decoder, char *out, uint32_t unit)
{
	uint32_t high = decoder->high, kind = unit & 0xfc00;

	decoder->high = 0;
	if (high && kind == 0xdc00)
		return put_utf8(out, 0x10000 + ((high & 0x3ff) << 10) +
					     (unit & 0x3ff));
	if (high)
		out = put_utf8(out, REPLACEMENT);
	if (kind == 0xd800) {
		decoder->high = unit;
		return out;
	}
	return put_utf8(out, kind == 0xdc00 ? REPLACEMENT : unit);
}

size_t decoder_run(struct decoder *decoder, const char *in, size_t size,
		   char *out)
{
	char *end = out;

	if (decoder->encoding != ENCODING_UTF16_LE &&
	    decoder->encoding != ENCODING_UTF16_BE) {
		memcpy(out, in, size);
		return size;
	}
	for (size_t i = 0; i < size; i++) {
		uint32_t first = (uint32_t)decoder->half;
		uint32_t second = (unsigned char)in[i];

		if (decoder->half < 0) {
			decoder->half = (int)second;
			continue;
		}
		decoder->half = -1;
		end = put_unit(decoder, end,
			       decoder->encoding == ENCODING_UTF16_LE
				       ? second << 8 | first
				       : first << 8 | second);
	}
	return (size_t)(end - out);
}
