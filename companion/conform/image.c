#include "companion/conform/image.h"

#include <errno.h>
#include <fcntl.h>
#include <fts.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/xattr.h>
#include <unistd.h>

#include "companion/conform/sandbox.h"
#include "policy/refusal/refusal.h"

#define PART "image"
#define WRAPPER "netutils-wrapper-1.0"
#define LOADER_FAILED 127 /* the exit status of the dynamic linker */
#define NO_WRAPPER "there is no wrapper"
#define NO_LABELS "the image has no labels; give --file-contexts"

struct image {
	const struct tree *tree;
	struct conformance *report;
	const char *bindir;
	char folder[PATH_MAX]; /* bindir, on this machine */
	char wrapper[PATH_MAX]; /* on this machine too */
	char name[PATH_MAX]; /* the wrapper, on the device */
	struct stat status;
};

static const char *const usual_folders[] = {
	"/system/bin", "/usr/local/bin", "/usr/local/sbin", "/usr/bin",
	"/usr/sbin",   "/bin",		 "/sbin",	    NULL
};

static const char *const tools[] = { "ip", "iptables", "ip6tables",
				     "tc", "ndc",      NULL };

static bool is_the_wrapper(const struct image *image, const struct stat *status)
{
	return status->st_dev == image->status.st_dev &&
	       status->st_ino == image->status.st_ino;
}

static bool look_in(struct image *image, const char *bindir)
{
	char path[PATH_MAX];

	image->bindir = bindir;
	snprintf(path, sizeof(path), "%s/" WRAPPER, bindir);
	return tree_resolve(image->tree, bindir, image->folder) &&
	       tree_resolve(image->tree, path, image->wrapper) &&
	       lstat(image->wrapper, &image->status) == 0;
}

static bool starts_as_program(const char *path)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC);
	char start[4] = "";
	/* Another check says so if it cannot be read. */
	bool starts = read(fd, start, sizeof(start)) < 0 ||
		      !memcmp(start, "\177ELF", 4) || !memcmp(start, "#!", 2);

	close(fd);
	return starts;
}

static bool find_wrapper(struct image *image, const char *bindir)
{
	bool found = bindir && look_in(image, bindir);

	for (size_t i = 0; !bindir && !found && usual_folders[i]; i++)
		found = look_in(image, usual_folders[i]);
	if (!found) {
		conform_finding(image->report, "no " WRAPPER " in %s",
				bindir ? bindir
				       : "the usual folders; give --bindir");
		return false;
	}
	tree_device_path(image->tree, image->wrapper, image->name);
	if (!S_ISREG(image->status.st_mode) || !(image->status.st_mode & 0111))
		conform_finding(image->report, "%s is not an executable file",
				image->name);
	else if (!starts_as_program(image->wrapper))
		conform_finding(image->report, "%s is not a program",
				image->name);
	return true;
}

static void check_symlink(struct image *image, const char *tool)
{
	char path[PATH_MAX], found[PATH_MAX + 32];
	struct stat status;

	snprintf(path, sizeof(path), "%s/%s-wrapper-1.0", image->bindir, tool);
	snprintf(found, sizeof(found), "%s/%s-wrapper-1.0", image->folder,
		 tool);
	if (lstat(found, &status) != 0)
		conform_finding(image->report, "%s: %s", path, strerror(errno));
	else if (!S_ISLNK(status.st_mode))
		conform_finding(image->report, "%s is not a symlink", path);
	else if (!tree_resolve(image->tree, path, found) ||
		 lstat(found, &status) != 0 || !is_the_wrapper(image, &status))
		conform_finding(image->report, "%s does not lead to %s", path,
				image->name);
}

static void check_symlinks(struct image *image)
{
	for (size_t i = 0; tools[i]; i++)
		check_symlink(image, tools[i]);
}

static void check_mode(struct image *image)
{
	mode_t mode = image->status.st_mode;

	if (mode & (S_ISUID | S_ISGID | S_IWOTH))
		conform_finding(image->report, "%s has mode %04o", image->name,
				mode & 07777);
	else if (image->tree->lacks_modes)
		conform_skip(
			image->report,
			"a folder of target_files does not have the image's modes");
}

static void check_file_capability(struct image *image)
{
	const struct attributes *attributes =
		unpack_attributes(&image->tree->unpacking, &image->status);

	if (attributes ? attributes->has_capability
		       : lgetxattr(image->wrapper, "security.capability", NULL,
				   0) >= 0)
		conform_finding(image->report, "%s has security.capability",
				image->name);
	else if (attributes)
		return;
	else if (image->tree->is_unpacked)
		conform_skip(
			image->report,
			"unpacking this format loses the extended attributes; mount the image");
	else if (errno == ENOTSUP)
		conform_skip(image->report,
			     "this file system keeps no extended attributes");
	else if (errno != ENODATA)
		conform_finding(image->report, "%s: security.capability: %s",
				image->name, strerror(errno));
}

/* The words of its log line are in a permissive build, and in no other. */
static void check_enforcing(struct image *image)
{
	int fd = open(image->wrapper, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
	size_t size = (size_t)image->status.st_size;
	void *bytes = MAP_FAILED;

	if (fd >= 0 && size)
		bytes = mmap(NULL, size, PROT_READ, MAP_PRIVATE, fd, 0);
	if (bytes != MAP_FAILED) {
		if (memmem(bytes, size, REFUSAL_PERMISSIVE,
			   strlen(REFUSAL_PERMISSIVE)))
			conform_finding(
				image->report,
				"%s was built with PERMISSIVE=yes, so it runs what its rules refuse",
				image->name);
		munmap(bytes, size);
	} else if (fd < 0 || size) {
		conform_finding(image->report, "cannot read %s: %s",
				image->name, strerror(errno));
	}
	if (fd >= 0)
		close(fd);
}

static bool is_wrapper_type(const char *type)
{
	return strcmp(type, "netutils_wrapper_exec") == 0 ||
	       strcmp(type, "netutils_wrapper_exec_t") == 0;
}

/* An image that lost its labels in unpacking says nothing about them. */
static bool has_labels(struct image *image)
{
	char type[LABEL_TYPE_BYTES];

	if (image->tree->contexts ||
	    tree_label_type(image->tree, image->folder, S_IFDIR, type) ||
	    tree_label_type(image->tree, image->wrapper, S_IFREG, type))
		return true;
	conform_skip(image->report, NO_LABELS);
	image->report->gap = NO_LABELS;
	return false;
}

static void check_label(struct image *image)
{
	char type[LABEL_TYPE_BYTES];

	if (!has_labels(image))
		return;
	if (!tree_label_type(image->tree, image->wrapper, S_IFREG, type))
		conform_finding(image->report, "%s has no label", image->name);
	else if (!is_wrapper_type(type))
		conform_finding(image->report, "%s is %s", image->name, type);
}

static void check_other_label(struct image *image, const FTSENT *entry)
{
	char type[LABEL_TYPE_BYTES], name[PATH_MAX];

	tree_device_path(image->tree, entry->fts_path, name);
	if (entry->fts_info == FTS_DNR || entry->fts_info == FTS_ERR ||
	    entry->fts_info == FTS_NS) {
		/* On a running system, files come and go. */
		if (entry->fts_errno != ENOENT)
			conform_skip(image->report, "cannot read %s: %s", name,
				     strerror(entry->fts_errno));
	} else if (entry->fts_info != FTS_DP &&
		   !is_the_wrapper(image, entry->fts_statp) &&
		   tree_label_type(image->tree, entry->fts_path,
				   entry->fts_statp->st_mode, type) &&
		   is_wrapper_type(type)) {
		conform_finding(image->report, "%s is %s", name, type);
	}
}

/* Stays on the root's file system, and on the wrapper's if that is another. */
static void check_other_labels(struct image *image)
{
	char root[PATH_MAX];
	char *starts[] = { root, image->folder, NULL };
	const FTSENT *entry;
	struct stat status;
	FTS *walk;

	if (!has_labels(image))
		return;
	snprintf(root, sizeof(root), "%s",
		 *image->tree->root ? image->tree->root : "/");
	if (stat(root, &status) == 0 && status.st_dev == image->status.st_dev)
		starts[1] = NULL;
	walk = fts_open(starts, FTS_PHYSICAL | FTS_NOCHDIR | FTS_XDEV, NULL);
	while (walk && (entry = fts_read(walk)))
		check_other_label(image, entry);
	if (errno != 0)
		conform_finding(image->report, "cannot walk the image: %s",
				strerror(errno));
	if (walk)
		fts_close(walk);
}

static const struct {
	const char *name;
	void (*run)(struct image *image);
} checks[] = {
	{ "the five symlinks lead to the wrapper", check_symlinks },
	{ "the wrapper is not setuid, setgid or world-writable", check_mode },
	{ "the wrapper has no file capability", check_file_capability },
	{ "the wrapper is not a permissive build", check_enforcing },
	{ "the wrapper is labelled netutils_wrapper_exec", check_label },
	{ "no other file has that label", check_other_labels },
};

int conform_image(struct conformance *report, const struct tree *tree,
		  const char *bindir)
{
	struct image image = { .tree = tree, .report = report };
	bool found;

	conform_check(report, PART, WRAPPER " is installed");
	found = find_wrapper(&image, bindir);
	for (size_t i = 0; i < sizeof(checks) / sizeof(*checks); i++) {
		conform_check(report, PART, checks[i].name);
		if (found)
			checks[i].run(&image);
		else
			conform_skip(report, NO_WRAPPER);
	}
	return found ? open(image.folder, O_PATH | O_DIRECTORY | O_CLOEXEC)
		     : -1;
}

void conform_direct_run(struct conformance *report, int folder,
			const char *no_sandbox)
{
	/* Bare, as a multi-call binary, and as ip with an allowed command. */
	static const char *const commands[] = { WRAPPER,
						WRAPPER " ip xfrm policy list",
						WRAPPER " xfrm policy list" };
	struct conform_run run;

	conform_check(report, PART, "a direct run fails");
	if (folder < 0 || no_sandbox) {
		conform_skip(report, "%s",
			     folder < 0 ? NO_WRAPPER : no_sandbox);
		return;
	}
	for (size_t i = 0; i < sizeof(commands) / sizeof(*commands); i++) {
		conform_sandbox_run(&run, folder, commands[i]);
		if (run.error)
			conform_skip(report, "this machine cannot run it: %s",
				     strerror(run.error));
		else if (run.status == LOADER_FAILED)
			conform_skip(report,
				     "this machine lacks its libraries");
		else if (run.status <= 0)
			conform_finding(report, "%s %s", commands[i],
					run.ending);
	}
}
