# What the tests of uplinks and the resolver need.
$(BUILD)/tests/daemon/uplinks/choice_test: $(call objects,daemon/uplinks/choice.c)

$(BUILD)/tests/daemon/uplinks/dns_test: $(call objects,daemon/helpers/dns.c daemon/helpers/cache.c)
$(BUILD)/tests/daemon/uplinks/dns_test: private UNIT_LIBS = -lresolv

$(BUILD)/tests/daemon/uplinks/upstream_test: $(call objects,daemon/server/loop.c \
	$(patsubst %,daemon/helpers/%.c,attempt cache dns network places search upstream zones))
$(BUILD)/tests/daemon/uplinks/upstream_test: private UNIT_LIBS = -lresolv $(call wrap,connect)

$(BUILD)/tests/daemon/standin/names_test: $(call objects,daemon/helpers/dns.c daemon/helpers/zones.c)
$(BUILD)/tests/daemon/standin/names_test: private UNIT_LIBS += -lresolv

$(BUILD)/tests/daemon/uplinks/peers_test: $(call objects,daemon/helpers/peers.c daemon/helpers/places.c)

FUZZ_SOURCES_dns := daemon/helpers/dns.c daemon/helpers/zones.c
FUZZ_LIBS_dns := -lresolv
FUZZ_SOURCES_advertisement := daemon/kernel/advertisement.c daemon/kernel/nat64.c
