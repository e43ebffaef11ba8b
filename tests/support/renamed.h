/*
 * With 64-bit time on a 32-bit machine, glibc's headers give these calls other names.
 * A wrapper has to follow, or it is never called.
 */
#ifndef TESTS_SUPPORT_RENAMED_H
#define TESTS_SUPPORT_RENAMED_H

#include <time.h>

#if defined(__TIMESIZE) && __TIMESIZE == 32
#define __real_clock_gettime __real___clock_gettime64
#define __wrap_clock_gettime __wrap___clock_gettime64
#define __real_fstat64 __real___fstat64_time64
#define __wrap_fstat64 __wrap___fstat64_time64
#define __wrap_setsockopt __wrap___setsockopt64
#endif

#endif
