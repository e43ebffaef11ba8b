#include "companion/scan/report/place.h"

#include <inttypes.h>

#include "companion/terminal.h"

void place_print(const struct scanned_file *file, size_t line, uint64_t offset)
{
	terminal_clear_progress();
	fputs(terminal_style(STYLE_STRONG), stdout);
	terminal_print(stdout, file->path);
	if (line)
		printf(":%zu", line);
	else
		printf(":%#" PRIx64, offset);
	printf(":%s ", terminal_style(STYLE_PLAIN));
}

void place_print_detail(const char *label, const char *text)
{
	if (!text)
		return;
	printf("    %s", label);
	terminal_print(stdout, text);
	putchar('\n');
}
