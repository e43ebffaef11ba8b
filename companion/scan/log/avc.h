/* The fields of an SELinux denial, as logcat, dmesg and auditd print it. */
#ifndef COMPANION_SCAN_LOG_AVC_H
#define COMPANION_SCAN_LOG_AVC_H

#include <stdbool.h>

#define AVC_NAME_BYTES 128

/* All but `file` hold only what a policy's names may. */
struct avc {
	char permissions
		[2 * AVC_NAME_BYTES]; /* with a space on both sides of each */
	char source[AVC_NAME_BYTES], target[AVC_NAME_BYTES]; /* types */
	char class[AVC_NAME_BYTES];
	char file
		[AVC_NAME_BYTES]; /* the last part of its name or path, or "" */
	bool target_is_domain;
	bool is_android; /* by the form of the source's context */
	bool is_permissive;
};

/* False if the line is no denial, or is cut short. */
bool avc_read(const char *line, struct avc *avc);

/* Whether it has any of the permissions, which have a space on both sides. */
bool avc_denies(const struct avc *avc, const char *permissions);

#endif
