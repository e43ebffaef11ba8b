# What the tests of sharing, translation and lasting usage need.
$(BUILD)/tests/daemon/gateway/nat64_test: \
	$(call objects,daemon/kernel/advertisement.c daemon/kernel/nat64.c)

usage_objects = $(call objects,$(patsubst %,daemon/usage/%.c,$1))

$(BUILD)/tests/daemon/gateway/calendar_test: $(call usage_objects,calendar)
$(BUILD)/tests/daemon/gateway/dating_test: $(call usage_objects,calendar dating)
$(BUILD)/tests/daemon/gateway/data_plan_test: \
	$(call objects,$(addprefix daemon/,config/data_plan.c config/size.c facts/fact.c facts/values.c))

$(BUILD)/tests/daemon/gateway/history_test: $(call objects,$(call daemon_sources,usage/history)) \
	$(call usage_objects,calendar database database_file dating dating_tables) \
	$(call objects,daemon/model/accounts/entries.c)
$(BUILD)/tests/daemon/gateway/history_test: private UNIT_LIBS = -lsqlite3

$(BUILD)/tests/daemon/gateway/late_files_test: $(call objects,daemon/linux/sqlite/late_files.c)
$(BUILD)/tests/daemon/gateway/late_files_test: private UNIT_LIBS = -lsqlite3

TEST_PROGRAMS += $(BUILD)/tests/netd-pairs
$(BUILD)/tests/netd-pairs: $(BUILD)/obj/tests/daemon/gateway/pairs.o
	$(call link,)

# It runs under tayga's confinement, so never with a sanitizer.
TEST_PROGRAMS += $(BUILD)/tests/netd-queued-tayga
$(BUILD)/tests/netd-queued-tayga: tests/daemon/gateway/queued_tayga.c
	$(call say,CC) $(CC) $(BASE_CPPFLAGS) $(WARNINGS) -O2 -o $@ $<

# These are only unpacked. Installed, they would take this machine's network over.
MANAGERS := $(BUILD)/managers
RELEASE_PARTS += $(MANAGERS)
RELEASE_PACKAGES += dbus-daemon libcurl3-gnutls libglib2.0-0 libreadline8 python3
$(MANAGERS):
	@tests/guest/unpack-packages $@ dhcpcd libndp0 libnm0 network-manager ufw
