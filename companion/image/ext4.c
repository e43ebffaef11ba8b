/* debugfs would drop the modes, labels and capabilities, so this uses its library. */
#include <ext2fs/ext2fs.h>
#include <stdlib.h>
#include <string.h>

#include "companion/image/writer.h"
#include "companion/memory.h"

#define COPY_BYTES (256 << 10)
#define LINK_MAX_BYTES 4096

struct folder {
	ext2_filsys image;
	struct writer *writer;
	const char *name;
	unsigned int depth;
};

static bool check(const struct folder *folder, errcode_t error)
{
	if (error == EXT2_ET_SHORT_READ)
		return unpack_fail(folder->writer->unpacking,
				   "is an ext4 image that is cut short");
	return !error ||
	       unpack_fail(folder->writer->unpacking,
			   "is a damaged ext4 image: %s", error_message(error));
}

static bool copy_bytes(const struct folder *folder, ext2_ino_t number,
		       uint64_t left)
{
	static char bytes[COPY_BYTES];
	ext2_file_t file;
	bool good = unpack_has_room(folder->writer->unpacking, left, 0) &&
		    check(folder,
			  ext2fs_file_open(folder->image, number, 0, &file));

	if (!good)
		return false;
	for (unsigned int got = 0; good && left; left -= got) {
		unsigned int size =
			left < COPY_BYTES ? (unsigned int)left : COPY_BYTES;

		good = check(folder,
			     ext2fs_file_read(file, bytes, size, &got)) &&
		       check(folder, got ? 0 : EXT2_ET_SHORT_READ);
		/* Data within the inode is read to the end of its room. */
		got = got < size ? got : size;
		good = good && writer_add(folder->writer, bytes, got);
	}
	ext2fs_file_close(file);
	return good;
}

/* `link` is all zeros. */
static errcode_t read_link(const struct folder *folder, ext2_ino_t number,
			   struct ext2_inode *inode, char *link)
{
	ext2_file_t file;
	errcode_t error;

	if (inode->i_size >= LINK_MAX_BYTES)
		return EXT2_ET_FILE_TOO_BIG;
	if (ext2fs_is_fast_symlink(inode)) {
		memcpy(link, inode->i_block, inode->i_size);
		return 0;
	}
	error = ext2fs_file_open(folder->image, number, 0, &file);
	if (error)
		return error;
	error = ext2fs_file_read(file, link, inode->i_size, NULL);
	ext2fs_file_close(file);
	return error;
}

/* The value as text, to free(); or NULL. */
static char *attribute(struct ext2_xattr_handle *handle, const char *name)
{
	void *value;
	size_t size;
	char *text;

	if (ext2fs_xattr_get(handle, name, &value, &size))
		return NULL;
	text = memory_check(strndup(value, size));
	ext2fs_free_mem(&value);
	return text;
}

static bool note_attributes(const struct folder *folder, ext2_ino_t number)
{
	struct attributes attributes = { 0 };
	struct ext2_xattr_handle *handle;
	errcode_t error = ext2fs_xattrs_open(folder->image, number, &handle);
	struct stat status;

	if (!error) {
		char *capability;

		error = ext2fs_xattrs_read(handle);
		attributes.label = attribute(handle, "security.selinux");
		capability = attribute(handle, "security.capability");
		attributes.has_capability = capability;
		free(capability);
		ext2fs_xattrs_close(&handle);
	}
	if (lstat(writer_path(folder->writer), &status) == 0)
		attributes.copy = status.st_ino;
	unpack_note(folder->writer->unpacking, attributes);
	return error == EXT2_ET_MISSING_EA_FEATURE || check(folder, error);
}

static bool copy_file(const struct folder *folder, ext2_ino_t number,
		      struct ext2_inode *inode, const char *name)
{
	struct written_file file = { name, inode->i_mode, NULL };
	char link[LINK_MAX_BYTES] = "";

	if (S_ISLNK(file.mode))
		file.link = link;
	else if (!S_ISDIR(file.mode) && !S_ISREG(file.mode))
		return true;
	if (file.link && !check(folder, read_link(folder, number, inode, link)))
		return false;
	return writer_begin(folder->writer, &file) &&
	       note_attributes(folder, number) &&
	       (!S_ISREG(file.mode) ||
		copy_bytes(folder, number, EXT2_I_SIZE(inode)));
}

/* The library marks these only where the folder is not within its inode. */
static bool is_dots(const struct ext2_dir_entry *entry)
{
	int length = ext2fs_dirent_name_len(entry);

	return length <= 2 && !strncmp(entry->name, "..", (size_t)length);
}

/* NOLINTBEGIN(misc-no-recursion): UNPACK_MAX_DEPTH bounds it. */
static bool copy_folder(struct folder folder, ext2_ino_t number);

static int copy_entry(ext2_ino_t parent, int kind, struct ext2_dir_entry *entry,
		      int offset, int size, char *block, void *context)
{
	const struct folder *folder = context;
	struct folder inner = *folder;
	struct ext2_inode inode;
	char *name;
	bool good;

	(void)parent, (void)kind, (void)offset, (void)size, (void)block;
	if (is_dots(entry))
		return 0;
	inner.name = name = memory_format(
		"%s%s%.*s", folder->name, folder->depth ? "/" : "",
		ext2fs_dirent_name_len(entry), entry->name);
	inner.depth++;
	good = check(folder,
		     ext2fs_read_inode(folder->image, entry->inode, &inode)) &&
	       copy_file(folder, entry->inode, &inode, name) &&
	       (!S_ISDIR(inode.i_mode) || copy_folder(inner, entry->inode));
	free(name);
	return good ? 0 : DIRENT_ABORT;
}

static bool copy_folder(struct folder folder, ext2_ino_t number)
{
	if (folder.depth > UNPACK_MAX_DEPTH)
		return unpack_fail(folder.writer->unpacking, UNPACK_TOO_DEEP);
	return check(&folder, ext2fs_dir_iterate2(folder.image, number, 0, NULL,
						  copy_entry, &folder)) &&
	       !folder.writer->unpacking->error;
}
/* NOLINTEND(misc-no-recursion) */

bool unpack_ext4(struct unpacking *unpacking, int fd, const char *folder)
{
	struct writer writer = writer_open(unpacking, folder);
	struct folder root = { .writer = &writer, .name = "" };
	char *path = memory_format("/proc/self/fd/%d", fd);

	add_error_table(&et_ext2_error_table);
	if (check(&root, ext2fs_open(path, EXT2_FLAG_64BITS, 0, 0,
				     unix_io_manager, &root.image))) {
		copy_folder(root, EXT2_ROOT_INO);
		ext2fs_close_free(&root.image);
	}
	remove_error_table(&et_ext2_error_table);
	free(path);
	return writer_close(&writer);
}
