/*
 * A static glibc starts by reading /proc/self/exe, to know $ORIGIN for dlopen().
 * The wrapper loads no library, so a static link puts this in its place.
 * It gives glibc's own answer for a system without /proc.
 */
const char *no_origin(void) __asm__("__wrap__dl_get_origin");

const char *no_origin(void)
{
	return (const char *)-1; /* NOLINT(performance-no-int-to-ptr) */
}
