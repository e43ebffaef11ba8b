/* The help and the completion of the daemon's commands, from their table. */
#ifndef DAEMON_CLIENT_CTL_HELP_H
#define DAEMON_CLIENT_CTL_HELP_H

#include <stdio.h>

/* Prints each command's forms, with what it does. */
void help_print_commands(FILE *to);

/* Prints the forms of the command that the words start with, if there is one. */
void help_print_usage(const char *const *words, size_t count, FILE *to);

/* Prints each word that may follow these, one a line. */
void help_print_next_words(const char *const *words, size_t count, FILE *to);

#endif
