/* netutils-policy scan: the verdict of each call in folders, programs and logs. */
#include "companion/scan/scan.h"

#include <sys/stat.h>
#include <unistd.h>

#include "companion/scan/files/folder.h"
#include "companion/scan/files/text_file.h"
#include "companion/scan/formats/elf_file.h"
#include "companion/scan/report/report.h"
#include "companion/terminal.h"

/* These two take over the descriptor, and report why they return false. */

static bool scan_binary(struct report *report, int fd)
{
	struct sink sink = report_sink(report);
	struct formats formats = { 0 };
	const char *error = elf_file_read(fd, &formats);

	close(fd);
	formats_finish(&formats, sink.call, sink.context);
	if (!error && formats.overflowed)
		error = FORMATS_OVERFLOWED;
	if (error)
		terminal_error(report->file.path, error);
	return !error;
}

static bool scan_text(struct report *report, int fd, bool in_folder)
{
	struct lines *lines = lines_adopt(fd, report->file.path);
	struct sink sink = report_sink(report);

	if (lines_next(lines)) {
		report->file.path = lines->name;
		text_file_scan(lines, &report->file.kind, in_folder, &sink);
	} else if (!lines->failed && !in_folder) {
		/* No error, but more likely a failed capture than a clean one. */
		terminal_error(lines->name, "is empty");
	}
	return lines_close(lines);
}

static void scan_file(struct report *report, int fd, const char *path,
		      enum file_kind kind, bool in_folder)
{
	bool good;

	report->file =
		(struct scanned_file){ path, ++report->files_read, kind };
	if (kind == KIND_BINARY)
		good = scan_binary(report, fd);
	else
		good = scan_text(report, fd, in_folder);
	if (!good)
		report->bad_files++;
}

static void visit(void *context, int fd, const char *path)
{
	struct report *report = context;
	enum file_kind kind = file_kind_sniff(fd, path, true);

	terminal_progress_files(path, report->files_read +
					      report->files_passed_over + 1);
	if (kind != KIND_UNKNOWN) {
		scan_file(report, fd, path, kind, true);
		return;
	}
	report->files_passed_over++;
	close(fd);
}

static void scan_folder(struct report *report, int fd, const char *path)
{
	struct folder_walk walk = { .visit = visit, .context = report };

	report->of_folder = true;
	folder_walk(&walk, fd, path);
	report->files_passed_over += walk.others;
	report->bad_files += walk.failures;
}

static void scan_path(struct report *report, const char *path,
		      enum file_kind kind)
{
	int fd = lines_open_path(&path);
	struct stat status = { 0 };

	if (fd < 0) {
		report->bad_files++;
		return;
	}
	fstat(fd, &status);
	if (S_ISDIR(status.st_mode)) {
		scan_folder(report, fd, path);
		return;
	}
	if (kind == KIND_UNKNOWN && S_ISREG(status.st_mode))
		kind = file_kind_sniff(fd, path, false);
	scan_file(report, fd, path, kind, false);
}

static enum status scan_all(const struct options *options)
{
	enum file_kind kind = KIND_UNKNOWN;
	struct report report;

	if (options->as && !file_kind_find(options->as, &kind))
		return subcommand_misuse(&scan_subcommand,
					 "--as takes script, rc, log or source",
					 options->as);
	if (!options->operand_count)
		return subcommand_misuse(
			&scan_subcommand,
			"name a file or a folder, or - for standard input",
			NULL);
	report_begin(&report, options);
	for (size_t i = 0; i < options->operand_count; i++)
		scan_path(&report, options->operands[i], kind);
	return report_end(&report);
}

static enum status run(int argc, char **argv)
{
	return options_run(&scan_subcommand,
			   TAKES_CALLER | TAKES_SUGGEST | TAKES_STRICT |
				   TAKES_AS,
			   argc, argv, scan_all);
}

const struct subcommand scan_subcommand = {
	.name = "scan",
	.arguments = "[OPTION]... FILE|FOLDER...",
	.summary =
		"Judge the commands in an image's programs, in scripts and in logs",
	.help = "A FILE is a shell script, an init.*.rc file, C or C++ source, an ELF program, a\n"
		"log, or a bug report as text or zip; - is standard input. In a FOLDER, all but\n"
		"logs are read. Nothing is run, and no link in a folder is followed.\n\n"
		"  --suggest      print the narrowest rules that would allow what is refused\n"
		"  --strict       also fail on \"cannot tell\", direct calls and denials\n"
		"  --as KIND      read each FILE as a script, rc, log or source\n" HELP_ADD
			HELP_CALLER HELP_JSON
		"\nExit status: 0 none refused, 1 some refused, 2 bad usage or a bad file.\n"
		"\nExamples:\n"
		"  " PROGRAM " scan vendor/\n"
		"  " PROGRAM " scan bugreport.zip\n"
		"  adb logcat -d | " PROGRAM
		" scan --suggest - >device.rules\n",
	.run = run,
};
