/* One call of the wrapper, from its name to the tool or a refusal. */
#ifndef WRAPPER_RUN_H
#define WRAPPER_RUN_H

/* Returns the exit status, unless it becomes the tool. May replace argv[0]. */
int wrapper_run(int argc, const char **argv);

#endif
