TRAFFIC_TOOLS := $(BUILD)/tests/traffic/app

$(TRAFFIC_TOOLS): $(BUILD)/tests/traffic/%: \
		$(BUILD)/obj/tests/daemon/traffic/%.o $(BUILD)/lib/libnetutils.a
	$(call link,)

# The daemon as TRAFFIC=no builds it.
$(BUILD)/tests/traffic/netutilsd-without: $(CONFIG_OBJECT) \
		$(call objects,daemon/without_bpf.c) \
		$(filter-out $(call objects,$(SOURCES_WITH_BPF)) $(BPF_EMBEDDED),$(NETD_OBJECTS))
	$(call link,$(filter-out -lbpf -lsqlite3,$(NETD_LIBS)))

TEST_PROGRAMS += $(TRAFFIC_TOOLS) $(BUILD)/tests/traffic/netutilsd-without

ifeq ($(TRAFFIC),yes)
TEST_PROGRAMS += $(BUILD)/tests/traffic/pinned
endif

$(BUILD)/tests/traffic/pinned: $(BUILD)/obj/tests/daemon/traffic/pinned.o
	$(call link,-lbpf)
