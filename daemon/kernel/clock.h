/* The clock's part of kernel.h. The helpers need no more than this. */
#ifndef DAEMON_KERNEL_CLOCK_H
#define DAEMON_KERNEL_CLOCK_H

#include <stdint.h>
#include <time.h>

/* Android's 32-bit libc has no wider time_t to offer. */
#ifndef __BIONIC__
_Static_assert(sizeof(time_t) >= 8,
	       "dates would end in 2038; build with -D_TIME_BITS=64");
#endif

/* Milliseconds on the monotonic clock. */
uint64_t clock_now(void);

/* Only for the start, before the loop runs. */
void clock_sleep(unsigned int milliseconds);

time_t clock_date(void);

#define NS_PER_SECOND INT64_C(1000000000)

/* Nanoseconds since the boot. Unlike clock_now(), it also runs while the machine sleeps. */
int64_t clock_uptime(void);

#endif
