/*
 * The make variables PERMISSIVE and TRACE, as 0 or 1. They are macros, so that a build
 * without them holds none of their code.
 */
#ifndef LOAD_MODES_H
#define LOAD_MODES_H

#ifndef CONFIG_PERMISSIVE
#define CONFIG_PERMISSIVE 0
#endif

#ifndef CONFIG_TRACE
#define CONFIG_TRACE 0
#endif

/* Android.bp defines this for userdebug and eng builds. */
#if CONFIG_PERMISSIVE && defined(__ANDROID__) && !defined(CONFIG_DEBUGGABLE)
#error "A permissive wrapper is only for debuggable builds: see docs/guides/android.md"
#endif

#endif
