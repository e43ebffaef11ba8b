/*
 * Stands in for a tool, and prints what it was given. Words that it heeds:
 * `-batch` and `--noflush` (it copies its input), `oem_exit` and `oem_signal`.
 */
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void print_signals(FILE *out)
{
	FILE *status = fopen("/proc/self/status", "r");
	char line[256];

	while (status && fgets(line, sizeof(line), status))
		if (!strncmp(line, "SigIgn", 6) || !strncmp(line, "SigBlk", 6))
			fprintf(out, "%.6s %s", line, line + 8);
	if (status)
		fclose(status);
}

static void copy_input(FILE *out)
{
	FILE *copy = fopen("/run/scratch/input", "w");
	int again = open("/proc/self/fd/0", O_WRONLY), c;

	fprintf(out, "input %s\n",
		write(again, "x", 1) < 0 && ftruncate(again, 0) < 0 ? "sealed"
								    : "open");
	while ((c = getchar()) != EOF)
		fputc(c, copy);
	fclose(copy);
}

int main(int argc, char **argv)
{
	char open_ones[256] = "";
	FILE *out;

	for (int fd = 0, used = 0; fd < 1024 && used < 200; fd++)
		if (fcntl(fd, F_GETFD) >= 0)
			used += sprintf(open_ones + used, " %d", fd);
	out = fopen("/run/scratch/probe", "w");
	if (!out)
		return 99;
	for (int i = 0; i < argc; i++)
		fprintf(out, "arg [%s]\n", argv[i]);
	for (char **entry = environ; *entry; entry++)
		fprintf(out, "env %s\n", *entry);
	fprintf(out, "fds%s\n", open_ones);
	print_signals(out);
	for (int i = 1; i < argc; i++) {
		if (!strcmp(argv[i], "-batch") || !strcmp(argv[i], "--noflush"))
			copy_input(out);
		fflush(out);
		if (!strcmp(argv[i], "oem_exit"))
			exit(42);
		if (!strcmp(argv[i], "oem_signal"))
			raise(SIGTERM);
	}
	return fclose(out) != 0;
}
