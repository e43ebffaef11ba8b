/*
 * What the tool has in place of the kernel. It has two interfaces, and an IPsec state and
 * policy of the platform's. It stops the tool at its first request for anything else.
 */
#ifndef ORACLE_KERNEL_H
#define ORACLE_KERNEL_H

/* The key of the platform's state, as ip prints it. */
#define KERNEL_KEY "5ec75ec7"

void kernel_reset(void);

/* The name of the interface with that index. */
const char *kernel_interface(unsigned int index);

#endif
