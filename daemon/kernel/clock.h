/* The clock's part of kernel.h. The helpers need no more than this. */
#ifndef DAEMON_KERNEL_CLOCK_H
#define DAEMON_KERNEL_CLOCK_H

#include <stdint.h>
#include <time.h>

/* Milliseconds on the monotonic clock. */
uint64_t clock_now(void);

/* Only for the start, before the loop runs. */
void clock_sleep(unsigned int milliseconds);

time_t clock_date(void);

/* What the date would have been at the boot. It changes only when the clock is set. */
time_t clock_boot_date(void);

#endif
