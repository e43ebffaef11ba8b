#include "wrapper/input.h"

#include "wrapper/process.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

/* Bionic has memfd_create() only from Android 11 on. */
#ifdef __ANDROID__
#include <linux/memfd.h>
#include <sys/syscall.h>
#define memfd_create(name, flags) ((int)syscall(SYS_memfd_create, name, flags))
#endif

#define SEALS (F_SEAL_WRITE | F_SEAL_GROW | F_SEAL_SHRINK | F_SEAL_SEAL)

/* Waits, even where the caller has made its pipe non-blocking. */
static ssize_t read_input(char *bytes, size_t size)
{
	struct pollfd input = { .fd = STDIN_FILENO, .events = POLLIN };
	ssize_t got;

	while ((got = read(STDIN_FILENO, bytes, size)) < 0 && errno == EAGAIN)
		if (poll(&input, 1, -1) < 0)
			break;
	return got;
}

/*
 * SELinux puts a null device of its own in the place of a descriptor that the
 * domain may not use. Taken for an empty batch, it would lose the caller's.
 */
static bool input_withheld(void)
{
	struct stat input, null;

	return fstat(STDIN_FILENO, &input) == 0 && S_ISCHR(input.st_mode) &&
	       stat("/dev/null", &null) == 0 && input.st_rdev == null.st_rdev &&
	       input.st_dev != null.st_dev;
}

static int copy_input(struct input *input, int copy, size_t limit)
{
	static char bytes[32768];
	char last = '\n';

	for (size_t size = 0; size <= limit;) {
		ssize_t got = read_input(bytes, sizeof(bytes));
		int error;

		if (got < 0)
			return errno;
		input->withheld = got == 0 && size == 0 && input_withheld();
		if (input->withheld)
			return EACCES;
		if (got == 0)
			break;
		error = process_write(copy, bytes, (size_t)got);
		if (error)
			return error;
		size += (size_t)got;
		last = bytes[got - 1];
	}
	return last == '\n' ? 0 : process_write(copy, "\n", 1);
}

/* Even the size is taken after the seal, when nobody can change it. */
static int seal_and_map(struct input *input, int copy)
{
	struct stat status;

	if (fcntl(copy, F_ADD_SEALS, SEALS) != 0 || fstat(copy, &status) != 0 ||
	    lseek(copy, 0, SEEK_SET) != 0 || dup2(copy, STDIN_FILENO) < 0)
		return errno;
	input->size = (size_t)status.st_size;
	/* mmap() takes no length of zero. The spare byte is never read. */
	input->bytes =
		mmap(NULL, input->size + 1, PROT_READ, MAP_PRIVATE, copy, 0);
	return input->bytes == MAP_FAILED ? errno : 0;
}

int input_seal(struct input *input, size_t limit)
{
	int copy =
		memfd_create("netutils-batch", MFD_CLOEXEC | MFD_ALLOW_SEALING);
	int error;

	input->withheld = false;
	if (copy < 0)
		return errno;
	error = copy_input(input, copy, limit);
	if (!error)
		error = seal_and_map(input, copy);
	close(copy);
	return error;
}

void input_release(struct input *input)
{
	munmap(input->bytes, input->size + 1);
}
