# What the tests of uplinks and the resolver need.
$(BUILD)/tests/daemon/uplinks/choice_test: $(call objects,daemon/uplinks/choice.c)

$(BUILD)/tests/daemon/uplinks/dns_test: $(call objects,daemon/helpers/dns.c daemon/helpers/cache.c)
$(BUILD)/tests/daemon/uplinks/dns_test: private UNIT_LIBS = -lresolv

FUZZ_SOURCES_dns := daemon/helpers/dns.c
FUZZ_LIBS_dns := -lresolv
FUZZ_SOURCES_advertisement := daemon/kernel/advertisement.c daemon/kernel/nat64.c
