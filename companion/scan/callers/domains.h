/* An image's SELinux policy, as far as it says which domain a program runs in. */
#ifndef COMPANION_SCAN_CALLERS_DOMAINS_H
#define COMPANION_SCAN_CALLERS_DOMAINS_H

#include "companion/lines.h"
#include "companion/memory.h"

/* All zeros is a policy that says nothing. */
struct domains {
	bool has_vendor_policy;

	/* The rest is its own. */
	struct buffer contexts[2]; /* the platform's, and then the vendor's */
	struct selabel_handle *labels;
	struct entry *entries;
	size_t entry_count;
};

/* Whether the file at this path on the device has file contexts or policy. */
bool domains_are_in(const char *device_path);

/* Adds such a file. A failure is reported, and shows in `lines`. */
void domains_read(struct domains *domains, struct lines *lines,
		  bool is_platform);

/* After the last file. False, with the error printed. */
bool domains_finish(struct domains *domains);

/*
 * Adds the domains of a program, by the context of its file or else by its path.
 * Either may be NULL. With `by_init`, a
 * domain that would run the program without a transition does not count.
 */
void domains_of(const struct domains *domains, const char *device_path,
		const char *label, bool by_init, struct strings *found);

/* The type of a context, to free(); or NULL. */
char *domains_type_in(const char *context);

void domains_free(struct domains *domains);

#endif
