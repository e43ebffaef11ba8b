#include "daemon/helpers/confined.h"

#include <err.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>

void become_confined(enum confined process)
{
	int error;

	/* Other programs of the same user may not look into this one. */
	prctl(PR_SET_DUMPABLE, 0);
	/* It was started by a descriptor, whose number the kernel may take for its name. */
	prctl(PR_SET_NAME, program_invocation_short_name);
	error = confine_calls(process);
	if (error)
		errx(EXIT_FAILURE,
		     "cannot filter its system calls, which takes CONFIG_SECCOMP_FILTER: %s",
		     strerror(-error));
}
