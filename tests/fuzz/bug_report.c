/* Any bytes as a bug report, text or zip, for `netutils-policy audit` and `scan`. */
#include <stdlib.h>
#include <unistd.h>

#include "companion/audit/audit.h"
#include "tests/fuzz/rig/companion.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct file input = file_of(data, size);
	char *text = companion_run(&audit_subcommand,
				   (char *[]){ "audit", input.path, NULL });
	struct json_object *document = companion_json(
		&audit_subcommand,
		(char *[]){ "audit", "--json", input.path, NULL });

	/* A bad file gives no report in either form. */
	REQUIRE(!*text == !document);
	json_object_put(document);
	free(text);
	companion_scan(&input, "log");
	close(input.fd);
	return 0;
}
