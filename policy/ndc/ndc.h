/* The limits of netd's socket protocol, which ndc_read() holds commands to. */
#ifndef POLICY_NDC_NDC_H
#define POLICY_NDC_NDC_H

/* netd reads a request, sequence number and NUL included, in one read. */
#define NDC_MAX_BYTES 1024
#define NDC_SEQUENCE "0"

/* From Android 10, ndc calls 26 words too many and runs them all the same. */
#define NDC_MAX_WORDS 25

#endif
