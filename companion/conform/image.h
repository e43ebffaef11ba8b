/* The conformance checks of an installed or unpacked system image. */
#ifndef COMPANION_CONFORM_IMAGE_H
#define COMPANION_CONFORM_IMAGE_H

#include "companion/conform/report.h"
#include "companion/conform/tree.h"

/*
 * Checks the files. `bindir` is the wrapper's folder on the device, or NULL to
 * try the usual ones. Returns that folder, opened, or -1 if it has no wrapper.
 */
int conform_image(struct conformance *report, const struct tree *tree,
		  const char *bindir);

/*
 * The image's last check, which needs the sandbox. It is skipped if
 * `no_sandbox` gives a reason, or `folder` is -1.
 */
void conform_direct_run(struct conformance *report, int folder,
			const char *no_sandbox);

#endif
