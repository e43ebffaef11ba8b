# OTHER_WRAPPERS: folders of other wrappers' symlinks, to time beside ours.
OTHER_WRAPPERS ?=
BENCHES += bench-calls bench-tools bench-batches bench-scan bench-netd \
	bench-traffic bench-usage bench-uplinks bench-gateway
BENCH_PACKAGES := android-sdk-libsparse-utils binutils busybox-static clang dnsmasq-base \
	dnsperf e2fsprogs erofs-utils ethtool iperf3 \
	iputils-ping jq lld nftables procps sqlite3 strace tayga time
BENCH_PROGRAMS := $(addprefix $(BUILD)/bench/,turns noop trampoline)

# As shipped, SELinux check and all, but with the tools of /run/tools.
BENCH_BUILDS := bench bench-dynamic bench-no-layout
BENCH_CONFIGS := $(foreach name,$(BENCH_BUILDS),$(call variant_config,$(name)))
$(BENCH_CONFIGS): override NDC = /run/tools/ndc
$(BENCH_CONFIGS): override DOMAINS = netutils_wrapper netutils_wrapper_t unconfined_t
$(call variant,bench-dynamic): private override LINK := dynamic
$(call variant,bench-no-layout): private override LAYOUT :=

$(BENCH_PROGRAMS): $(BUILD)/bench/%: $(BUILD)/obj/tests/bench/%.o
	$(call say,LD) $(CC) -static-pie $(LINK_FLAGS) -o $@ $<

$(BUILD)/bench/dynamic-trampoline: $(BUILD)/obj/tests/bench/trampoline.o
	$(call link)

# The shape of Android.bp's wrapper: its rules, clang with CFI, lld, a shared libc and a
# static PCRE2. Its trampoline is built alike. Debian's liblog is left out, since it would
# time the loading of libstdc++.
ANDROID_SHAPE := $(BUILD)/bench/android
.PHONY: android-shape
android-shape:
	@$(MAKE) $(SUBMAKE_FLAGS) -s BUILD=$(ANDROID_SHAPE) CC=clang LDFLAGS=-fuse-ld=lld \
		CFLAGS='-O2 -flto -fvisibility=hidden -fsanitize=cfi -fno-sanitize-ignorelist' \
		RULES='$(filter-out %/legacy-ip-rule.rules,$(RULES))' \
		WRAPPER_LIBS='-Wl,-Bstatic $(POLICY_LIBS) -Wl,-Bdynamic' \
		$(ANDROID_SHAPE)/variants/bench-dynamic/$(WRAPPER) \
		$(ANDROID_SHAPE)/bench/dynamic-trampoline

bench-calls: android-shape

.PHONY: bench-calls bench-tools bench-batches
bench-calls bench-tools bench-batches: bench-%: $(BENCH_PROGRAMS) \
		$(BUILD)/bench/dynamic-trampoline \
		$(foreach name,$(BENCH_BUILDS),$(call variant,$(name)))
	@BUILD=$(abspath $(BUILD)) tests/sandbox tests/bench/$* $(OTHER_WRAPPERS)

.PHONY: bench-scan
bench-scan: $(CLI)
	@BUILD=$(abspath $(BUILD)) tests/bench/scan
	@BUILD=$(abspath $(BUILD)) tests/bench/folder
	@BUILD=$(abspath $(BUILD)) tests/bench/image

# The clients that time the daemon. `make test` builds them, so that they stay sound.
DAEMON_BENCH_PROGRAMS := $(addprefix $(BUILD)/bench/,failover networks race requests)
TEST_PROGRAMS += $(DAEMON_BENCH_PROGRAMS)

$(DAEMON_BENCH_PROGRAMS): $(BUILD)/bench/%: $(BUILD)/obj/tests/bench/%.o \
		$(BUILD)/lib/libnetutils.a
	$(call link)

.PHONY: bench-netd bench-traffic bench-usage bench-uplinks bench-gateway
bench-netd: netd $(BUILD)/bench/networks
	@tests/sandbox tests/bench/netd $(abspath $(BUILD))

bench-traffic: netd $(BUILD)/bench/race
	@BUILD=$(abspath $(BUILD)) tests/sandbox tests/bench/traffic

$(BUILD)/bench/requests: $(call objects,base/array.c)
bench-usage: netd $(BUILD)/bench/requests
	@BUILD=$(abspath $(BUILD)) tests/sandbox tests/bench/usage

bench-uplinks: netd $(BUILD)/bench/failover
	@BUILD=$(abspath $(BUILD)) tests/sandbox tests/bench/uplinks

bench-gateway: netd $(BUILD)/tests/netd-lacking
	@BUILD=$(abspath $(BUILD)) tests/sandbox tests/bench/gateway
