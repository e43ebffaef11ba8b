# What the tests of uplinks and the resolver need.
TEST_PACKAGES += bind9-dnsutils dhcpcd-base dnsmasq-base isc-dhcp-client udhcpc

$(BUILD)/tests/netd/uplinks/choice_test: $(call objects,netd/uplinks/choice.c)

$(BUILD)/tests/netd/uplinks/dns_test: $(call objects,netd/helpers/dns.c netd/helpers/cache.c)
$(BUILD)/tests/netd/uplinks/dns_test: private UNIT_LIBS = -lresolv

FUZZ_SOURCES_dns := netd/helpers/dns.c
FUZZ_LIBS_dns := -lresolv
FUZZ_SOURCES_advertisement := netd/kernel/advertisement.c netd/kernel/nat64.c
