/*
 * ip xfrm. No word of a state or policy changes a field, so each is known by
 * its number of values alone, and ip is left to refuse one that is misplaced.
 */
#include <string.h>

#include "policy/ip/ip.h"

enum {
	STATE = IP_OWN_ID,
	POLICY,
	MONITOR,
	FLAGS,
	TUNING,
	BARE
};

static const struct keyword objects[] = {
	{ "state", PREFIX, 0, FIELD_NONE, STATE },
	{ "sa", PREFIX, 0, FIELD_NONE, IP_SYNONYM },
	{ "policy", PREFIX, 0, FIELD_NONE, POLICY },
	{ "monitor", PREFIX, 0, FIELD_NONE, MONITOR },
	{ "", 0, 0, 0, 0 }
};

static const struct keyword state_verbs[] = {
	{ "add", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "update", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "allocspi", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "delete", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "deleteall", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "delall", PREFIX, 0, FIELD_NONE, IP_SYNONYM },
	{ "show", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "list", PREFIX, 0, FIELD_NONE, IP_SYNONYM },
	{ "lst", PREFIX, 0, FIELD_NONE, IP_SYNONYM },
	{ "get", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "flush", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "count", PREFIX, 0, FIELD_NONE, BARE },
	{ "help", PREFIX, 0, FIELD_NONE, IP_HELP },
	{ "", 0, 0, 0, 0 }
};

static const struct keyword policy_verbs[] = {
	{ "add", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "update", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "delete", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "deleteall", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "delall", PREFIX, 0, FIELD_NONE, IP_SYNONYM },
	{ "show", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "list", PREFIX, 0, FIELD_NONE, IP_SYNONYM },
	{ "lst", PREFIX, 0, FIELD_NONE, IP_SYNONYM },
	{ "get", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "flush", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "count", PREFIX, 0, FIELD_NONE, BARE },
	{ "set", PREFIX, 0, FIELD_NONE, TUNING },
	{ "setdefault", PREFIX, 0, FIELD_NONE, TUNING },
	{ "getdefault", PREFIX, 0, FIELD_NONE, BARE },
	{ "help", PREFIX, 0, FIELD_NONE, IP_HELP },
	{ "", 0, 0, 0, 0 }
};

/* Identifiers, selectors and what else states and policies both have. */
static const struct keyword shared_words[] = {
	{ "src", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "dst", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "proto", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "spi", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "mode", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "dir", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "reqid", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "dev", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "sport", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "dport", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "type", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "code", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "key", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "mark", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "mask", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "if_id", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "ctx", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "limit", EXACT, 2, FIELD_NONE, IP_PLAIN },
	{ "flag", EXACT, 0, FIELD_NONE, FLAGS },
	{ "icmp", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "offload", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "packet", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "", 0, 0, 0, 0 }
};

/* The key of a null cipher or digest is the empty word. */
static const struct keyword state_words[] = {
	{ "enc", EXACT, 2, FIELD_NONE, IP_TEXT },
	{ "auth", EXACT, 2, FIELD_NONE, IP_TEXT },
	{ "auth-trunc", EXACT, 3, FIELD_NONE, IP_TEXT },
	{ "aead", EXACT, 3, FIELD_NONE, IP_TEXT },
	{ "comp", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "encap", EXACT, 4, FIELD_NONE, IP_PLAIN },
	{ "sel", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "seq", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "replay-window", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "replay-seq", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "replay-seq-hi", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "replay-oseq", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "replay-oseq-hi", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "noecn", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "decap-dscp", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "nopmtudisc", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "wildrecv", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "af-unspec", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "align4", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "esn", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "extra-flag", EXACT, 0, FIELD_NONE, FLAGS },
	{ "dont-encap-dscp", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "oseq-may-wrap", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "coa", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "crypto", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "output-mark", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "tfcpad", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "pcpu-num", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "min", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "max", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "nokeys", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "", 0, 0, 0, 0 }
};

static const struct keyword policy_words[] = {
	{ "priority", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "tmpl", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "level", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "index", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "ptype", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "action", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "localok", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "nosock", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "", 0, 0, 0, 0 }
};

static const struct keyword tuning_words[] = {
	{ "hthresh4", EXACT, 2, FIELD_NONE, IP_PLAIN },
	{ "hthresh6", EXACT, 2, FIELD_NONE, IP_PLAIN },
	{ "in", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "fwd", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "out", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "", 0, 0, 0, 0 }
};

/* ip 4.14 takes `all` for all-nsid, which only listens more widely. */
static const struct keyword monitor_words[] = {
	{ "file", PREFIX, 0, FIELD_NONE, IP_FILE },
	{ "nokeys", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "all-nsid", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "acquire", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "expire", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "SA", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "aevent", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "policy", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "report", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "", 0, 0, 0, 0 }
};

static bool read_words(struct ip_reader *ip, const struct keyword *own,
		       bool shared)
{
	while (ip_more(ip)) {
		const struct keyword *keyword = NULL;

		if (shared)
			keyword = ip_keyword(ip, shared_words);
		if (!keyword)
			keyword = ip_keyword(ip, own);
		if (!keyword)
			return ip_unknown(ip);
		if (!ip_values(ip, keyword))
			return false;
		/* Flags come as one number, or as names that the tables have. */
		if (keyword->id == FLAGS && ip_more(ip) &&
		    strncmp(reader_peek(&ip->words), "0x", 2) == 0)
			ip->words.next++;
	}
	return true;
}

bool ip_xfrm_read(struct ip_reader *ip)
{
	const struct keyword *object = ip_keyword(ip, objects), *verb;
	struct request *request = ip->words.request;

	request->subject = SUBJECT_IP_XFRM;
	if (!object)
		return ip_unknown(ip);
	request_add(request, FIELD_OBJECT, object->name, ip_at(ip));
	if (object->id == MONITOR) {
		request_add(request, FIELD_OP, object->name, ip_at(ip));
		return read_words(ip, monitor_words, false);
	}
	verb = ip_verb(ip, object->id == STATE ? state_verbs : policy_verbs);
	if (!verb)
		return false;
	if (verb->id == BARE)
		return !ip_more(ip) || ip_unknown(ip);
	if (verb->id == TUNING)
		return read_words(ip, tuning_words, false);
	return read_words(ip, object->id == STATE ? state_words : policy_words,
			  true);
}
