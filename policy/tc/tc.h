/*
 * The parts of the tc grammar. Each reads from the reader's place, and returns
 * false once it has failed the request.
 *
 * tc has a parser for each filter and action. One that meets a word it does not
 * know hands it to the next, so a word taken here for a value and there for a
 * keyword could hide an index, a file or a plug-in's name. The tables therefore
 * keep tc's own order, and follow iproute2 4.14, 6.1 and later. A keyword that
 * only later versions know is an error in the earlier, unless a comment says
 * otherwise.
 *
 * They do not follow 4.15. In that release alone, most actions skip the word
 * after their parameters if it is not a verdict.
 */
#ifndef POLICY_TC_TC_H
#define POLICY_TC_TC_H

#include "policy/keyword.h"

enum tc_action {
	TC_GACT,
	TC_MIRRED,
	TC_POLICE,
	TC_SKBEDIT,
	TC_VLAN,
	TC_PEDIT,
	TC_CSUM,
	TC_NAT,
	TC_CONNMARK,
	TC_CTINFO,
	TC_BPF,
	TC_SKBMOD,
	TC_MPLS,
	TC_SAMPLE,
	TC_SIMPLE,
	TC_TUNNEL_KEY,
	TC_IFE,
	TC_CT,
	TC_GATE,
	TC_XTABLES,
};

/* qdisc.c: the kind of a qdisc or class, and every word after it. */
bool tc_read_qdisc(struct reader *reader);

/* filter.c: the same for a filter. */
bool tc_read_filter(struct reader *reader);

/* u32.c: what follows u32's `match` or `sample`. */
bool tc_read_selector(struct reader *reader);

/* rsvp.c: what follows rsvp's `session` or `sender`, and its `tunnel`. */
bool tc_read_rsvp_endpoint(struct reader *reader);
bool tc_read_rsvp_tunnel(struct reader *reader);

/* ematch.c: what follows `match` in the other filters. */
bool tc_read_ematch(struct reader *reader);

/* action.c: what follows a filter's `action`, and its `police`. */
bool tc_read_actions(struct reader *reader);
bool tc_read_police(struct reader *reader);
/* The program of a bpf filter or action. */
bool tc_read_program(struct reader *reader);

/* packet.c: what follows the kind of an action that reaches only the packet. */
bool tc_read_parameters(struct reader *reader, enum tc_action kind);

/* ct.c and gate.c: the parameters of these actions, an index among them. */
bool tc_read_ct(struct reader *reader);
bool tc_read_gate(struct reader *reader);

/* pedit.c: the edits of a pedit action. */
bool tc_read_edits(struct reader *reader);

/* crashes.c: the value of flower's `gtp_opts` or `erspan_opts`. */
bool tc_read_tunnel_option(struct reader *reader, bool is_gtp);
/* Fails at the next word if it is a rate or a size that can come to 0. Reads nothing. */
bool tc_check_divisor(struct reader *reader, bool is_rate);

/* word.c has the rest. */

/* Fails at the next word, or if there is none, because the command ends. */
bool tc_refuse(struct reader *reader, const char *fault);

/* Fails at the next word, as one that has no meaning in its place. */
bool tc_unknown(struct reader *reader);

/* Fails at the next word, as one whose meaning depends on the version. */
bool tc_refuse_abbreviation(struct reader *reader);

/* Reads one word, whatever it is. */
bool tc_skip(struct reader *reader);

/* Reads the next word if it is `name`, or with PREFIX, a start of it. */
bool tc_accept(struct reader *reader, const char *name,
	       enum keyword_match match);

/* The same, and then one value. Another word is left, and is no failure. */
bool tc_read_setting(struct reader *reader, const char *name,
		     enum keyword_match match);

/* Reads one of the table's keywords with its values. */
bool tc_read_one(struct reader *reader, const struct keyword *table);

/* Reads the table's keywords with their values, up to another word. */
bool tc_read_any(struct reader *reader, const struct keyword *table);

/* Reads one word, and adds it to the field. */
bool tc_read_device(struct reader *reader, enum field field);

/*
 * These read the number of an object that the whole namespace shares. The base
 * differs from one of tc's parsers to the next: it is 10, or 0 for C's rules.
 */
bool tc_read_block(struct reader *reader, unsigned int base);
bool tc_read_index(struct reader *reader, unsigned int base);

/* Says, once, that the kernel may choose the index of the last action. */
void tc_add_auto_index(struct request *request);

#endif
