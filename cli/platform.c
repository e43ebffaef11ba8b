#include "cli/platform.h"

#include <string.h>

const char *const platform_chains[] = {
	"INPUT",
	"OUTPUT",
	"FORWARD",
	"PREROUTING",
	"POSTROUTING",
	"bw_INPUT",
	"bw_penalty_box",
	"fw_INPUT",
	"fw_dozable",
	"st_OUTPUT",
	"clat_raw_PREROUTING",
	"connmark_mangle_INPUT",
	"idletimer_raw_PREROUTING",
	"natctrl_FORWARD",
	"routectrl_mangle_INPUT",
	"tetherctrl_FORWARD",
	"wakeupctrl_mangle_INPUT",
	NULL,
};

bool platform_owns_chain(const char *name)
{
	/* Up to and with the first `_`, or the whole name. */
	for (const char *const *chain = platform_chains; *chain; chain++)
		if (strncmp(name, *chain, strcspn(*chain, "_") + 1) == 0)
			return true;
	return false;
}
