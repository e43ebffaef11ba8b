/*
 * The state on disk: the line "netutilsd-state VERSION", then a line for each
 * command, with its changes as +FACT or -FACT between tabs. A line counts once
 * its newline is there, so a command is stored whole or not at all.
 */
#ifndef DAEMON_MODEL_JOURNAL_H
#define DAEMON_MODEL_JOURNAL_H

#include <stdbool.h>

/* Loads the state, if there is one. Logs why it returns false. */
bool journal_open(int folder_fd);

/* Stores the state's open changes as one line. They stay open. */
int journal_append(void);

/*
 * After journal_append() has failed: keeps the open changes for the next line
 * that can be stored, and tries again from time to time.
 */
int journal_put_off(void);

/* Tries now to store what was put off. No changes may be open. */
void journal_catch_up(void);

/* Replaces the file by one that has only the facts in force. */
int journal_rewrite(void);

#endif
