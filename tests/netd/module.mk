# What the daemon's tests need.
NETD_TEST_TOOLS := $(addprefix $(BUILD)/tests/netd-,probe peer)
# A daemon with the settings of the test wrapper.
TEST_DAEMON := $(BUILD)/variants/test/netutilsd

TEST_PROGRAMS += netd $(NETD_TEST_TOOLS) $(TEST_DAEMON)
TEST_PACKAGES += strace jq

FUZZ_SOURCES_netd_request := client/protocol/wire.c \
	netd/routing/command_network.c netd/routing/command_ipfwd.c \
	$(addprefix netd/model/,networks.c state.c fact.c values.c)
FUZZ_LIBS_netd_request :=

$(BUILD)/tests/netd-%: $(BUILD)/obj/tests/netd/%.o $(BUILD)/lib/libnetutils.a
	$(call link,)

# The probe uses the shared library, so that its exports are tested.
$(BUILD)/tests/netd-probe: $(BUILD)/obj/tests/netd/probe.o \
		$(BUILD)/lib/libnetutils.so
	$(call link,-L$(BUILD)/lib -lnetutils -Xlinker -rpath='$$ORIGIN/../lib')

$(TEST_DAEMON): $(call variant_config,test) $(NETD_OBJECTS) \
		$(if $(filter yes,$(TRAFFIC)),$(BUILD)/obj/netd/traffic/embed.o)
	$(call link,$(NETD_LIBS))

$(BUILD)/tests/netd/trust_test: $(call objects,netd/server/trust.c netd/server/log.c netd/server/loop.c)
$(BUILD)/tests/netd/trust_test: private UNIT_LIBS = \
	-Wl,--wrap=config_domains,--wrap=drop_ins_load
