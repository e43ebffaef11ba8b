/* The steps by which every ip grammar takes words. */
#include "policy/ip/ip.h"

#include <string.h>

#include "base/number.h"

/* With a sign or a space, a number's value depends on the machine's word size. */
static const char not_a_number[] =
	"is not a 32-bit number without sign or space";

bool ip_fail(struct ip_reader *ip, const char *fault)
{
	return request_fail(ip->words.request, ip_at(ip), fault);
}

static const char *forbidden_because(enum ip_id why)
{
	switch (why) {
	case IP_NAMESPACE:
		return "reaches another network namespace";
	case IP_BPF:
		return "can load a BPF program from a file, so no rule can allow it";
	case IP_FILE:
		return "reads a file";
	case IP_DUMP:
		return "deals in binary dumps, which cannot be checked, so no rule can allow it";
	case IP_HELP:
		return "only prints help or a version; see ip(8)";
	case IP_AMBIGUOUS:
		return "means different things to different versions of ip; spell it out";
	case IP_OTHER_FAMILY:
		return "selects a family that the wrapper does not check here";
	/* There is no default, so that the compiler asks for a new id's text. */
	case IP_UNKNOWN:
	case IP_PLAIN:
	case IP_SYNONYM:
	case IP_TEXT:
	case IP_OWN_ID:
		break;
	}
	return "is not a word that the wrapper knows here; correct it or leave it out";
}

bool ip_forbid(struct ip_reader *ip, enum ip_id why)
{
	bool is_dispensable = why == IP_NAMESPACE || why == IP_FILE;

	return request_advise(ip->words.request, ip_at(ip),
			      forbidden_because(why),
			      is_dispensable ? ADVICE_LEAVE_OUT : ADVICE_NONE);
}

bool ip_unknown(struct ip_reader *ip)
{
	return ip_next(ip) && ip_forbid(ip, IP_UNKNOWN);
}

/* To ip 4.14 the empty word is short for every keyword; to 6.1, for none. */
static bool fail_empty(struct ip_reader *ip, size_t word)
{
	return request_fail(
		ip->words.request, word,
		"is empty, which versions of ip read differently; fill it in or leave it out");
}

bool ip_next(struct ip_reader *ip)
{
	if (!ip_more(ip))
		return ip_fail(ip, "needs another word after it");
	ip->words.next++;
	return *ip_word(ip) || fail_empty(ip, ip_at(ip));
}

bool ip_accept(struct ip_reader *ip, const char *word)
{
	const char *next = reader_peek(&ip->words);

	reader_offer_one(&ip->words, word, EXACT);
	if (!next || strcmp(next, word) != 0)
		return false;
	ip->words.next++;
	return true;
}

const struct keyword *ip_keyword(struct ip_reader *ip,
				 const struct keyword *table)
{
	const struct keyword *keyword = reader_keyword(&ip->words, table);

	while (keyword && keyword->id == IP_SYNONYM)
		keyword--;
	return keyword;
}

bool ip_values(struct ip_reader *ip, const struct keyword *keyword)
{
	size_t first = ip->words.next;

	if (keyword->id >= IP_NAMESPACE && keyword->id < IP_OWN_ID)
		return ip_forbid(ip, keyword->id);
	if (keyword->field != FIELD_NONE)
		request_remove(ip->words.request, keyword->field);
	if (!reader_values(&ip->words, keyword))
		return false;
	for (size_t i = first; i < ip->words.next; i++)
		if (!*ip->words.command->words[i] && keyword->id != IP_TEXT)
			return fail_empty(ip, i);
	return true;
}

const struct keyword *ip_verb(struct ip_reader *ip, const struct keyword *verbs)
{
	const struct keyword *verb;

	if (!ip_more(ip)) {
		verb = keyword_find(verbs, "show");
		request_add(ip->words.request, FIELD_OP, verb->name, NO_WORD);
		return verb;
	}
	verb = ip_keyword(ip, verbs);
	if (!verb) {
		ip_unknown(ip);
		return NULL;
	}
	request_add(ip->words.request, FIELD_OP, verb->name, ip_at(ip));
	return ip_values(ip, verb) ? verb : NULL;
}

bool ip_read_choice(struct ip_reader *ip, const struct keyword *choices,
		    enum field field)
{
	const struct keyword *choice = ip_keyword(ip, choices);

	if (!choice)
		return ip_unknown(ip);
	request_add(ip->words.request, field, choice->name, ip_at(ip));
	return true;
}

bool ip_add_device(struct ip_reader *ip)
{
	if (request_get(ip->words.request, FIELD_DEV))
		return ip_fail(ip, "would be a second device; name one");
	request_add(ip->words.request, FIELD_DEV, ip_word(ip), ip_at(ip));
	return true;
}

void ip_add_option(struct ip_reader *ip, const struct keyword *keyword)
{
	const char *parts[] = { keyword->name, "=", ip_word(ip) };

	request_add_joined(ip->words.request, FIELD_OPTION, parts,
			   keyword->values ? 3 : 1,
			   ip_at(ip) - keyword->values);
}

bool ip_is_name(const char *word)
{
	return (unsigned char)*word > '9';
}

bool ip_number(struct ip_reader *ip, const char *text, size_t length,
	       uint32_t *number)
{
	uint64_t wide = 0;
	bool valid = number_parse(text, length, 0, UINT32_MAX, &wide);

	*number = (uint32_t)wide;
	return valid || ip_fail(ip, not_a_number);
}

bool ip_set_number(struct ip_reader *ip, enum field field)
{
	uint32_t number;

	if (!ip_number(ip, ip_word(ip), strlen(ip_word(ip)), &number))
		return false;
	request_remove(ip->words.request, field);
	request_add_number(ip->words.request, field, number, ip_at(ip));
	return true;
}

void ip_add_number(struct ip_reader *ip, enum field field, size_t word)
{
	const char *text = ip->words.command->words[word];
	uint64_t number;

	if (number_parse(text, strlen(text), 0, UINT32_MAX, &number))
		request_add_number(ip->words.request, field, number, word);
	else
		request_add_caveat(ip->words.request, field, text, word,
				   not_a_number);
}

bool ip_reserve(struct ip_reader *ip, size_t bytes, size_t limit)
{
	ip->message_bytes += bytes;
	return ip->message_bytes <= limit ||
	       ip_fail(ip,
		       "may not fit in ip's message, which would be sent without it; shorten the command");
}
