#include "companion/image/partition.h"

#include <ctype.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define CONTEXTS(start) "etc/selinux/" start "_file_contexts"

static const struct partition partitions[] = {
	{ "vendor", "/vendor", CONTEXTS("vendor"), false },
	/* Android 8's name. */
	{ "vendor", "/vendor", CONTEXTS("nonplat"), false },
	{ "odm", "/odm", CONTEXTS("odm"), false },
	{ "vendor_dlkm", "/vendor_dlkm", NULL, false },
	{ "odm_dlkm", "/odm_dlkm", NULL, false },
	{ "system", "/system", CONTEXTS("plat"), true },
	{ "system_ext", "/system_ext", CONTEXTS("system_ext"), true },
	{ "system_dlkm", "/system_dlkm", NULL, true },
	{ "product", "/product", CONTEXTS("product"), true },
	{ NULL, NULL, NULL, false },
};

static bool has(int folder, const char *path)
{
	return faccessat(folder, path, F_OK, AT_SYMLINK_NOFOLLOW) == 0;
}

static bool matches(const char *patterns, const char *name)
{
	return fnmatch(patterns, name, FNM_EXTMATCH) == 0;
}

const struct partition *partition_by_name(const char *name)
{
	for (const struct partition *each = partitions; each->name; each++)
		if (!strncasecmp(name, each->name, strlen(each->name)) &&
		    matches("?(_[ab])?(.img*|.new.dat*)",
			    name + strlen(each->name)))
			return each;
	return NULL;
}

const struct partition *partition_by_contents(int folder)
{
	if (!has(folder, "etc/selinux"))
		return NULL;
	for (const struct partition *each = partitions; each->name; each++)
		if (each->contexts && has(folder, each->contexts))
			return each;
	return NULL;
}

bool partition_has_usual_folders(int folder)
{
	return has(folder, "bin") || has(folder, "etc") || has(folder, "lib") ||
	       has(folder, "lib64");
}

bool partition_is_second_copy(int folder, const char *name)
{
	const struct partition *partition = partition_by_name(name);
	char path[32];

	if (!partition || !strchr(name, '.') || !has(folder, "../IMAGES"))
		return false;
	snprintf(path, sizeof(path), "../%s", partition->name);
	for (char *at = path; *at; at++)
		*at = (char)toupper((unsigned char)*at);
	return has(folder, path);
}

bool partition_is_unused(int folder, const char *name)
{
	if (matches("@(*BOOT|RECOVERY|ROOT|RADIO|OTA|DATA|META|SYSTEM_OTHER)",
		    name))
		return has(folder, "META");
	return matches(
		"@(userdata|cache|metadata|super_empty|system_other).img",
		name);
}
