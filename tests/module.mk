# Each folder of tests has a module.mk, which adds to these:
#   CHECKS         targets run twice: as shipped, and under ASan and UBSan
#   SLOW_CHECKS    targets that `make test` runs once, after those
#   TEST_PROGRAMS  what the checks need, so that it is built in parallel
#   BENCHES        targets that `make bench` runs, one at a time
#   TEST_PACKAGES  Debian packages that any of them needs
TEST_PACKAGES := iproute2 iptables util-linux mount

# $(call variant,NAME): a wrapper and its symlinks in $(BUILD)/variants/NAME.
# Its settings are the defaults below, which tests/sandbox keeps private, or
# what a module sets for $(call variant_config,NAME).
variant = $(BUILD)/variants/$1/$(WRAPPER)
variant_config = $(BUILD)/variants/$1/config.o

$(call variant_config,%): override TOOLDIR = /run/tools
$(call variant_config,%): override NDC =
$(call variant_config,%): override NETD_SOCKET = /run/netutils/netd
$(call variant_config,%): override DROPINDIR = /run/rules.d
$(call variant_config,%): override DOMAINS =
$(call variant_config,%): load/config.c load/config.h $(BUILD)/flags
	$(call say,CC) $(COMPILE) $(CONFIG_FLAGS) -c -o $@ $<

$(call variant,%): $(call variant_config,%) $(WRAPPER_OBJECTS)
	$(link_wrapper)

# $(call wrap,NAMES): the linker sends calls of each to __wrap_NAME. With 64-bit
# offsets, glibc ends the names of many calls on files in 64.
wrap = $(1:%=-Wl,--wrap=%)

# $(call of_each_part,PATTERN): those files, in the folders of the parts' tests.
TESTED_PARTS := base policy load wrapper companion daemon lint
of_each_part = $(foreach part,$(TESTED_PARTS),\
	$(sort $(wildcard tests/$(part)/$1 tests/$(part)/*/$1)))

include $(sort $(wildcard tests/*/module.mk tests/*/*/module.mk))
include tests/coverage.mk

.PHONY: test test-programs check check-sanitized bench demo
test:
	@scripts/need-packages $(BUILD_PACKAGES) $(TEST_PACKAGES)
	@$(MAKE) --no-print-directory check
	@$(MAKE) --no-print-directory check-sanitized
	@$(MAKE) --no-print-directory -j1 test-programs $(SLOW_CHECKS)

test-programs: all $(TEST_PROGRAMS)

check:
	@$(MAKE) $(SUBMAKE_FLAGS) test-programs
	@$(MAKE) --no-print-directory -j1 $(CHECKS)

check-sanitized:
	@$(MAKE) --no-print-directory BUILD=$(BUILD)/sanitized SANITIZE=1 check

bench:
	@scripts/need-packages $(BUILD_PACKAGES) $(TEST_PACKAGES)
	@$(MAKE) $(SUBMAKE_FLAGS) all
	@$(MAKE) --no-print-directory -j1 -k $(BENCHES)

demo:
	@scripts/need-packages $(BUILD_PACKAGES) iproute2 iptables util-linux mount
	@$(MAKE) $(SUBMAKE_FLAGS) all
	@tests/sandbox scripts/demo $(abspath $(BUILD))/bin
