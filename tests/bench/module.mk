# OTHER_WRAPPERS: folders of other wrappers' symlinks, to time beside ours.
OTHER_WRAPPERS ?=
BENCHES += bench-calls bench-batches bench-scan bench-netd bench-traffic \
	bench-uplinks bench-gateway
TEST_PACKAGES += dnsperf iperf3
BENCH_PROGRAMS := $(addprefix $(BUILD)/bench/,turns noop trampoline)

# As shipped, SELinux check and all, but with no-op tools.
$(call variant_config,bench): override NDC = /run/tools/ndc
$(call variant_config,bench): override DOMAINS = netutils_wrapper \
	netutils_wrapper_t unconfined_t

$(BENCH_PROGRAMS): $(BUILD)/bench/%: $(BUILD)/obj/tests/bench/%.o
	$(call say,LD) $(CC) -static-pie $(LINK_FLAGS) -o $@ $<

.PHONY: bench-calls bench-batches
bench-calls bench-batches: bench-%: $(BENCH_PROGRAMS) $(call variant,bench)
	@BUILD=$(abspath $(BUILD)) tests/sandbox tests/bench/$* $(OTHER_WRAPPERS)

.PHONY: bench-scan
bench-scan: $(CLI)
	@BUILD=$(abspath $(BUILD)) tests/bench/scan
	@BUILD=$(abspath $(BUILD)) tests/bench/folder

# The clients that time the daemon. `make test` builds them, so that they stay sound.
DAEMON_BENCH_PROGRAMS := $(addprefix $(BUILD)/bench/,failover networks race)
TEST_PROGRAMS += $(DAEMON_BENCH_PROGRAMS)

$(DAEMON_BENCH_PROGRAMS): $(BUILD)/bench/%: $(BUILD)/obj/tests/bench/%.o \
		$(BUILD)/lib/libnetutils.a
	$(call link)

.PHONY: bench-netd bench-traffic bench-uplinks bench-gateway
bench-netd: netd $(BUILD)/bench/networks
	@tests/sandbox tests/bench/netd $(abspath $(BUILD))

bench-traffic: netd $(BUILD)/bench/race
	@BUILD=$(abspath $(BUILD)) tests/sandbox tests/bench/traffic

bench-uplinks: netd $(BUILD)/bench/failover
	@BUILD=$(abspath $(BUILD)) tests/sandbox tests/bench/uplinks

bench-gateway: netd $(BUILD)/tests/netd-lacking
	@BUILD=$(abspath $(BUILD)) tests/sandbox tests/bench/gateway
