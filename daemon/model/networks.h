/*
 * Networks and users: what holds for them, and how they change, with netd's errors.
 * These facts are the model's own, so a feature changes them only through these calls.
 * Nothing here reaches the kernel, and the caller undoes a change that fails halfway.
 */
#ifndef DAEMON_MODEL_NETWORKS_H
#define DAEMON_MODEL_NETWORKS_H

#include "daemon/model/model.h"

/* How much longer a packet is with an IPv6 header. */
#define TRANSLATION_BYTES 20

/* The FACT_NETWORK, or NULL. The local network is always there. */
const struct fact *network_find(const struct model *model, uint32_t net_id);
bool network_is_vpn(const struct fact *network);
bool network_is_secure(const struct fact *network);
bool network_is_physical(const struct fact *network);

/* Whether it exists, and needs no permission. */
bool network_is_open(const struct model *model, uint32_t net_id);

bool has_secure_vpn(const struct model *model);
bool network_has(const struct model *model, uint32_t net_id,
		 enum fact_kind kind);

/* These give NET_ID_UNSET if there is none. */
uint32_t network_default(const struct model *model);
uint32_t network_of_interface(const struct model *model, const char *name);

/* The name of its first interface that is no translator, or NULL. */
const char *network_first_interface(const struct model *model, uint32_t net_id);

/* The translator whose own interface this is, or NULL. */
const struct fact *translator_named(const struct model *model,
				    const char *name);

/*
 * `network metered` decides. Without it, any metered interface does: one that an
 * option names as such, or else one that has a plan, is a modem or is named as one.
 */
bool network_is_metered(const struct model *model, uint32_t net_id);

/* As its network is, if it has one. A VPN is taken to run over the default network. */
bool interface_is_metered(const struct model *model, const char *name);

uint32_t user_permission(const struct model *model, uint32_t uid);

/* By `network protect allow`, and not by a permission. */
bool user_is_vpn_provider(const struct model *model, uint32_t uid);
bool user_may_protect(const struct model *model, uint32_t uid);

/* Adds each uid that may have a permission or may protect. Some may come twice. */
void users_list_special(const struct model *model, struct array *uids);
const struct fact *user_vpn(const struct model *model, uint32_t uid);
bool vpn_takes_names(const struct model *model, const struct fact *vpn);

/* The VPN that takes the default's place for the user, or NET_ID_UNSET. */
uint32_t user_pinning_vpn(const struct model *model, uint32_t uid);

/* What the mark has beside the netId, when the user selects a network. */
uint32_t user_selection_bits(const struct model *model, uint32_t uid);

/* 0 if the user may select the network. */
int user_check_access(const struct model *model, uint32_t uid, uint32_t net_id);

void user_set_permission(struct model *model, uint32_t uid,
			 uint32_t permission);
void user_set_vpn_provider(struct model *model, uint32_t uid, bool provider);

int network_create(struct model *model, uint32_t net_id, enum network_type type,
		   uint32_t permission);

/* Every fact about it or its interfaces goes with it. */
int network_destroy(struct model *model, uint32_t net_id);
int network_add_interface(struct model *model, uint32_t net_id,
			  const char *name);

/* The same for an interface that need not exist yet. */
int network_expect_interface(struct model *model, uint32_t net_id,
			     const char *name);
int network_remove_interface(struct model *model, uint32_t net_id,
			     const char *name);

/* `route` has all but its interface. */
int network_change_route(struct model *model, struct fact *route,
			 const char *interface, bool add);

/* The default then counts as set by hand. */
int network_set_default(struct model *model, uint32_t net_id);

/* `role` is FACT_FOLLOW or FACT_VALIDATE. */
int network_set_role(struct model *model, uint32_t net_id, enum fact_kind role,
		     bool on);
int network_set_metered(struct model *model, uint32_t net_id, bool metered);
int network_set_permission(struct model *model, uint32_t net_id,
			   uint32_t permission);

/* Without `uids` it only checks the network. */
int network_change_users(struct model *model, uint32_t net_id,
			 const struct uid_range *uids, bool add);

/* The first makes the network if need be, with both roles. A lower rank is better. */
int network_make_uplink(struct model *model, uint32_t net_id,
			const char *interface);
void network_set_rank(struct model *model, uint32_t net_id, uint32_t rank,
		      const char *origin);

/* The interface joins the local network. It need not exist yet. */
int network_share(struct model *model, const char *interface,
		  const char *origin);

/*
 * Changes the facts to what `model->config` asks for. `old` is the configuration before,
 * or NULL at a start. If it returns false it has said why, and the caller undoes it.
 */
bool configure(struct model *model, const struct config *old,
	       struct text *problem);

#endif
