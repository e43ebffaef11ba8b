#include <time.h>
#include <unistd.h>

#include "daemon/kernel/clock.h"

uint64_t clock_now(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (uint64_t)now.tv_sec * 1000 + (uint64_t)now.tv_nsec / 1000000;
}

void clock_sleep(unsigned int milliseconds)
{
	usleep(1000 * milliseconds);
}

time_t clock_date(void)
{
	return time(NULL);
}

int64_t clock_uptime(void)
{
	struct timespec up;

	clock_gettime(CLOCK_BOOTTIME, &up);
	return up.tv_sec * NS_PER_SECOND + up.tv_nsec;
}
