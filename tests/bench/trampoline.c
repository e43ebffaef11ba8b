/* The floor for any wrapper: a static PIE that only execs the tool. */
#include <unistd.h>

int main(int argc, char **argv)
{
	(void)argc;
	execv("/run/tools/ip", argv);
	return 1;
}
