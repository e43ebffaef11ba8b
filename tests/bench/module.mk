# OTHER_WRAPPERS: folders of other wrappers' symlinks, to time beside ours.
OTHER_WRAPPERS ?=
BENCHES += bench-calls bench-batches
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
