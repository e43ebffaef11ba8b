/* The grammars' tables that `netutils-policy fields` also prints. */
#ifndef POLICY_VOCABULARY_H
#define POLICY_VOCABULARY_H

#include "policy/keyword.h"

extern const struct keyword ip_objects[];
extern const struct keyword ip_link_settings[];
extern const struct keyword ip_link_kinds[];
extern const struct keyword ip_can_words[];
extern const struct keyword ip_encap_types[];
extern const struct keyword ip_tunnel_ipv4_modes[];
extern const struct keyword ip_tunnel_ipv6_modes[];

extern const struct keyword tc_qdisc_kinds[];
extern const struct keyword tc_filter_kinds[];
extern const struct keyword tc_action_kinds[];
extern const struct keyword tc_ematch_kinds[];

#endif
