#include "daemon/helpers/dns.h"

#include <netinet/in.h>
#include <resolv.h>
#include <stdlib.h>
#include <string.h>

/* The header's flags. */
#define IS_RESPONSE 0x8000U
#define OPCODE 0x7800U
#define TRUNCATED 0x0200U
#define RECURSION_DESIRED 0x0100U
#define RECURSION_AVAILABLE 0x0080U
#define AUTHENTIC 0x0020U
#define CHECKING_DISABLED 0x0010U
#define RCODE 0x000fU

/* An OPT record keeps these where others have their TTL. */
#define OPT_RCODE 0xff000000U
#define OPT_VERSION 0x00ff0000U
#define OPT_BYTES 11

#define FLAGS_AT 2
#define ADDITIONAL_COUNT_AT 10
#define TTL_BEFORE_DATA (NS_INT32SZ + NS_INT16SZ)
#define LARGEST_DATAGRAM 4096
#define LONGEST_LIFETIME 86400
#define LONGEST_NEGATIVE_LIFETIME 3600

static uint32_t least(uint32_t a, uint32_t b)
{
	return a < b ? a : b;
}

static void lower_name(uint8_t *question, size_t size)
{
	for (size_t i = 0; i + NS_QFIXEDSZ < size; i++)
		if (question[i] >= 'A' && question[i] <= 'Z')
			question[i] += 'a' - 'A';
}

/* Copies the one question, and returns its size, or 0. Its name has no pointer. */
static uint16_t read_question(const ns_msg *message,
			      uint8_t question[DNS_QUESTION_BYTES])
{
	const uint8_t *start = ns_msg_base(*message) + NS_HFIXEDSZ;
	int length;

	if (ns_msg_count(*message, ns_s_qd) != 1)
		return 0;
	memset(question, 0, DNS_QUESTION_BYTES);
	length = ns_name_unpack(ns_msg_base(*message), ns_msg_end(*message),
				start, question, NS_MAXCDNAME);
	if (length <= 0 || length > NS_MAXCDNAME ||
	    memcmp(question, start, (size_t)length) != 0)
		return 0;
	memcpy(question + length, start + length, NS_QFIXEDSZ);
	return (uint16_t)(length + NS_QFIXEDSZ);
}

static int read_edns(ns_msg *message, struct dns_query *query)
{
	ns_rr record;

	for (int i = 0; i < ns_msg_count(*message, ns_s_ar); i++) {
		if (ns_parserr(message, ns_s_ar, i, &record))
			return ns_r_formerr;
		if (ns_rr_type(record) != ns_t_opt)
			continue;
		query->has_edns = true;
		query->key.dnssec_ok = ns_rr_ttl(record) & NS_OPT_DNSSEC_OK;
		if (record.rr_class > query->limit)
			query->limit = (uint16_t)least(record.rr_class,
						       LARGEST_DATAGRAM);
		return ns_rr_ttl(record) & OPT_VERSION ? ns_r_badvers : 0;
	}
	return 0;
}

int dns_read_query(const uint8_t *bytes, size_t size, bool by_tcp,
		   struct dns_query *query)
{
	struct dns_key *key = &query->key;
	unsigned int type;
	ns_msg message;

	if (size < NS_HFIXEDSZ || ns_get16(bytes + FLAGS_AT) & IS_RESPONSE)
		return DNS_IGNORE;
	*query = (struct dns_query){
		.id = (uint16_t)ns_get16(bytes),
		.flags = (uint16_t)ns_get16(bytes + FLAGS_AT),
		.limit = by_tcp ? DNS_MAX_BYTES : NS_PACKETSZ
	};
	if (query->flags & OPCODE)
		return ns_r_notimpl;
	if (!ns_initparse(bytes, (int)size, &message))
		key->size = read_question(&message, query->question);
	if (!key->size)
		return ns_r_formerr;
	memcpy(key->question, query->question, key->size);
	lower_name(key->question, key->size);
	key->checking_disabled = query->flags & CHECKING_DISABLED;
	type = ns_get16(key->question + key->size - NS_QFIXEDSZ);
	if (type == ns_t_axfr || type == ns_t_ixfr)
		return ns_r_notimpl;
	return read_edns(&message, query);
}

bool dns_make_key(const char *name, uint16_t type, struct dns_key *key)
{
	int length;

	*key = (struct dns_key){ 0 };
	length = dn_comp(name, key->question, NS_MAXCDNAME, NULL, NULL);
	if (length <= 1)
		return false;
	ns_put16(type, key->question + length);
	ns_put16(ns_c_in, key->question + length + NS_INT16SZ);
	key->size = (uint16_t)(length + NS_QFIXEDSZ);
	lower_name(key->question, key->size);
	return true;
}

bool dns_keys_equal(const struct dns_key *a, const struct dns_key *b)
{
	return a->size == b->size && a->dnssec_ok == b->dnssec_ok &&
	       a->checking_disabled == b->checking_disabled &&
	       !memcmp(a->question, b->question, a->size);
}

/* Writes a message without records, and returns its size. */
static size_t write_head(uint8_t *bytes, uint16_t id, unsigned int flags,
			 const uint8_t *question, size_t size)
{
	memset(bytes, 0, NS_HFIXEDSZ);
	ns_put16(id, bytes);
	ns_put16(flags, bytes + FLAGS_AT);
	ns_put16(size ? 1 : 0, bytes + FLAGS_AT + NS_INT16SZ);
	memcpy(bytes + NS_HFIXEDSZ, question, size);
	return NS_HFIXEDSZ + size;
}

/* Adds an OPT record to a message of that size, and returns the new size. */
static size_t add_opt(uint8_t *bytes, size_t size, const struct dns_key *key,
		      unsigned int code)
{
	uint8_t *record = bytes + size;

	memset(record, 0, OPT_BYTES);
	ns_put16(ns_t_opt, record + 1);
	ns_put16(DNS_UPSTREAM_LIMIT, record + 3);
	ns_put32(code >> 4 << 24 | (key->dnssec_ok ? NS_OPT_DNSSEC_OK : 0),
		 record + 5);
	ns_put16(ns_get16(bytes + ADDITIONAL_COUNT_AT) + 1,
		 bytes + ADDITIONAL_COUNT_AT);
	return size + OPT_BYTES;
}

size_t dns_write_query(const struct dns_key *key, uint16_t id,
		       uint8_t bytes[DNS_QUERY_BYTES])
{
	unsigned int flags = RECURSION_DESIRED | AUTHENTIC;

	if (key->checking_disabled)
		flags |= CHECKING_DISABLED;
	return add_opt(bytes,
		       write_head(bytes, id, flags, key->question, key->size),
		       key, 0);
}

/* What has been learnt from an answer's records so far. */
struct survey {
	struct dns_answer *answer;
	bool has_asked_type, has_soa;
};

static void take_record(struct survey *survey, const ns_msg *message,
			const ns_rr *record, ns_sect section)
{
	struct dns_answer *answer = survey->answer;
	size_t data_at = (size_t)(ns_rr_rdata(*record) - ns_msg_base(*message));
	uint32_t ttl = ns_rr_ttl(*record) > INT32_MAX ? 0 : ns_rr_ttl(*record);

	/* By RFC 2308, its last field limits how long the lack of a name holds. */
	if (section == ns_s_ns && ns_rr_type(*record) == ns_t_soa &&
	    ns_rr_rdlen(*record) >= NS_INT32SZ) {
		const uint8_t *last = ns_rr_rdata(*record) +
				      ns_rr_rdlen(*record) - NS_INT32SZ;

		ttl = least(least(ttl, (uint32_t)ns_get32(last)),
			    LONGEST_NEGATIVE_LIFETIME);
		survey->has_soa = true;
	}
	ttl = least(ttl, LONGEST_LIFETIME);
	ns_put32(ttl, answer->bytes + data_at - TTL_BEFORE_DATA);
	answer->ttl_places[answer->ttl_count++] =
		(uint16_t)(data_at - TTL_BEFORE_DATA);
	answer->lifetime = least(answer->lifetime, ttl);
	answer->size = (uint16_t)(data_at + ns_rr_rdlen(*record));
}

/* The answer is cut at its OPT record, as nothing that matters follows one. */
static bool take_section(struct survey *survey, ns_msg *message,
			 ns_sect section, unsigned int type)
{
	ns_rr record;

	for (int i = 0; i < ns_msg_count(*message, section); i++) {
		if (ns_parserr(message, section, i, &record))
			return false;
		if (ns_rr_type(record) == ns_t_opt) {
			ns_put16((unsigned int)i,
				 survey->answer->bytes + ADDITIONAL_COUNT_AT);
			return section == ns_s_ar &&
			       !(ns_rr_ttl(record) & OPT_RCODE);
		}
		if (section == ns_s_an && ns_rr_type(record) == type)
			survey->has_asked_type = true;
		take_record(survey, message, &record, section);
	}
	return true;
}

static bool answers_key(const ns_msg *message, const struct dns_key *key)
{
	unsigned int flags = ns_get16(ns_msg_base(*message) + FLAGS_AT);
	uint8_t question[DNS_QUESTION_BYTES];

	if ((flags & (IS_RESPONSE | OPCODE | TRUNCATED)) != IS_RESPONSE ||
	    ((flags & RCODE) != ns_r_noerror &&
	     (flags & RCODE) != ns_r_nxdomain) ||
	    read_question(message, question) != key->size)
		return false;
	lower_name(question, key->size);
	return !memcmp(question, key->question, key->size);
}

static struct dns_answer *copy_answer(const ns_msg *message, size_t size,
				      const struct dns_key *key)
{
	size_t records = 0;
	struct dns_answer *answer;

	for (ns_sect section = ns_s_an; section < ns_s_max; section++)
		records += ns_msg_count(*message, section);
	answer = malloc(sizeof(*answer) + records * sizeof(uint16_t) + size);
	if (!answer)
		return NULL;
	answer->lifetime = LONGEST_LIFETIME;
	answer->size = NS_HFIXEDSZ + key->size;
	answer->ttl_count = 0;
	answer->bytes = memcpy(answer->ttl_places + records,
			       ns_msg_base(*message), size);
	return answer;
}

struct dns_answer *dns_read_answer(const struct dns_key *key,
				   const uint8_t *bytes, size_t size)
{
	unsigned int type = ns_get16(key->question + key->size - NS_QFIXEDSZ);
	struct survey survey = { 0 };
	ns_msg message;

	if (size > DNS_MAX_BYTES || ns_initparse(bytes, (int)size, &message) ||
	    !answers_key(&message, key))
		return NULL;
	survey.answer = copy_answer(&message, size, key);
	for (ns_sect section = ns_s_an; survey.answer && section < ns_s_max;
	     section++) {
		if (take_section(&survey, &message, section, type))
			continue;
		free(survey.answer);
		return NULL;
	}
	if (survey.answer && !survey.has_asked_type && !survey.has_soa)
		survey.answer->lifetime = 0;
	return survey.answer;
}

static unsigned int reply_flags(const struct dns_query *query)
{
	return IS_RESPONSE | RECURSION_AVAILABLE |
	       (query->flags &
		(OPCODE | RECURSION_DESIRED | CHECKING_DISABLED));
}

static size_t write_bare(const struct dns_query *query, unsigned int flags,
			 unsigned int code, uint8_t *bytes)
{
	size_t size = write_head(bytes, query->id,
				 reply_flags(query) | flags | (code & RCODE),
				 query->question, query->key.size);

	return query->has_edns ? add_opt(bytes, size, &query->key, code) : size;
}

size_t dns_write_error(const struct dns_query *query, int code,
		       uint8_t bytes[DNS_MAX_BYTES])
{
	return write_bare(query, 0, (unsigned int)code, bytes);
}

size_t dns_write_reply(const struct dns_query *query,
		       const struct dns_answer *answer, uint32_t age,
		       uint8_t bytes[DNS_MAX_BYTES])
{
	unsigned int kept = RCODE, flags = ns_get16(answer->bytes + FLAGS_AT);

	if (answer->size + (query->has_edns ? OPT_BYTES : 0) > query->limit)
		return write_bare(query, TRUNCATED, flags & RCODE, bytes);
	if (query->key.dnssec_ok || query->flags & AUTHENTIC)
		kept |= AUTHENTIC;
	memcpy(bytes, answer->bytes, answer->size);
	ns_put16(query->id, bytes);
	ns_put16(reply_flags(query) | (flags & kept), bytes + FLAGS_AT);
	memcpy(bytes + NS_HFIXEDSZ, query->question, query->key.size);
	for (size_t i = 0; age && i < answer->ttl_count; i++) {
		uint8_t *ttl = bytes + answer->ttl_places[i];

		ns_put32(ns_get32(ttl) - age, ttl);
	}
	return query->has_edns ? add_opt(bytes, answer->size, &query->key, 0)
			       : answer->size;
}

size_t dns_read_addresses(const struct dns_answer *answer,
			  struct host_address *addresses, size_t room)
{
	size_t count = 0;
	ns_msg message;
	ns_rr record;

	if (ns_initparse(answer->bytes, answer->size, &message))
		return 0;
	for (int i = 0;
	     count < room && !ns_parserr(&message, ns_s_an, i, &record); i++) {
		struct host_address address = { 0 };

		if (ns_rr_type(record) == ns_t_a &&
		    ns_rr_rdlen(record) == NS_INADDRSZ)
			address.family = AF_INET;
		if (ns_rr_type(record) == ns_t_aaaa &&
		    ns_rr_rdlen(record) == NS_IN6ADDRSZ)
			address.family = AF_INET6;
		if (!address.family)
			continue;
		memcpy(address.bytes, ns_rr_rdata(record), ns_rr_rdlen(record));
		addresses[count++] = address;
	}
	return count;
}
