/* The words of a CAN link: its bit timings, its modes and its restart. */
#include <string.h>

#include "base/text.h"
#include "policy/ip/link.h"
#include "policy/vocabulary.h"

/* ip gathers the timings and modes into a few attributes of this size in all. */
#define GATHERED_BYTES 224
#define NUMBER_BYTES 8

enum {
	NUMBER = IP_OWN_ID
};

/*
 * In the order of the newest ip. No word that came after 4.14 takes an
 * abbreviation from an older one, and an ip that lacks a word stops at it.
 */
const struct keyword ip_can_words[] = {
	{ "bitrate", PREFIX, 1, FIELD_NONE, NUMBER },
	{ "sample-point", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "tq", PREFIX, 1, FIELD_NONE, NUMBER },
	{ "prop-seg", PREFIX, 1, FIELD_NONE, NUMBER },
	{ "phase-seg1", PREFIX, 1, FIELD_NONE, NUMBER },
	{ "phase-seg2", PREFIX, 1, FIELD_NONE, NUMBER },
	{ "sjw", PREFIX, 1, FIELD_NONE, NUMBER },
	{ "dbitrate", PREFIX, 1, FIELD_NONE, NUMBER },
	{ "dsample-point", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "dtq", PREFIX, 1, FIELD_NONE, NUMBER },
	{ "dprop-seg", PREFIX, 1, FIELD_NONE, NUMBER },
	{ "dphase-seg1", PREFIX, 1, FIELD_NONE, NUMBER },
	{ "dphase-seg2", PREFIX, 1, FIELD_NONE, NUMBER },
	{ "dsjw", PREFIX, 1, FIELD_NONE, NUMBER },
	{ "tdcv", PREFIX, 1, FIELD_NONE, NUMBER },
	{ "tdco", PREFIX, 1, FIELD_NONE, NUMBER },
	{ "tdcf", PREFIX, 1, FIELD_NONE, NUMBER },
	{ "xl", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "xbitrate", EXACT, 1, FIELD_NONE, NUMBER },
	{ "xsample-point", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "xtq", EXACT, 1, FIELD_NONE, NUMBER },
	{ "xprop-seg", EXACT, 1, FIELD_NONE, NUMBER },
	{ "xphase-seg1", EXACT, 1, FIELD_NONE, NUMBER },
	{ "xphase-seg2", EXACT, 1, FIELD_NONE, NUMBER },
	{ "xsjw", EXACT, 1, FIELD_NONE, NUMBER },
	{ "xtdcv", EXACT, 1, FIELD_NONE, NUMBER },
	{ "xtdco", EXACT, 1, FIELD_NONE, NUMBER },
	{ "xtdcf", EXACT, 1, FIELD_NONE, NUMBER },
	{ "pwms", EXACT, 1, FIELD_NONE, NUMBER },
	{ "pwml", EXACT, 1, FIELD_NONE, NUMBER },
	{ "pwmo", EXACT, 1, FIELD_NONE, NUMBER },
	{ "loopback", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "listen-only", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "triple-sampling", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "one-shot", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "berr-reporting", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "fd", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "fd-non-iso", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "presume-ack", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "cc-len8-dlc", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "tdc-mode", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "restricted", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "xtdc-mode", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "tms", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "restart", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "restart-ms", PREFIX, 1, FIELD_NONE, NUMBER },
	{ "termination", PREFIX, 1, FIELD_NONE, NUMBER },
	{ "help", PREFIX, 0, FIELD_NONE, IP_HELP },
	{ "", 0, 0, 0, 0 }
};

/* Adds NAME=VALUE for the keyword and the value just read. */
static bool add_setting(struct ip_reader *ip, const struct keyword *keyword)
{
	const char *parts[] = { keyword->name, "=", ip_word(ip) };
	char digits[12];
	struct text decimal = text_in(digits, sizeof(digits));
	uint32_t number;

	if (keyword->id == NUMBER) {
		if (!ip_number(ip, ip_word(ip), strlen(ip_word(ip)), &number))
			return false;
		text_add_number(&decimal, number);
		parts[2] = digits;
	}
	request_add_joined(ip->words.request, FIELD_CAN, parts, 3,
			   ip_at(ip) - 1);
	return true;
}

static bool read_setting(struct ip_reader *ip)
{
	const struct keyword *keyword = ip_keyword(ip, ip_can_words);

	if (!keyword)
		return ip_unknown(ip);
	if (!ip_values(ip, keyword) ||
	    !ip_reserve(ip, NUMBER_BYTES, LINK_MESSAGE_BYTES))
		return false;
	if (keyword->values > 0)
		return add_setting(ip, keyword);
	request_add(ip->words.request, FIELD_CAN, keyword->name, ip_at(ip));
	return true;
}

bool ip_link_read_can(struct ip_reader *ip)
{
	/* Without the guarded field, a rule for any kind would allow this. */
	if (!ip_more(ip))
		request_add(ip->words.request, FIELD_CAN, "none", ip_at(ip));
	if (!ip_reserve(ip, GATHERED_BYTES, LINK_MESSAGE_BYTES))
		return false;
	while (ip_more(ip))
		if (!read_setting(ip))
			return false;
	return true;
}
