#include "companion/conform/tree.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <selinux/label.h>
#include <selinux/selinux.h>

#include "companion/memory.h"
#include "companion/terminal.h"

#define MAX_SYMLINKS 40
#define LABEL_ATTRIBUTE "security.selinux"

static bool join(char joined[PATH_MAX], const char *first, const char *second,
		 const char *third)
{
	int length = snprintf(joined, PATH_MAX, "%s%s%s", first, second, third);

	errno = ENAMETOOLONG;
	return length >= 0 && length < PATH_MAX;
}

/* Above a partition's mount point, the image has nothing to look at. */
static bool to_host(const struct tree *tree, const char *path,
		    char found[PATH_MAX])
{
	size_t length = strlen(tree->mount);

	if (strncmp(path, tree->mount, length) != 0 ||
	    (path[length] && path[length] != '/')) {
		errno = ENOENT;
		return false;
	}
	return join(found, tree->root, path[length] ? path + length : "/", "");
}

static void go_up(char *path)
{
	char *slash = strrchr(path, '/');

	if (slash)
		*slash = '\0';
}

/* Takes one name off `rest`. Returns 1 for a symlink, 0, or -1 with errno. */
static int walk_one(const struct tree *tree, char done[PATH_MAX],
		    char rest[PATH_MAX])
{
	char left[PATH_MAX], next[PATH_MAX], host[PATH_MAX], target[PATH_MAX];
	char *after = left;
	const char *name;
	ssize_t length;

	join(left, rest, "", "");
	name = strsep(&after, "/");
	join(rest, after ? after : "", "", "");
	if (strcmp(name, "..") == 0)
		go_up(done);
	if (!*name || strcmp(name, ".") == 0 || strcmp(name, "..") == 0)
		return 0;
	if (!join(next, done, "/", name) || !to_host(tree, next, host))
		return -1;
	length = readlink(host, target, sizeof(target) - 1);
	if (length < 0)
		return errno == EINVAL && join(done, next, "", "") ? 0 : -1;
	target[length] = '\0';
	if (*target == '/')
		*done = '\0';
	return join(rest, target, "/", after ? after : "") ? 1 : -1;
}

bool tree_resolve(const struct tree *tree, const char *path,
		  char found[PATH_MAX])
{
	char done[PATH_MAX] = "", rest[PATH_MAX];
	int symlinks = 0;

	if (!join(rest, path, "", ""))
		return false;
	while (*rest) {
		int step = walk_one(tree, done, rest);

		if (step < 0)
			return false;
		symlinks += step;
		if (symlinks > MAX_SYMLINKS) {
			errno = ELOOP;
			return false;
		}
	}
	return to_host(tree, done, found);
}

void tree_device_path(const struct tree *tree, const char *found,
		      char path[PATH_MAX])
{
	join(path, tree->mount, found + strlen(tree->root), "");
}

static bool type_in(const char *context, char type[LABEL_TYPE_BYTES])
{
	return sscanf(context, "%*[^:]:%*[^:]:%255[^:]", type) == 1;
}

static bool own_label_type(const struct tree *tree, const char *found,
			   char type[LABEL_TYPE_BYTES])
{
	const struct attributes *attributes = NULL;
	char text[PATH_MAX] = "";
	struct stat status;

	if (!tree->is_unpacked)
		return lgetxattr(found, LABEL_ATTRIBUTE, text,
				 sizeof(text) - 1) > 0 &&
		       type_in(text, type);
	if (lstat(found, &status) == 0)
		attributes = unpack_attributes(&tree->unpacking, &status);
	return attributes && attributes->label &&
	       type_in(attributes->label, type);
}

bool tree_label_type(const struct tree *tree, const char *found, mode_t mode,
		     char type[LABEL_TYPE_BYTES])
{
	char text[PATH_MAX] = "", *context;
	bool labelled;

	if (!tree->contexts)
		return own_label_type(tree, found, type);
	tree_device_path(tree, found, text);
	if (selabel_lookup_raw(tree->contexts, &context, text, (int)mode) != 0)
		return false;
	labelled = type_in(context, type);
	freecon(context);
	return labelled;
}

/* This machine's policy says nothing about the image's. */
static int any_context(char **context)
{
	(void)context;
	return 0;
}

static bool open_contexts(struct tree *tree, const char *path)
{
	/* Without validation, a bad pattern would only never match. */
	struct selinux_opt options[] = { { SELABEL_OPT_PATH, path },
					 { SELABEL_OPT_VALIDATE, "yes" } };

	selinux_set_callback(
		SELINUX_CB_VALIDATE,
		(union selinux_callback){ .func_validate = any_context });
	tree->contexts = selabel_open(SELABEL_CTX_FILE, options, 2);
	if (!tree->contexts)
		terminal_error(path, errno == EINVAL
					     ? "not a file_contexts file"
					     : strerror(errno));
	return tree->contexts;
}

/* Replaces the root, which is a file, with its contents. Returns NULL, or why not. */
static const char *unpack_root(struct tree *tree)
{
	int fd = open(tree->root, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
	const struct image_format *format;
	char *folder = NULL;

	if (fd < 0)
		return strerror(errno);
	format = image_format_of_file(fd);
	if (format)
		folder = unpack(&tree->unpacking, fd, format);
	close(fd);
	if (!folder)
		return format ? tree->unpacking.error
			      : "not a folder, nor an image in a format that conform knows";
	join(tree->root, folder, "", "");
	tree->is_unpacked = true;
	free(folder);
	return NULL;
}

/* In a zip of partitions, an image has the modes and labels that a folder lacks. */
static bool enter_system(struct tree *tree)
{
	static const char *const places[] = {
		"/IMAGES/system.img", "/system.img",  "/SYSTEM",
		"/super.img",	      "/payload.bin", "/original_apex",
		"/apex_payload.img"
	};
	char path[PATH_MAX];
	struct stat status;

	for (size_t i = 0; i < sizeof(places) / sizeof(*places); i++) {
		if (!join(path, tree->root, places[i], "") ||
		    lstat(path, &status) != 0 || S_ISLNK(status.st_mode))
			continue;
		tree->lacks_modes = S_ISDIR(status.st_mode);
		if (S_ISDIR(status.st_mode))
			tree->mount = "/system";
		return join(tree->root, path, "", "");
	}
	return false;
}

static const char *find_root(struct tree *tree, const char *given)
{
	struct stat status;

	if (!realpath(given, tree->root))
		return strerror(errno);
	for (unsigned int nesting = 0; nesting <= UNPACK_MAX_NESTING;
	     nesting++) {
		const char *error = NULL;

		if (stat(tree->root, &status) != 0 || !S_ISDIR(status.st_mode))
			error = unpack_root(tree);
		if (error || !tree->is_unpacked || !enter_system(tree))
			return error;
	}
	return UNPACK_TOO_NESTED;
}

static bool has_own_labels(const struct tree *tree, const char *root)
{
	return tree->is_unpacked ? tree->unpacking.has_labels
				 : getxattr(root, LABEL_ATTRIBUTE, NULL, 0) > 0;
}

bool tree_open(struct tree *tree, const char *root, const char *file_contexts)
{
	char found[PATH_MAX];
	const char *error;

	*tree = (struct tree){ .mount = "", .unpacking.keeps_modes = true };
	error = find_root(tree, root);
	if (error) {
		terminal_error(root, error);
		return false;
	}
	if (strcmp(tree->root, "/") == 0)
		*tree->root = '\0';
	/* Android's system partition alone, not the root that holds it. */
	if ((tree_resolve(tree, "/build.prop", found) ||
	     tree_resolve(tree, "/etc/selinux/plat_file_contexts", found)) &&
	    !tree_resolve(tree, "/system/bin", found))
		tree->mount = "/system";
	if (file_contexts)
		return open_contexts(tree, file_contexts);
	if (!has_own_labels(tree, root) &&
	    tree_resolve(tree, "/system/etc/selinux/plat_file_contexts", found))
		return open_contexts(tree, found);
	return true;
}

void tree_close(struct tree *tree)
{
	if (tree->contexts)
		selabel_close(tree->contexts);
	unpack_end(&tree->unpacking);
}
