/* Whether the kernel's nf_tables has all that the daemon uses. */
#ifndef DAEMON_KERNEL_NFT_SUPPORT_H
#define DAEMON_KERNEL_NFT_SUPPORT_H

#include <stdbool.h>

/* The kernel is asked once. If the answer is no, the log says why. */
bool nft_is_usable(void);
bool nft_can_lock(void);

#endif
