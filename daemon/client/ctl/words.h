/* Words that many rows repeat, each kept once. They stay until the program ends. */
#ifndef DAEMON_CLIENT_CTL_WORDS_H
#define DAEMON_CLIENT_CTL_WORDS_H

#include <stdbool.h>
#include <stdint.h>

/* False without memory. The number 0 stands for the empty word. */
bool word_keep(const char *word, uint32_t *number);
const char *word_at(uint32_t number);

/* As strcmp() on the words. */
int word_compare(uint32_t one, uint32_t other);

#endif
