/*
 * A SQLite with a 32-bit time_t, as Debian 12 has on 32-bit machines, cannot open a file
 * that was written after 2038, because stat() fails with EOVERFLOW. It never reads those
 * dates, so it gets a stat() that leaves them out.
 */

/* This file needs that library's `struct stat`, and the functions that it calls. */
#undef _TIME_BITS

#include <fcntl.h>
#include <sqlite3.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

static int describe(int fd, const char *path, int flags, struct stat *status)
{
	struct statx found;

	if (statx(fd, path, flags, STATX_BASIC_STATS, &found))
		return -1;
	*status = (struct stat){
		.st_dev = makedev(found.stx_dev_major, found.stx_dev_minor),
		.st_ino = found.stx_ino,
		.st_mode = found.stx_mode,
		.st_nlink = found.stx_nlink,
		.st_uid = found.stx_uid,
		.st_gid = found.stx_gid,
		.st_size = (off_t)found.stx_size,
		.st_blksize = (blksize_t)found.stx_blksize,
	};
	return 0;
}

static int dateless_stat(const char *path, struct stat *status)
{
	return describe(AT_FDCWD, path, 0, status);
}

static int dateless_lstat(const char *path, struct stat *status)
{
	return describe(AT_FDCWD, path, AT_SYMLINK_NOFOLLOW, status);
}

static int dateless_fstat(int fd, struct stat *status)
{
	return describe(fd, "", AT_EMPTY_PATH, status);
}

/* A SQLite with 64-bit dates calls another function, with another structure, and keeps it. */
static void replace(const char *name, sqlite3_syscall_ptr narrow,
		    sqlite3_syscall_ptr dateless)
{
	sqlite3_vfs *files = sqlite3_vfs_find("unix");

	if (files && files->xGetSystemCall(files, name) == narrow)
		files->xSetSystemCall(files, name, dateless);
}

/* SQLite's table of calls has no lock, so this runs before there is any thread. */
__attribute__((constructor)) static void allow_late_files(void)
{
	if (sizeof(time_t) >= 8)
		return;
	replace("stat", (sqlite3_syscall_ptr)stat,
		(sqlite3_syscall_ptr)dateless_stat);
	replace("lstat", (sqlite3_syscall_ptr)lstat,
		(sqlite3_syscall_ptr)dateless_lstat);
	replace("fstat", (sqlite3_syscall_ptr)fstat,
		(sqlite3_syscall_ptr)dateless_fstat);
}
