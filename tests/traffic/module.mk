TEST_PACKAGES += jq ethtool
TRAFFIC_TOOLS := $(addprefix $(BUILD)/tests/traffic/,app lacking race)

$(TRAFFIC_TOOLS): $(BUILD)/tests/traffic/%: $(BUILD)/obj/tests/traffic/%.o \
		$(BUILD)/lib/libnetutils.a
	$(call link,)

# The daemon as TRAFFIC=no builds it.
$(BUILD)/tests/traffic/netutilsd-without: $(CONFIG_OBJECT) \
		$(call objects,netd/traffic/absent.c) \
		$(filter-out $(BUILD)/obj/netd/traffic/% \
			$(BUILD)/obj/netd/kernel/bpf/%,$(NETD_OBJECTS))
	$(call link,$(filter-out -lbpf,$(NETD_LIBS)))

$(BUILD)/tests/traffic_report_test: \
	$(call objects,client/ctl/report.c)
$(BUILD)/tests/traffic_report_test: UNIT_LIBS = -ljson-c

TEST_PROGRAMS += $(TRAFFIC_TOOLS) $(BUILD)/tests/traffic/netutilsd-without
BENCHES += bench-traffic

.PHONY: bench-traffic
bench-traffic: netd $(BUILD)/tests/traffic/race
	@BUILD=$(abspath $(BUILD)) tests/sandbox tests/traffic/bench
