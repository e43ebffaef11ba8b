#include "tests/support/tc_actions.h"

#include <linux/pkt_cls.h>
#include <linux/tc_act/tc_bpf.h>
#include <linux/tc_act/tc_connmark.h>
#include <linux/tc_act/tc_csum.h>
#include <linux/tc_act/tc_ct.h>
#include <linux/tc_act/tc_ctinfo.h>
#include <linux/tc_act/tc_defact.h>
#include <linux/tc_act/tc_gact.h>
#include <linux/tc_act/tc_gate.h>
#include <linux/tc_act/tc_ife.h>
#include <linux/tc_act/tc_mirred.h>
#include <linux/tc_act/tc_mpls.h>
#include <linux/tc_act/tc_nat.h>
#include <linux/tc_act/tc_pedit.h>
#include <linux/tc_act/tc_sample.h>
#include <linux/tc_act/tc_skbedit.h>
#include <linux/tc_act/tc_skbmod.h>
#include <linux/tc_act/tc_tunnel_key.h>
#include <linux/tc_act/tc_vlan.h>

const struct tc_action_kind kernel_action_kinds[] = {
	{ "bpf", TCA_ACT_BPF_PARMS },
	{ "connmark", TCA_CONNMARK_PARMS },
	{ "csum", TCA_CSUM_PARMS },
	{ "ct", TCA_CT_PARMS },
	{ "ctinfo", TCA_CTINFO_ACT },
	{ "gact", TCA_GACT_PARMS },
	{ "gate", TCA_GATE_PARMS },
	{ "ife", TCA_IFE_PARMS },
	{ "mirred", TCA_MIRRED_PARMS },
	{ "mpls", TCA_MPLS_PARMS },
	{ "nat", TCA_NAT_PARMS },
	{ "pedit", TCA_PEDIT_PARMS },
	{ "pedit", TCA_PEDIT_PARMS_EX },
	{ "police", TCA_POLICE_TBF },
	{ "sample", TCA_SAMPLE_PARMS },
	{ "simple", TCA_DEF_PARMS },
	{ "skbedit", TCA_SKBEDIT_PARMS },
	{ "skbmod", TCA_SKBMOD_PARMS },
	{ "tunnel_key", TCA_TUNNEL_KEY_PARMS },
	{ "vlan", TCA_VLAN_PARMS },
	{ 0 },
};
