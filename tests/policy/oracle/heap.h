/* A run may end anywhere, so all that the tool allocates is dropped at once. */
#ifndef ORACLE_HEAP_H
#define ORACLE_HEAP_H

/* From here on, malloc() takes from a block that starts empty. */
void heap_borrow(void);
void heap_return(void);

#endif
