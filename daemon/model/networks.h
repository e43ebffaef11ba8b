/*
 * Networks and users in the state: what holds for them, and the changes that
 * commands make, with netd's errors. Nothing here reaches the kernel, and a
 * change that fails leaves it to its caller to undo the rest.
 */
#ifndef DAEMON_MODEL_NETWORKS_H
#define DAEMON_MODEL_NETWORKS_H

#include "daemon/model/state.h"

/* The FACT_NETWORK, or NULL. The local network is always there. */
const struct fact *network_find(uint32_t net_id);
bool network_is_vpn(const struct fact *network);
bool network_has(uint32_t net_id, enum fact_kind kind);
/* These give NET_ID_UNSET if there is none. */
uint32_t network_default(void);
uint32_t network_of_interface(const char *name);

uint32_t user_permission(uint32_t uid);
/* By `network protect allow`, and not by a permission. */
bool user_is_vpn_provider(uint32_t uid);
bool user_may_protect(uint32_t uid);
/* Adds each uid that may have a permission or may protect. Some may come twice. */
void users_list_special(struct array *uids);
const struct fact *user_vpn(uint32_t uid);
/* The VPN that takes the default's place for the user, or NET_ID_UNSET. */
uint32_t user_pinning_vpn(uint32_t uid);
/* What the mark has beside the netId, when the user selects a network. */
uint32_t user_selection_bits(uint32_t uid);
/* Adds a `struct uid_range` for each uid that may have these bits in a mark. */
void users_list_holders(struct array *ranges, uint32_t bits);
/* 0 if the user may select the network. */
int user_check_access(uint32_t uid, uint32_t net_id);

int network_create(uint32_t net_id, enum network_type type,
		   uint32_t permission);
int network_destroy(uint32_t net_id);
int network_add_interface(uint32_t net_id, const char *name);
/* The same for an interface that need not exist yet. */
int network_expect_interface(uint32_t net_id, const char *name);
int network_remove_interface(uint32_t net_id, const char *name);
/* `route` has all but its interface. */
int network_change_route(struct fact *route, const char *interface, bool add);
/* The default then counts as set by hand. */
int network_set_default(uint32_t net_id);
/* `role` is FACT_FOLLOW or FACT_VALIDATE. */
int network_set_role(uint32_t net_id, enum fact_kind role, bool on);
int network_set_metered(uint32_t net_id, bool metered);
int network_set_permission(uint32_t net_id, uint32_t permission);
/* Without `uids` it only checks the network. */
int network_change_users(uint32_t net_id, const struct uid_range *uids,
			 bool add);

void user_set_permission(uint32_t uid, uint32_t permission);
void user_set_vpn_provider(uint32_t uid, bool provider);

#endif
