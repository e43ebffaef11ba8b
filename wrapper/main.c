#include "wrapper/process.h"
#include "wrapper/run.h"

int main(int argc, char **argv)
{
	if (!process_tame())
		return 1;
	return wrapper_run(argc, (const char **)(void *)argv);
}
