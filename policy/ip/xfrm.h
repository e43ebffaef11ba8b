/* What a refusal needs of the grammar of ip xfrm, to tell a key from other words. */
#ifndef POLICY_IP_XFRM_H
#define POLICY_IP_XFRM_H

#include "policy/command.h"

/*
 * Whether the word is a keyword of an IPsec state, a slip of one, or the value of
 * one that takes no key. The command need not be valid, or even for ip.
 */
bool ip_xfrm_accounts_for(const struct command *command, size_t word);

#endif
