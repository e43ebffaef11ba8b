/* Android's partitions, as images, dumps and a build's target_files have them. */
#ifndef COMPANION_IMAGE_PARTITION_H
#define COMPANION_IMAGE_PARTITION_H

#include <stdbool.h>

struct partition {
	const char *name;
	const char *mount; /* such as "/vendor" */
	const char
		*contexts; /* the file that only this partition has, or NULL */
	bool is_platform; /* its programs are not vendor code */
};

/* By a name such as vendor, VENDOR, vendor_a.img or vendor.new.dat.br; or NULL. */
const struct partition *partition_by_name(const char *name);

/* The partition whose SELinux files are in this folder's etc, or NULL. */
const struct partition *partition_by_contents(int folder);

/* Whether the folder has bin, etc, lib or lib64, as a partition has. */
bool partition_has_usual_folders(int folder);

/* These two take an entry of the folder. */

/* Whether it holds no program of a running Android, as userdata.img or RECOVERY. */
bool partition_is_unused(int folder, const char *name);

/* Whether it is an image in target_files that has the same partition as a folder. */
bool partition_is_second_copy(int folder, const char *name);

#endif
