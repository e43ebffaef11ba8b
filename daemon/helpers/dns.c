#include "daemon/helpers/dns.h"

#include <netinet/in.h>
#include <resolv.h>
#include <stdlib.h>
#include <string.h>

/* The header's flags. */
#define IS_RESPONSE 0x8000U
#define OPCODE 0x7800U
#define AUTHORITATIVE 0x0400U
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
#define COUNT_AT(section) (4 + NS_INT16SZ * (size_t)(section))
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
static uint16_t read_question(const uint8_t *bytes, size_t size,
			      uint8_t question[DNS_QUESTION_BYTES])
{
	const uint8_t *start = bytes + NS_HFIXEDSZ;
	int length;

	if (ns_get16(bytes + COUNT_AT(ns_s_qd)) != 1)
		return 0;
	memset(question, 0, DNS_QUESTION_BYTES);
	length = ns_name_unpack(bytes, bytes + size, start, question,
				NS_MAXCDNAME);
	if (length <= 0 || length > NS_MAXCDNAME ||
	    NS_HFIXEDSZ + (size_t)length + NS_QFIXEDSZ > size ||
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
		query->key.wants_authentic |= query->key.dnssec_ok;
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
		key->size = read_question(bytes, size, query->question);
	if (!key->size)
		return ns_r_formerr;
	memcpy(key->question, query->question, key->size);
	lower_name(key->question, key->size);
	key->checking_disabled = query->flags & CHECKING_DISABLED;
	key->wants_authentic = query->flags & AUTHENTIC;
	if (dns_key_type(key) == ns_t_axfr || dns_key_type(key) == ns_t_ixfr)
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
	       a->wants_authentic == b->wants_authentic &&
	       !memcmp(a->question, b->question, a->size);
}

uint16_t dns_key_type(const struct dns_key *key)
{
	return (uint16_t)ns_get16(key->question + key->size - NS_QFIXEDSZ);
}

/* Writes a message without records, and returns its size. */
static size_t write_head(uint8_t *bytes, uint16_t id, unsigned int flags,
			 const uint8_t *question, size_t size)
{
	memset(bytes, 0, NS_HFIXEDSZ);
	ns_put16(id, bytes);
	ns_put16(flags, bytes + FLAGS_AT);
	ns_put16(size ? 1 : 0, bytes + COUNT_AT(ns_s_qd));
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
	ns_put16(ns_get16(bytes + COUNT_AT(ns_s_ar)) + 1,
		 bytes + COUNT_AT(ns_s_ar));
	return size + OPT_BYTES;
}

unsigned int dns_form_of(const struct dns_key *key)
{
	if (key->dnssec_ok)
		return DNS_WITH_FLAGS | DNS_WITH_EDNS;
	return key->wants_authentic || key->checking_disabled ? DNS_WITH_FLAGS
							      : DNS_PLAIN;
}

size_t dns_write_query(const struct dns_key *key, uint16_t id,
		       unsigned int form, uint8_t bytes[DNS_QUERY_BYTES])
{
	unsigned int flags = RECURSION_DESIRED;
	size_t size;

	if (form & DNS_WITH_FLAGS && key->wants_authentic)
		flags |= AUTHENTIC;
	if (form & DNS_WITH_FLAGS && key->checking_disabled)
		flags |= CHECKING_DISABLED;
	size = write_head(bytes, id, flags, key->question, key->size);
	return form & DNS_WITH_EDNS ? add_opt(bytes, size, key, 0) : size;
}

enum dns_verdict dns_judge(const struct dns_key *key, const uint8_t *bytes,
			   size_t size)
{
	unsigned int flags =
		size < NS_HFIXEDSZ ? 0 : ns_get16(bytes + FLAGS_AT);
	uint8_t question[DNS_QUESTION_BYTES];

	if ((flags & (IS_RESPONSE | OPCODE)) != IS_RESPONSE)
		return DNS_STRAY;
	/* A server that cannot read a question cannot repeat it either. */
	if ((flags & RCODE) != ns_r_noerror && (flags & RCODE) != ns_r_nxdomain)
		return DNS_REJECTED;
	if (read_question(bytes, size, question) != key->size)
		return DNS_STRAY;
	lower_name(question, key->size);
	if (memcmp(question, key->question, key->size) != 0)
		return DNS_STRAY;
	return flags & TRUNCATED ? DNS_TRUNCATED : DNS_ANSWERED;
}

/* What has been learnt from an answer's records so far. They end at `answer->size`. */
struct survey {
	struct dns_answer *answer;
	const uint8_t *end;
	unsigned int asked_type, counts[ns_s_max];
	bool has_asked_type, has_soa, has_servers, has_failed;
};

/* ns_parserr() would refuse a whole message for what follows its last good record. */
static bool next_record(const struct survey *survey, ns_rr *record)
{
	const uint8_t *bytes = survey->answer->bytes;
	const uint8_t *at = bytes + survey->answer->size;
	int length = dn_expand(bytes, survey->end, at, record->name,
			       sizeof(record->name));

	if (length < 0 || survey->end - at < length + NS_RRFIXEDSZ)
		return false;
	record->rdata = at + length + NS_RRFIXEDSZ;
	record->type = (uint16_t)ns_get16(at + length);
	record->ttl = (uint32_t)ns_get32(record->rdata - TTL_BEFORE_DATA);
	record->rdlength = (uint16_t)ns_get16(record->rdata - NS_INT16SZ);
	return survey->end - record->rdata >= record->rdlength;
}

/* By RFC 2181, a reply is whole without its zone's servers and its additional records. */
static bool is_spare(const ns_rr *record, ns_sect section)
{
	unsigned int type = record->type;

	if (type == ns_t_rrsig && record->rdlength >= NS_INT16SZ)
		type = ns_get16(record->rdata);
	return section == ns_s_ar || (section == ns_s_ns && type == ns_t_ns);
}

static uint32_t ttl_of(const ns_rr *record, ns_sect section)
{
	uint32_t ttl = record->ttl > INT32_MAX ? 0 : record->ttl;

	if (section != ns_s_ns || record->type != ns_t_soa ||
	    record->rdlength < NS_INT32SZ)
		return least(ttl, LONGEST_LIFETIME);
	/* By RFC 2308, its last field limits how long the lack of a name holds. */
	return least(least(ttl, LONGEST_NEGATIVE_LIFETIME),
		     (uint32_t)ns_get32(record->rdata + record->rdlength -
					NS_INT32SZ));
}

static void take_record(struct survey *survey, const ns_rr *record,
			ns_sect section)
{
	struct dns_answer *answer = survey->answer;
	size_t data_at = (size_t)(record->rdata - answer->bytes);
	uint32_t ttl = ttl_of(record, section);

	survey->counts[section]++;
	survey->has_asked_type |=
		section == ns_s_an && record->type == survey->asked_type;
	survey->has_soa |= section == ns_s_ns && record->type == ns_t_soa;
	survey->has_servers |= section == ns_s_ns && record->type == ns_t_ns;
	ns_put32(ttl, answer->bytes + data_at - TTL_BEFORE_DATA);
	answer->ttl_places[answer->ttl_count++] =
		(uint16_t)(data_at - TTL_BEFORE_DATA);
	answer->lifetime = least(answer->lifetime, ttl);
	answer->size = (uint16_t)(data_at + record->rdlength);
	if (is_spare(record, section))
		return;
	answer->needed_size = answer->size;
	answer->needed_authority = (uint16_t)survey->counts[ns_s_ns];
}

/*
 * Returns whether more may follow. An answer ends at its OPT record. It also ends at
 * damage past its answer section, as libc reads no further than that section.
 */
static bool take_section(struct survey *survey, ns_sect section)
{
	unsigned int count =
		ns_get16(survey->answer->bytes + COUNT_AT(section));
	ns_rr record;

	while (survey->counts[section] < count) {
		bool is_whole = next_record(survey, &record);

		if (!is_whole || record.type == ns_t_opt) {
			survey->has_failed =
				section == ns_s_an ||
				(is_whole && record.ttl & OPT_RCODE);
			return false;
		}
		take_record(survey, &record, section);
	}
	return true;
}

static struct dns_answer *copy_answer(const struct dns_key *key,
				      const uint8_t *bytes, size_t size)
{
	uint16_t head = NS_HFIXEDSZ + key->size;
	size_t records = (size - head) / (1 + NS_RRFIXEDSZ);
	struct dns_answer *answer =
		malloc(sizeof(*answer) + records * sizeof(uint16_t) + size);

	if (!answer)
		return NULL;
	*answer = (struct dns_answer){ .lifetime = LONGEST_LIFETIME,
				       .size = head,
				       .needed_size = head };
	answer->bytes = memcpy(answer->ttl_places + records, bytes, size);
	answer->memory = sizeof(*answer) + records * sizeof(uint16_t) + size;
	return answer;
}

/* Returns whether it is an answer at all. A referral to other servers is none. */
static bool conclude(const struct survey *survey)
{
	struct dns_answer *answer = survey->answer;
	unsigned int flags = ns_get16(answer->bytes + FLAGS_AT);

	ns_put16(survey->counts[ns_s_ns], answer->bytes + COUNT_AT(ns_s_ns));
	ns_put16(survey->counts[ns_s_ar], answer->bytes + COUNT_AT(ns_s_ar));
	answer->is_doubtful =
		!survey->counts[ns_s_an] &&
		!(flags & (RCODE | AUTHORITATIVE | RECURSION_AVAILABLE));
	if (answer->is_doubtful ||
	    (!survey->has_asked_type && !survey->has_soa))
		answer->lifetime = 0;
	return !survey->has_failed &&
	       !(answer->is_doubtful && survey->has_servers &&
		 !survey->has_soa);
}

struct dns_answer *dns_read_answer(const struct dns_key *key,
				   const uint8_t *bytes, size_t size)
{
	enum dns_verdict verdict = dns_judge(key, bytes, size);
	struct survey survey = { .asked_type = dns_key_type(key) };
	ns_sect section = ns_s_an;

	if (size > DNS_MAX_BYTES || verdict == DNS_STRAY ||
	    verdict == DNS_REJECTED)
		return NULL;
	survey.answer = copy_answer(key, bytes, size);
	if (!survey.answer)
		return NULL;
	survey.end = survey.answer->bytes + size;
	while (section < ns_s_max && take_section(&survey, section))
		section++;
	if (conclude(&survey))
		return survey.answer;
	free(survey.answer);
	return NULL;
}

struct dns_answer *dns_make_answer(const struct dns_key *key, const void *data,
				   uint8_t size)
{
	uint8_t bytes[2 * DNS_QUERY_BYTES];
	uint8_t *at = bytes + write_head(bytes, 0, IS_RESPONSE | AUTHORITATIVE,
					 key->question, key->size);

	if (size) {
		ns_put16(1, bytes + COUNT_AT(ns_s_an));
		ns_put16(NS_CMPRSFLGS << 8 | NS_HFIXEDSZ, at);
		ns_put16(dns_key_type(key), at + 2);
		ns_put16(ns_c_in, at + 4);
		ns_put32(LONGEST_LIFETIME, at + 6);
		ns_put16(size, at + 10);
		at = mempcpy(at + NS_INT16SZ + NS_RRFIXEDSZ, data, size);
	}
	return dns_read_answer(key, bytes, (size_t)(at - bytes));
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
	unsigned int flags = ns_get16(answer->bytes + FLAGS_AT);
	unsigned int kept =
		RCODE | (query->key.wants_authentic ? AUTHENTIC : 0);
	size_t room = (size_t)query->limit - (query->has_edns ? OPT_BYTES : 0);
	size_t size = answer->size;

	if (answer->needed_size > room)
		return write_bare(query, TRUNCATED, flags & RCODE, bytes);
	memcpy(bytes, answer->bytes, size);
	ns_put16(query->id, bytes);
	ns_put16(reply_flags(query) | (flags & kept), bytes + FLAGS_AT);
	memcpy(bytes + NS_HFIXEDSZ, query->question, query->key.size);
	for (size_t i = 0; age && i < answer->ttl_count; i++) {
		uint8_t *ttl = bytes + answer->ttl_places[i];

		ns_put32(ns_get32(ttl) - age, ttl);
	}
	if (size > room) {
		size = answer->needed_size;
		ns_put16(answer->needed_authority, bytes + COUNT_AT(ns_s_ns));
		ns_put16(0, bytes + COUNT_AT(ns_s_ar));
	}
	return query->has_edns ? add_opt(bytes, size, &query->key, 0) : size;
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
