#include "policy/ip/prefix.h"

#include <arpa/inet.h>
#include <string.h>

#include "base/number.h"
#include "base/text.h"

#define GROUPS 8

static unsigned int full_length(const struct ip_prefix *prefix)
{
	return prefix->family == IP_IPV4 ? 32 : 128;
}

/* Not as inet_aton(): 0xa.010.1 is 10.8.1.0. */
static bool parse_ipv4(const char *text, size_t length, uint8_t *bytes)
{
	for (size_t i = 0; i < 4; i++) {
		const char *dot = memchr(text, '.', length);
		size_t digits = dot ? (size_t)(dot - text) : length;
		uint64_t byte;

		if (!number_parse(text, digits, 0, UINT8_MAX, &byte))
			return false;
		bytes[i] = (uint8_t)byte;
		if (!dot)
			return true;
		text += digits + 1;
		length -= digits + 1;
	}
	return false;
}

static bool parse_ipv6(const char *text, size_t length, uint8_t *bytes)
{
	char copy[INET6_ADDRSTRLEN];

	if (length >= sizeof(copy))
		return false;
	memcpy(copy, text, length);
	copy[length] = '\0';
	return inet_pton(AF_INET6, copy, bytes) == 1;
}

/* A number, or in either family an IPv4 netmask. */
static bool parse_length(const char *text, struct ip_prefix *prefix)
{
	uint32_t mask = 0;
	uint64_t number;

	if (!strchr(text, '.')) {
		if (!number_parse(text, strlen(text), 0, full_length(prefix),
				  &number))
			return false;
		prefix->length = (unsigned int)number;
		return true;
	}
	if (!parse_ipv4(text, strlen(text), (uint8_t *)&mask))
		return false;
	prefix->length = 0;
	for (mask = ntohl(mask); mask >> 31; mask <<= 1)
		prefix->length++;
	return mask == 0;
}

static bool parse(const char *word, struct ip_prefix *prefix)
{
	size_t length = strcspn(word, "/");

	if (strcmp(word, "default") == 0 || strcmp(word, "all") == 0 ||
	    strcmp(word, "any") == 0)
		return true;
	prefix->family = memchr(word, ':', length) ? IP_IPV6 : IP_IPV4;
	prefix->length = full_length(prefix);
	if (word[length] && !parse_length(word + length + 1, prefix))
		return false;
	if (prefix->family == IP_IPV4)
		return parse_ipv4(word, length, prefix->bytes);
	return parse_ipv6(word, length, prefix->bytes);
}

bool ip_prefix_parse(struct ip_reader *ip, struct ip_prefix *prefix)
{
	*prefix = (struct ip_prefix){ .word = ip_at(ip) };
	return parse(ip_word(ip), prefix) ||
	       ip_fail(ip,
		       "is not an IP address or prefix, nor a keyword that the wrapper knows here; correct it");
}

bool ip_prefix_parse_family(struct ip_reader *ip, struct ip_prefix *prefix)
{
	if (!ip_prefix_parse(ip, prefix))
		return false;
	if (!ip->family) {
		ip->family = prefix->family;
		ip->family_word = prefix->word;
	}
	return true;
}

static void clear_host_bits(struct ip_prefix *prefix)
{
	size_t i = prefix->length / 8;

	if (prefix->length % 8)
		prefix->bytes[i++] &= (uint8_t)(0xff00U >> prefix->length % 8);
	memset(prefix->bytes + i, 0, sizeof(prefix->bytes) - i);
}

bool ip_prefix_is_zero(const struct ip_prefix *prefix)
{
	static const uint8_t zeros[sizeof(prefix->bytes)];
	struct ip_prefix network = *prefix;

	clear_host_bits(&network);
	return memcmp(network.bytes, zeros, sizeof(zeros)) == 0;
}

static void write_ipv4(struct text *text, const uint8_t *bytes)
{
	for (size_t i = 0; i < 4; i++) {
		if (i)
			text_add(text, ".");
		text_add_number(text, bytes[i]);
	}
}

static unsigned int group(const uint8_t *bytes, size_t i)
{
	return (unsigned int)bytes[2 * i] << 8 | bytes[2 * i + 1];
}

static void write_group(struct text *text, unsigned int value)
{
	char digits[5] = "";
	size_t start = 4;

	do
		digits[--start] = "0123456789abcdef"[value % 16];
	while (value /= 16);
	text_add(text, digits + start);
}

/* inet_ntop() would bring in printf, and differs between C libraries. */
static void write_ipv6(struct text *text, const uint8_t *bytes)
{
	size_t gap = GROUPS, gap_length = 1, run = 0;

	for (size_t i = 0; i < GROUPS; i++) {
		run = group(bytes, i) ? 0 : run + 1;
		if (run > gap_length) {
			gap_length = run;
			gap = i + 1 - run;
		}
	}
	for (size_t i = 0; i < GROUPS; i++) {
		if (i == gap) {
			text_add(text, "::");
			i += gap_length - 1;
			continue;
		}
		if (i && i != gap + gap_length)
			text_add(text, ":");
		write_group(text, group(bytes, i));
	}
}

void ip_prefix_add(struct ip_reader *ip, enum field field,
		   const struct ip_prefix *prefix, enum ip_prefix_form form)
{
	char bytes[INET6_ADDRSTRLEN];
	const char *part = bytes;
	struct text text = text_in(bytes, sizeof(bytes));
	struct ip_prefix shown = *prefix;

	if (!shown.family || (form == IP_AS_NETWORK && !shown.length)) {
		request_add(ip->words.request, field, "default", shown.word);
		return;
	}
	if (form == IP_AS_NETWORK)
		clear_host_bits(&shown);
	if (shown.family == IP_IPV4)
		write_ipv4(&text, shown.bytes);
	else
		write_ipv6(&text, shown.bytes);
	if (form != IP_AS_HOST || shown.length != full_length(&shown)) {
		text_add(&text, "/");
		text_add_number(&text, shown.length);
	}
	request_add_joined(ip->words.request, field, &part, 1, shown.word);
}
