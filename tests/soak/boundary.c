#include "tests/soak/boundary.h"

#include <ctype.h>
#include <string.h>

static bool is_one_of(const char *name, size_t length, const char *const *list)
{
	for (; *list; list++)
		if (strlen(*list) == length && !strncmp(name, *list, length))
			return true;
	return false;
}

bool vendor_interface(const char *name)
{
	static const char *const stems[] = { "rmnet_",	 "rmnet_data",
					     "r_rmnet_", "r_rmnet_data",
					     "ccmni",	 "cc3mni",
					     "wwan",	 NULL };
	size_t length = strlen(name), stem = length;

	for (const char *c = name; *c; c++)
		if (!isalnum((unsigned char)*c) && !strchr("_.-", *c))
			return false;
	while (stem > 0 && isdigit((unsigned char)name[stem - 1]))
		stem--;
	if (length > 15 || stem == length)
		return false;
	return is_one_of(name, stem, stems) ||
	       (stem >= 3 && !strncmp(name + stem - 3, "oem", 3));
}

bool vendor_chain(const char *name)
{
	static const char *const owners[] = { "oem", "nm", "qcom", NULL };
	size_t owner = strcspn(name, "_");

	for (const char *c = name; *c; c++)
		if (iscntrl((unsigned char)*c) || strchr("/'\" ", *c))
			return false;
	return name[owner] && is_one_of(name, owner, owners);
}

/* tests/soak/platform sets these, and the vocabulary never writes them. */
bool shows_platform(const char *output, size_t size)
{
	static const char *const marks[] = { "undisclosed", "198.18.77.",
					     ":5ec7",	    " 5ec7:",
					     ":5e:c7:",	    "5ec75ec7",
					     NULL };

	for (const char *const *mark = marks; *mark; mark++)
		if (memmem(output, size, *mark, strlen(*mark)))
			return true;
	return false;
}
