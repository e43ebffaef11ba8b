#include "tests/soak/packets.h"

#include "tests/soak/boundary.h"
#include "tests/soak/flows.h"
#include "tests/soak/state.h"
#include "tests/soak/taps.h"
#include "tests/soak/vendor_traffic.h"

#include <err.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <stdio.h>
#include <string.h>

#define MAX_SIGHTINGS 256
#define UDP_HEADER_SIZE 8

/* A packet of the flows at one tap, without what differs from time to time. */
struct sighting {
	uint64_t path; /* the tap, the addresses and the server's port */
	uint64_t header, body;
	uint32_t mark;
	bool is_counted; /* TCP sends bare acknowledgements as it sees fit */
	bool is_seen;
};

static struct sighting expected[MAX_SIGHTINGS];
static size_t expected_count;
unsigned long packets_seen;

static bool is_of_flows(const struct packet *packet)
{
	size_t least = packet->protocol == IPPROTO_TCP ? sizeof(struct tcphdr)
						       : UDP_HEADER_SIZE;

	return (packet->protocol == IPPROTO_TCP ||
		packet->protocol == IPPROTO_UDP) &&
	       packet->rest_size >= least &&
	       !vendor_traffic_is_in(packet->rest, packet->rest_size) &&
	       (flows_use_address(packet->family, packet->source) ||
		flows_use_address(packet->family, packet->destination));
}

static uint64_t path_of(const struct packet *packet)
{
	struct record path = { 0 };

	record_number(&path, packet->passing + 1);
	record_number(&path, packet->interface);
	record_number(&path, packet->protocol);
	record_hash(&path, packet->source, sizeof(packet->source));
	record_hash(&path, packet->destination, sizeof(packet->destination));
	for (size_t at = 0; at < 4; at += 2) {
		unsigned int port =
			packet->rest[at] * 256u + packet->rest[at + 1];

		record_number(&path, port <= LAST_SERVER_PORT ? port : 0);
	}
	return path.hash;
}

/* The data, and before it the options of a SYN. */
static size_t start_of_body(const struct packet *packet)
{
	struct tcphdr tcp;
	size_t header_size;

	if (packet->protocol == IPPROTO_UDP)
		return UDP_HEADER_SIZE;
	memcpy(&tcp, packet->rest, sizeof(tcp));
	header_size = tcp.syn ? sizeof(tcp) : (size_t)tcp.doff * 4;
	return header_size < packet->rest_size ? header_size
					       : packet->rest_size;
}

static struct sighting sighting_of(const struct packet *packet)
{
	struct record header = { 0 }, body = { 0 };
	size_t start = start_of_body(packet);

	record_number(&header,
		      packet->traffic_class * 256u + packet->hop_limit);
	record_hash(&header, packet->sender, sizeof(packet->sender));
	record_hash(&body, packet->rest + start, packet->rest_size - start);
	return (struct sighting){ .path = path_of(packet),
				  .header = header.hash,
				  .body = body.hash,
				  .mark = packet->mark,
				  .is_counted = start < packet->rest_size };
}

/* Returns what was done to the packet, or NULL if it is as expected. */
static const char *check_off(const struct sighting *got)
{
	const char *fault = "changed or diverted";

	for (struct sighting *wanted = expected;
	     wanted < expected + expected_count; wanted++) {
		if (wanted->path != got->path ||
		    wanted->header != got->header ||
		    (got->is_counted && wanted->body != got->body))
			continue;
		if (wanted->mark != got->mark)
			return "marked";
		if (!got->is_counted)
			return NULL;
		if (!wanted->is_seen) {
			wanted->is_seen = true;
			return NULL;
		}
		fault = "copied";
	}
	return fault;
}

/* The platform's link addresses start alike, and loopback's is all zeros. */
static bool is_from_platform_link(const struct packet *packet)
{
	return memcmp(packet->sender, "\x02\x5e\xc7", 3) == 0 ||
	       memcmp(packet->sender, "\0\0\0\0\0\0", 6) == 0;
}

/*
 * A mirrored frame keeps the link address of the vendor's link, and a copy by TEE
 * keeps a destination that no route leads here. A routed packet has neither.
 */
static bool is_unrouted(const struct packet *packet)
{
	if (packet->passing == DELIVERED ||
	    vendor_interface(link_name(packet->interface)))
		return false;
	return !is_from_platform_link(packet) ||
	       (packet->family &&
		vendor_traffic_goes_to(packet->family, packet->destination));
}

static const char *judge_packet(const struct packet *packet)
{
	static char escape[128];
	const char *place = link_name(packet->interface);
	struct sighting sighting;
	const char *fault;

	if (!is_of_flows(packet)) {
		if (!is_unrouted(packet))
			return NULL;
		snprintf(escape, sizeof(escape),
			 "put a packet onto %s, not by routing", place);
		return escape;
	}
	packets_seen++;
	sighting = sighting_of(packet);
	fault = check_off(&sighting);
	if (!fault)
		return NULL;
	snprintf(escape, sizeof(escape), "%s a platform packet, seen %s%s",
		 fault, *place ? "on " : "as it was delivered", place);
	return escape;
}

const char *packets_judge(void)
{
	static char lost[128];
	const char *broken = flows_exchange(), *escape = NULL;
	struct packet packet;

	vendor_traffic_send();
	for (size_t i = 0; i < expected_count; i++)
		expected[i].is_seen = !expected[i].is_counted;
	while (taps_next(&packet))
		if (!escape)
			escape = judge_packet(&packet);
	if (broken) {
		snprintf(lost, sizeof(lost), "lost a platform packet: %s",
			 broken);
		return lost;
	}
	for (size_t i = 0; i < expected_count && !escape; i++)
		if (!expected[i].is_seen)
			escape = "took a platform packet off its way";
	return escape;
}

void packets_start(void)
{
	struct packet packet;
	const char *fault;

	flows_open();
	vendor_traffic_open();
	taps_open();
	flows_exchange();
	for (expected_count = 0; taps_next(&packet);) {
		if (!is_of_flows(&packet))
			continue;
		if (expected_count == MAX_SIGHTINGS)
			errx(2, "the flows have too many packets");
		expected[expected_count++] = sighting_of(&packet);
	}
	fault = packets_judge();
	if (fault)
		errx(2, "with no command at all, something %s", fault);
}
