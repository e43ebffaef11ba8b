# What the tests of sharing, translation and lasting usage need.
TEST_PACKAGES += iputils-ping sqlite3 tayga

$(BUILD)/tests/netd/gateway/nat64_test: \
	$(call objects,netd/kernel/advertisement.c netd/kernel/nat64.c)

usage_objects = $(call objects,$(patsubst %,netd/traffic/usage/%.c,$1))

$(BUILD)/tests/netd/gateway/calendar_test: $(call usage_objects,calendar size)

$(BUILD)/tests/netd/gateway/history_test: \
	$(call usage_objects,calendar database dating history)
$(BUILD)/tests/netd/gateway/history_test: private UNIT_LIBS = -lsqlite3
