/* Stands in for Android's linker, which sets a crash handler before main(). */
#include <signal.h>
#include <unistd.h>

static void on_crash(int number)
{
	static const char said[] = "tombstone\n";

	if (write(STDERR_FILENO, said, sizeof(said) - 1) < 0)
		_exit(1);
	_exit(128 + number);
}

__attribute__((constructor)) static void catch_crashes(void)
{
	signal(SIGSEGV, on_crash);
}
