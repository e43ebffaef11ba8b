#include "companion/image/scratch.h"

#include <fcntl.h>
#include <fts.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "companion/memory.h"

/* /tmp is often in memory, and an image takes gigabytes. */
const char *scratch_parent(void)
{
	const char *folder = getenv("TMPDIR");

	return folder && *folder ? folder : "/var/tmp";
}

static void remove_tree(char *path)
{
	FTS *walk = fts_open((char *[]){ path, NULL }, FTS_PHYSICAL, NULL);

	for (const FTSENT *entry; walk && (entry = fts_read(walk));)
		if (entry->fts_info == FTS_D)
			chmod(entry->fts_accpath, S_IRWXU);
		else if (entry->fts_info == FTS_DP)
			rmdir(entry->fts_accpath);
		else
			unlink(entry->fts_accpath);
}

/* It outlives a signal to the program, to its process group or to its name. */
static _Noreturn void clean_when_closed(int pipe, char *path)
{
	sigset_t all;
	char byte;

	sigfillset(&all);
	sigprocmask(SIG_BLOCK, &all, NULL);
	setsid();
	dup2(pipe, STDIN_FILENO);
	closefrom(STDIN_FILENO + 1);
	while (read(STDIN_FILENO, &byte, 1) > 0)
		;
	if (chdir("/") == 0)
		remove_tree(path);
	_exit(0);
}

static bool start_cleaner(struct scratch *scratch, char *path)
{
	int ends[2];

	if (pipe2(ends, O_CLOEXEC))
		return false;
	scratch->cleaner = fork();
	if (scratch->cleaner == 0)
		clean_when_closed(ends[0], path);
	close(ends[0]);
	scratch->pipe = ends[1];
	if (scratch->cleaner < 0)
		close(ends[1]);
	return scratch->cleaner > 0;
}

bool scratch_make(struct scratch *scratch)
{
	char *parent = realpath(scratch_parent(), NULL), *path;

	if (!parent)
		return false;
	path = memory_join(parent, "/netutils-policy.XXXXXX", "");
	free(parent);
	if (mkdtemp(path)) {
		if (start_cleaner(scratch, path)) {
			scratch->path = path;
			return true;
		}
		rmdir(path);
	}
	free(path);
	return false;
}

void scratch_remove(struct scratch *scratch)
{
	if (!scratch->path)
		return;
	close(scratch->pipe);
	waitpid(scratch->cleaner, NULL, 0);
	free(scratch->path);
	scratch->path = NULL;
}
