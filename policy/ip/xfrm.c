/*
 * ip xfrm. `src`, `dst`, `proto` and `spi` mean different things in an identifier, a
 * selector and a template, so those are read as ip reads them. Any other word is known
 * by its number of values alone, and ip is left to refuse one that is misplaced.
 */
#include "policy/ip/xfrm.h"

#include <string.h>

#include "policy/ip/prefix.h"
#include "policy/typo.h"

/* `encap` has this many. */
#define MAX_VALUES 4

enum {
	STATE = IP_OWN_ID,
	POLICY,
	MONITOR,
	LIST,
	GET,
	TUNING,
	BARE,
	SOURCE,
	DESTINATION,
	SPI,
	FLAGS,
	SELECTOR,
	TEMPLATE,
	OFFLOAD,
	NO_KEYS,
	STATE_EVENTS,
	OTHER_EVENTS
};

/* What an identifier or a selector names. */
struct xfrm_names {
	struct ip_prefix source, destination;
	size_t spi_word; /* 0 if there is none */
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
	{ "show", PREFIX, 0, FIELD_NONE, LIST },
	{ "list", PREFIX, 0, FIELD_NONE, IP_SYNONYM },
	{ "lst", PREFIX, 0, FIELD_NONE, IP_SYNONYM },
	{ "get", PREFIX, 0, FIELD_NONE, GET },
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

static const struct keyword ends[] = {
	{ "src", EXACT, 1, FIELD_NONE, SOURCE },
	{ "dst", EXACT, 1, FIELD_NONE, DESTINATION },
	{ "", 0, 0, 0, 0 },
};

/* An identifier has these beside its ends. */
static const struct keyword id_words[] = {
	{ "proto", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "spi", EXACT, 1, FIELD_NONE, SPI },
	{ "", 0, 0, 0, 0 },
};

/* A selector has one run of these, beside its ends and `dev`. */
static const struct keyword protocol_words[] = {
	{ "proto", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "sport", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "dport", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "type", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "code", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "key", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "", 0, 0, 0, 0 }
};

/* A template has these beside its identifier. */
static const struct keyword template_words[] = {
	{ "mode", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "reqid", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "level", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "", 0, 0, 0, 0 }
};

/* States and policies both have these. */
static const struct keyword shared_words[] = {
	{ "dir", EXACT, 1, FIELD_DIRECTION, IP_PLAIN },
	{ "mark", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "mask", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "if_id", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "ctx", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "limit", EXACT, 2, FIELD_NONE, IP_PLAIN },
	{ "flag", EXACT, 0, FIELD_NONE, FLAGS },
	{ "icmp", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "offload", EXACT, 0, FIELD_NONE, OFFLOAD },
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
	{ "sel", EXACT, 0, FIELD_NONE, SELECTOR },
	{ "mode", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "reqid", EXACT, 1, FIELD_NONE, IP_PLAIN },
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
	{ "output-mark", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "tfcpad", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "pcpu-num", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "min", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "max", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "nokeys", EXACT, 0, FIELD_NONE, NO_KEYS },
	{ "", 0, 0, 0, 0 }
};

static const struct keyword policy_words[] = {
	{ "priority", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "tmpl", EXACT, 0, FIELD_NONE, TEMPLATE },
	{ "index", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "ptype", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "action", EXACT, 1, FIELD_ACTION, IP_PLAIN },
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
	{ "acquire", PREFIX, 0, FIELD_NONE, OTHER_EVENTS },
	{ "expire", PREFIX, 0, FIELD_NONE, OTHER_EVENTS },
	{ "SA", PREFIX, 0, FIELD_NONE, STATE_EVENTS },
	{ "aevent", PREFIX, 0, FIELD_NONE, OTHER_EVENTS },
	{ "policy", PREFIX, 0, FIELD_NONE, OTHER_EVENTS },
	{ "report", PREFIX, 0, FIELD_NONE, OTHER_EVENTS },
	{ "", 0, 0, 0, 0 }
};

static bool is_next(const struct ip_reader *ip, const struct keyword *table)
{
	reader_offer(&ip->words, table);
	return ip_more(ip) && keyword_find(table, reader_peek(&ip->words));
}

/* Reads the table's keywords with their values, up to another word. */
static bool read_run(struct ip_reader *ip, const struct keyword *table,
		     struct xfrm_names *names)
{
	const struct keyword *keyword;

	while ((keyword = ip_keyword(ip, table))) {
		if (!ip_values(ip, keyword))
			return false;
		if (keyword->id == SPI)
			names->spi_word = ip_at(ip);
		if (table == ends &&
		    !ip_prefix_parse(ip, keyword->id == SOURCE
						 ? &names->source
						 : &names->destination))
			return false;
	}
	return true;
}

static bool starts_id(const struct ip_reader *ip)
{
	return is_next(ip, ends) || is_next(ip, id_words);
}

static bool read_id(struct ip_reader *ip, struct xfrm_names *names)
{
	while (starts_id(ip))
		if (!read_run(ip, ends, names) ||
		    !read_run(ip, id_words, names))
			return false;
	return true;
}

static bool read_ends_and_device(struct ip_reader *ip, struct xfrm_names *names)
{
	while (read_run(ip, ends, names))
		if (!ip_accept(ip, "dev"))
			return true;
		else if (!ip_next(ip))
			break;
	return false;
}

static bool read_selector(struct ip_reader *ip, struct xfrm_names *names)
{
	return read_ends_and_device(ip, names) &&
	       read_run(ip, protocol_words, names) &&
	       read_ends_and_device(ip, names);
}

static bool read_template(struct ip_reader *ip, struct xfrm_names *names)
{
	return read_run(ip, template_words, names) && read_id(ip, names) &&
	       read_run(ip, template_words, names);
}

static bool read_offload(struct ip_reader *ip)
{
	if (!ip_accept(ip, "packet"))
		ip_accept(ip, "crypto");
	if (!ip_accept(ip, "dev"))
		return ip_unknown(ip);
	return ip_next(ip) && (!ip_accept(ip, "dir") || ip_next(ip));
}

/* Reads what follows a keyword that belongs to no identifier or selector. */
static bool read_rest(struct ip_reader *ip, const struct keyword *keyword)
{
	struct xfrm_names not_in_fields;

	if (!ip_values(ip, keyword))
		return false;
	switch (keyword->id) {
	case SELECTOR:
		return read_selector(ip, &not_in_fields);
	case TEMPLATE:
		return read_template(ip, &not_in_fields);
	case OFFLOAD:
		return read_offload(ip);
	case FLAGS:
		/* Flags come as one number, or as names that the tables have. */
		if (ip_more(ip) &&
		    strncmp(reader_peek(&ip->words), "0x", 2) == 0)
			ip->words.next++;
		return true;
	default:
		return true;
	}
}

/* A wildcard's address is all zeros, so a `deleteall` of that network takes it too. */
static void add_end(struct ip_reader *ip, enum field field,
		    const struct ip_prefix *prefix)
{
	if (prefix->length > 0)
		ip_prefix_add(ip, field, prefix, IP_AS_NETWORK);
	if (!ip_prefix_is_zero(prefix))
		ip_prefix_add(ip, FIELD_ADDRESS, prefix, IP_AS_NETWORK);
}

static bool read_object(struct ip_reader *ip, bool is_state,
			const struct keyword *verb)
{
	bool shows_keys = verb->id == LIST || verb->id == GET;
	struct xfrm_names names = { 0 };

	while (ip_more(ip)) {
		const struct keyword *keyword = ip_keyword(ip, shared_words);
		size_t start = ip->words.next;

		if (!keyword)
			keyword = ip_keyword(ip, is_state ? state_words
							  : policy_words);
		if (keyword) {
			shows_keys &=
				keyword->id != NO_KEYS || verb->id != LIST;
			if (!read_rest(ip, keyword))
				return false;
		} else if (!(is_state ? read_id : read_selector)(ip, &names)) {
			return false;
		} else if (ip->words.next == start) {
			return ip_unknown(ip);
		}
	}
	add_end(ip, FIELD_FROM, &names.source);
	add_end(ip, FIELD_TO, &names.destination);
	if (names.spi_word)
		ip_add_number(ip, FIELD_SPI, names.spi_word);
	if (shows_keys)
		request_add(ip->words.request, FIELD_KEYS, "shown", NO_WORD);
	return true;
}

/* ip prints the keys of a state that comes or goes, even after `nokeys`. */
static bool read_monitor(struct ip_reader *ip)
{
	bool of_states = false, of_others = false;

	while (ip_more(ip)) {
		const struct keyword *keyword = ip_keyword(ip, monitor_words);

		if (!keyword)
			return ip_unknown(ip);
		if (!ip_values(ip, keyword))
			return false;
		of_states |= keyword->id == STATE_EVENTS;
		of_others |= keyword->id == OTHER_EVENTS;
	}
	if (of_states || !of_others)
		request_add(ip->words.request, FIELD_KEYS, "shown", NO_WORD);
	return true;
}

bool ip_xfrm_read(struct ip_reader *ip)
{
	const struct keyword *object = ip_keyword(ip, objects), *verb;
	struct request *request = ip->words.request;
	struct xfrm_names none;

	request->subject = SUBJECT_IP_XFRM;
	if (!object)
		return ip_unknown(ip);
	request_add(request, FIELD_OBJECT, object->name, ip_at(ip));
	if (object->id == MONITOR) {
		request_add(request, FIELD_OP, object->name, ip_at(ip));
		return read_monitor(ip);
	}
	verb = ip_verb(ip, object->id == STATE ? state_verbs : policy_verbs);
	if (!verb)
		return false;
	if (verb->id != BARE && verb->id != TUNING)
		return read_object(ip, object->id == STATE, verb);
	if (verb->id == TUNING && !read_run(ip, tuning_words, &none))
		return false;
	return !ip_more(ip) || ip_unknown(ip);
}

static bool table_accounts_for(const struct keyword *table,
			       const struct command *command, size_t word)
{
	struct typo typo;

	for (size_t back = 1; back <= word && back <= MAX_VALUES; back++) {
		const struct keyword *keyword =
			keyword_find(table, command->words[word - back]);

		if (keyword && keyword->values >= back &&
		    keyword->id != IP_TEXT)
			return true;
	}
	typo_init(&typo, command, word);
	for (; table->name[0]; table++)
		keyword_offer(&typo, table->name, table->match);
	return typo.is_keyword || typo.count > 0;
}

bool ip_xfrm_accounts_for(const struct command *command, size_t word)
{
	const struct keyword *const tables[] = { objects,	 state_verbs,
						 ends,		 id_words,
						 protocol_words, shared_words,
						 state_words,	 NULL };

	for (size_t i = 0; tables[i]; i++)
		if (table_accounts_for(tables[i], command, word))
			return true;
	return word > 0 && strcmp(command->words[word - 1], "dev") == 0;
}
