/* A router advertisement, which the daemon itself reads. An input is its ICMPv6 message. */
#include "daemon/kernel/advertisement.h"

#include "tests/fuzz/rig/target.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct advertisement found;

	if (!advertisement_read(data, size, &found))
		return 0;
	REQUIRE(advertisement_is_sound(&found));
	REQUIRE(found.server_count <= ADVERTISEMENT_MAX_SERVERS);
	for (size_t i = 0; i < found.server_count; i++)
		REQUIRE(!IN6_IS_ADDR_LOOPBACK(&found.servers[i].address));
	REQUIRE(found.prefix_count <= ADVERTISEMENT_MAX_PREFIXES);
	for (size_t i = 0; i < found.prefix_count; i++)
		REQUIRE(found.prefixes[i].prefix.length >= 32 &&
			found.prefixes[i].prefix.length <= 96 &&
			found.prefixes[i].prefix.bytes[0] != 0xff);
	for (const char *c = found.portal; *c; c++)
		REQUIRE(*c > ' ' && *c <= '~');
	return 0;
}
