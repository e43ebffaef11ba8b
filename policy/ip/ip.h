/* What the grammars of ip's objects share. ip.c calls one after the options. */
#ifndef POLICY_IP_IP_H
#define POLICY_IP_IP_H

#include "policy/keyword.h"

enum ip_family {
	IP_NO_FAMILY,
	IP_IPV4,
	IP_IPV6,
	IP_LINK_LAYER
};

/* The ids that mean the same in every keyword table. */
enum ip_id {
	IP_PLAIN,
	IP_SYNONYM, /* stands for the entry above it */
	IP_TEXT, /* its values may be empty */

	/* No rule may allow these. */
	IP_NAMESPACE,
	IP_BPF,
	IP_FILE,
	IP_DUMP,
	IP_HELP,
	IP_AMBIGUOUS,
	IP_OTHER_FAMILY,
	IP_UNKNOWN,

	IP_OWN_ID /* the first that a table may give its own meaning */
};

struct ip_reader {
	struct reader words;
	enum ip_family family; /* by an option, or as the object infers it */
	size_t family_word;
	size_t message_bytes; /* see ip_reserve() */
};

bool ip_address_read(struct ip_reader *ip);
bool ip_link_read(struct ip_reader *ip);
bool ip_neigh_read(struct ip_reader *ip);
bool ip_route_read(struct ip_reader *ip);
bool ip_rule_read(struct ip_reader *ip);
bool ip_tunnel_read(struct ip_reader *ip);
bool ip_tuntap_read(struct ip_reader *ip);
bool ip_xfrm_read(struct ip_reader *ip);

/* The words after `address show`, `address flush` and `link show`. */
bool ip_address_read_filter(struct ip_reader *ip);

static inline bool ip_more(const struct ip_reader *ip)
{
	return ip->words.next < ip->words.command->count;
}

/* The index of the word last read, and that word. */
static inline size_t ip_at(const struct ip_reader *ip)
{
	return ip->words.next - 1;
}

static inline const char *ip_word(const struct ip_reader *ip)
{
	return ip->words.command->words[ip_at(ip)];
}

/* These fail the request at the word last read. */
bool ip_fail(struct ip_reader *ip, const char *fault);
bool ip_forbid(struct ip_reader *ip, enum ip_id why);

/* Fails the request at the next word, which is not one of the grammar's. */
bool ip_unknown(struct ip_reader *ip);

/* Reads the next word, which must be there and not be empty. */
bool ip_next(struct ip_reader *ip);

/* Reads the next word if it is exactly `word`. */
bool ip_accept(struct ip_reader *ip, const char *word);

/* As reader_keyword(), but a synonym gives the entry that it stands for. */
const struct keyword *ip_keyword(struct ip_reader *ip,
				 const struct keyword *table);

/*
 * Reads the values of the keyword just read; the first replaces what its field
 * held. Fails the request if no rule may allow the keyword.
 */
bool ip_values(struct ip_reader *ip, const struct keyword *keyword);

/*
 * Reads the verb and adds its entry's name as `op`. Without one that is `show`,
 * which the table must have. NULL if the request has failed.
 */
const struct keyword *ip_verb(struct ip_reader *ip,
			      const struct keyword *verbs);

/* Reads one of the table's words, and adds its entry's name to the field. */
bool ip_read_choice(struct ip_reader *ip, const struct keyword *choices,
		    enum field field);

/* Makes the word last read the device, unless the command has named one. */
bool ip_add_device(struct ip_reader *ip);

/*
 * Adds the keyword whose values were just read to `option`: as NAME, or as NAME=VALUE
 * with the value as it was written.
 */
void ip_add_option(struct ip_reader *ip, const struct keyword *keyword);

/* Whether a table or group goes by name: no name starts as a number may. */
bool ip_is_name(const char *word);

/* Reads part of the word last read as ip reads a 32-bit number. */
bool ip_number(struct ip_reader *ip, const char *text, size_t length,
	       uint32_t *number);

/* Makes the word last read, a 32-bit number, the field's only value. */
bool ip_set_number(struct ip_reader *ip, enum field field);

/*
 * Adds a word that is a 32-bit number. Any other, such as the negative one that %d makes
 * of a high SPI and an ip for 32 bits takes, is left to the rules that do not test it.
 */
void ip_add_number(struct ip_reader *ip, enum field field, size_t word);

/*
 * ip builds its message in a fixed buffer, leaves out the attributes that do
 * not fit and sends the rest. Enough repeats would so drop a final `priority`
 * or `dev`. Counts `bytes` more, and fails the request past `limit`.
 */
bool ip_reserve(struct ip_reader *ip, size_t bytes, size_t limit);

#endif
