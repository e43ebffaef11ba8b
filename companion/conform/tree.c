#include "companion/conform/tree.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <selinux/label.h>
#include <selinux/selinux.h>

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

bool tree_label_type(const struct tree *tree, const char *found, mode_t mode,
		     char type[LABEL_TYPE_BYTES])
{
	char text[PATH_MAX] = "", *context;
	bool labelled;

	if (!tree->contexts)
		return lgetxattr(found, LABEL_ATTRIBUTE, text,
				 sizeof(text) - 1) > 0 &&
		       type_in(text, type);
	tree_device_path(tree, found, text);
	if (selabel_lookup_raw(tree->contexts, &context, text, (int)mode) != 0)
		return false;
	labelled = type_in(context, type);
	freecon(context);
	return labelled;
}

static bool open_contexts(struct tree *tree, const char *path)
{
	struct selinux_opt option = { SELABEL_OPT_PATH, path };

	tree->contexts = selabel_open(SELABEL_CTX_FILE, &option, 1);
	if (!tree->contexts)
		terminal_error(path, errno == EINVAL
					     ? "not a file_contexts file"
					     : strerror(errno));
	return tree->contexts;
}

bool tree_open(struct tree *tree, const char *root, const char *file_contexts)
{
	char found[PATH_MAX];
	struct stat status;

	*tree = (struct tree){ .mount = "" };
	if (!realpath(root, tree->root) || stat(tree->root, &status) != 0) {
		terminal_error(root, strerror(errno));
		return false;
	}
	if (!S_ISDIR(status.st_mode)) {
		terminal_error(root, "not a folder; mount or unpack the image");
		return false;
	}
	if (strcmp(tree->root, "/") == 0)
		*tree->root = '\0';
	/* Android's system partition alone, not the root that holds it. */
	if (tree_resolve(tree, "/build.prop", found) &&
	    !tree_resolve(tree, "/system/bin", found))
		tree->mount = "/system";
	if (file_contexts)
		return open_contexts(tree, file_contexts);
	if (getxattr(root, LABEL_ATTRIBUTE, NULL, 0) <= 0 &&
	    tree_resolve(tree, "/system/etc/selinux/plat_file_contexts", found))
		return open_contexts(tree, found);
	return true;
}

void tree_close(struct tree *tree)
{
	if (tree->contexts)
		selabel_close(tree->contexts);
}
