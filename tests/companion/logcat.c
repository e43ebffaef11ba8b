/*
 * logcat FORMAT...: prints each "TAG: MESSAGE" line of standard input as `logcat -v`
 * would. Android's own liblog does the formatting.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <log/logprint.h>

static void print_entry(AndroidLogFormat *format, const char *line)
{
	const char *message = strstr(line, ": ") + 2;
	AndroidLogEntry entry = { .tv_sec = 1700000000,
				  .tv_nsec = 123456789,
				  .priority = ANDROID_LOG_INFO,
				  .uid = 1001,
				  .pid = 720,
				  .tid = 721,
				  .tag = line,
				  .tagLen = (size_t)(message - 2 - line),
				  .message = message,
				  .messageLen = strcspn(message, "\n") };
	char buffer[512];
	size_t length;
	char *text = android_log_formatLogLine(format, buffer, sizeof(buffer),
					       &entry, &length);

	fwrite(text, 1, length, stdout);
	if (text != buffer)
		free(text);
}

int main(int argc, char **argv)
{
	AndroidLogFormat *format = android_log_format_new();
	char line[4096];

	for (int i = 1; i < argc; i++) {
		AndroidLogPrintFormat one =
			android_log_formatFromString(argv[i]);

		if (one == FORMAT_OFF)
			return 2;
		android_log_setPrintFormat(format, one);
	}
	while (fgets(line, sizeof(line), stdin))
		print_entry(format, line);
	android_log_format_free(format);
	return 0;
}
