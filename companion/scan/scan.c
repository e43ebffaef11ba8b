/*
 * netutils-policy scan: the verdict of each call in images, programs and logs.
 *
 * Folders and images are walked up to three times. The first walk finds the SELinux
 * policy. The second learns who runs each file, and reads the platform's files. The
 * last judges the vendor's.
 */
#include "companion/scan/scan.h"

#include <fcntl.h>
#include <fnmatch.h>
#include <string.h>
#include <unistd.h>

#include "companion/scan/callers/survey.h"
#include "companion/scan/jumps.h"
#include "companion/scan/report/report.h"
#include "companion/terminal.h"

struct scan {
	const struct options *options;
	enum file_kind kind; /* from --as */
	struct folder_walk walk;
	struct callers callers;
	struct jumps jumps;
	struct report report;
	bool has_platform;
	size_t files_seen; /* by this walk, for the progress */
};

static bool can_walk(const struct scan *scan, int fd)
{
	struct stat status = { 0 };

	fstat(fd, &status);
	return scan->options->as ? S_ISDIR(status.st_mode)
				 : folder_can_walk(fd);
}

/* A pipe is not even opened, since its writer would see that. */
static void walk_ahead(struct scan *scan, folder_visit_fn *visit)
{
	scan->walk.visit = visit;
	scan->walk.is_quiet = true;
	for (size_t i = 0; i < scan->options->operand_count; i++) {
		const char *path = scan->options->operands[i];
		struct stat status;
		int fd = -1;

		if (strcmp(path, "-") != 0 && stat(path, &status) == 0 &&
		    (S_ISDIR(status.st_mode) || S_ISREG(status.st_mode)))
			fd = open(path, O_RDONLY | O_CLOEXEC);
		if (fd >= 0 && can_walk(scan, fd))
			folder_walk(&scan->walk, fd, path);
		else if (fd >= 0)
			close(fd);
	}
	scan->files_seen = 0;
}

static void find_policy(void *context, int fd, const struct folder_file *file)
{
	struct scan *scan = context;
	bool has_properties = fnmatch("*.prop", file->path, 0) == 0;
	struct lines *lines;

	terminal_progress_files(file->path, ++scan->files_seen);
	scan->has_platform |= file->is_platform;
	if (scan->options->caller || !file->device_path ||
	    !(has_properties || domains_are_in(file->device_path))) {
		close(fd);
		return;
	}
	lines = lines_adopt(fd, file->path);
	lines->is_quiet = has_properties;
	if (has_properties)
		survey_properties(&scan->callers, lines);
	else
		domains_read(&scan->callers.domains, lines, file->is_platform);
	scan->report.bad_files += !lines_close(lines) && !has_properties;
}

static void survey(void *context, int fd, const struct folder_file *file)
{
	struct scan *scan = context;
	enum file_kind kind = file_kind_sniff(fd, file->path, true);
	struct sink sink = jumps_sink(&scan->jumps);

	terminal_progress_files(file->path, ++scan->files_seen);
	scan->jumps.file = (struct scanned_file){ file->path, 0, kind, true };
	if (kind != KIND_UNKNOWN && file->is_platform)
		scan->report.bad_files +=
			!file_scan(fd, &scan->jumps.file, &sink);
	else if (kind != KIND_UNKNOWN && scan->report.callers)
		survey_file(&scan->callers, fd, file, kind);
	else
		close(fd);
}

static void look_ahead(struct scan *scan)
{
	struct domains *domains = &scan->callers.domains;

	walk_ahead(scan, find_policy);
	scan->report.bad_files += !domains_finish(domains);
	if (domains->has_vendor_policy)
		scan->report.callers = &scan->callers;
	if (scan->report.callers || scan->has_platform)
		walk_ahead(scan, survey);
	jumps_report(&scan->jumps, report_jump, &scan->report);
	if (scan->jumps.overflowed) {
		terminal_error(
			"the platform's files",
			"have over 1,000 jumps into vendor chains, and the rest were not read");
		scan->report.bad_files++;
	}
}

static void judge_file(struct report *report, int fd, const char *path,
		       enum file_kind kind, bool in_folder)
{
	struct sink sink = report_sink(report);

	report->file = (struct scanned_file){ path, ++report->files_read, kind,
					      in_folder };
	report->bad_files += !file_scan(fd, &report->file, &sink);
}

static void judge(void *context, int fd, const struct folder_file *file)
{
	struct scan *scan = context;
	struct report *report = &scan->report;
	enum file_kind kind = file_kind_sniff(fd, file->path, true);
	const struct unit *unit = callers_find(&scan->callers, file->path, 0);

	terminal_progress_files(file->path, ++scan->files_seen);
	if (kind == KIND_UNKNOWN) {
		report->files_passed_over++;
	} else if (file->is_platform || (unit && unit->is_silent)) {
		report->files_read++;
		report->platform_files += file->is_platform;
	} else {
		judge_file(report, fd, file->path, kind, true);
		return;
	}
	close(fd);
}

static void judge_folder(struct scan *scan, int fd, const char *path)
{
	struct report *report = &scan->report;
	size_t before = report->files_read + scan->walk.failures;

	report->of_folder = true;
	scan->walk.visit = judge;
	scan->walk.is_quiet = false;
	folder_walk(&scan->walk, fd, path);
	if (report->files_read + scan->walk.failures > before)
		return;
	terminal_error(
		path,
		"holds no program, script, init file or source; a log is read only if it is named, and an archive other than a zip has to be unpacked");
	report->bad_files++;
}

static void judge_path(struct scan *scan, const char *path)
{
	bool is_piped = strcmp(path, "-") == 0;
	int fd = lines_open_path(&path);
	enum file_kind kind = scan->kind;

	if (fd < 0) {
		scan->report.bad_files++;
	} else if (!is_piped && can_walk(scan, fd)) {
		judge_folder(scan, fd, path);
	} else {
		if (kind == KIND_UNKNOWN)
			kind = file_kind_sniff(fd, path, false);
		judge_file(&scan->report, fd, path, kind, false);
	}
}

static enum status scan_all(const struct options *options)
{
	struct scan scan = { .options = options,
			     .walk.context = &scan,
			     .jumps.files = options->rules.files };
	enum status status;

	if (options->as && !file_kind_find(options->as, &scan.kind))
		return subcommand_misuse(&scan_subcommand,
					 "--as takes script, rc, log or source",
					 options->as);
	if (!options->operand_count)
		return subcommand_misuse(
			&scan_subcommand,
			"name an image, a folder or a file, or - for standard input",
			NULL);
	if (!report_begin(&scan.report, options))
		return STATUS_ERROR;
	look_ahead(&scan);
	for (size_t i = 0; i < options->operand_count; i++)
		judge_path(&scan, options->operands[i]);
	scan.report.files_passed_over += scan.walk.others;
	scan.report.bad_files += scan.walk.failures;
	folder_walk_end(&scan.walk);
	status = report_end(&scan.report);
	jumps_free(&scan.jumps);
	callers_free(&scan.callers);
	return status;
}

static enum status run(int argc, char **argv)
{
	return options_run(&scan_subcommand,
			   TAKES_CALLER | TAKES_SUGGEST | TAKES_STRICT |
				   TAKES_AS | TAKES_BASELINE,
			   argc, argv, scan_all);
}

const struct subcommand scan_subcommand = {
	.name = "scan",
	.arguments = "[OPTION]... IMAGE|FOLDER|FILE...",
	.summary =
		"Judge the commands in an image's programs, in scripts and in logs",
	.help = "An IMAGE is ext4, erofs or sparse, an APEX, or a zip such as target_files. A FILE\n"
		"is a shell script, an init.*.rc file, C or C++ source, an ELF program, a log, or a\n"
		"bug report as text or zip; - is standard input. In an image or a FOLDER, all but\n"
		"logs are read, each for the SELinux domain that runs it. Nothing in them is run.\n\n"
		"  --suggest      print the narrowest rules that would allow what is refused\n"
		"  --strict       also fail on \"cannot tell\", direct calls, denials and jumps\n"
		"  --baseline FILE  fail only on what this earlier --json output lacks\n"
		"  --as KIND      read each FILE as a script, rc, log or source\n" HELP_ADD
			HELP_CALLER HELP_JSON
		"\nExit status: 0 none refused, 1 some refused, 2 bad usage or input that was not read.\n"
		"\nExamples:\n"
		"  " PROGRAM
		" scan --rules strict --suggest vendor.img >device.rules\n"
		"  " PROGRAM " scan bugreport.zip\n"
		"  adb logcat -d | " PROGRAM " scan -\n",
	.run = run,
};
