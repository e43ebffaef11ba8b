/* Tells when another program changes one of the daemon's nf_tables tables. */
#ifndef DAEMON_KERNEL_NFT_WATCH_H
#define DAEMON_KERNEL_NFT_WATCH_H

#include <stdbool.h>

struct nft_watch {
	const char *table;
	/* It is also called if events were lost. The change has been logged. */
	void (*changed)(void);
	/* These are nft_watch_table()'s own. */
	bool is_due;
	struct nft_watch *next;
};

/* The watch lasts for as long as the daemon runs. */
int nft_watch_table(struct nft_watch *watch);

/* Delivers the events that wait, so that what follows is up to date. */
void nft_catch_up(void);

#endif
