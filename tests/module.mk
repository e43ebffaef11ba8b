# docs/internals/testing.md says what each target runs. Each folder of tests has a
# module.mk, which adds to these:
#   TEST_PROGRAMS     what the unit and system tests need, so that it is built in parallel
#   RELEASE_JOBS      what else `make test-release` runs, as jobs of tests/support/run-tests
#   RELEASE_PARTS     the targets that those need
#   BENCHES           targets that `make bench` runs, one at a time
#   TEST_PACKAGES     Debian packages that `make test` needs
#   RELEASE_PACKAGES  those that `make test-release` needs as well
#   BENCH_PACKAGES    those that `make bench` needs
SANDBOX_PACKAGES := iproute2 iptables mount util-linux
TEST_PACKAGES := $(SANDBOX_PACKAGES)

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
# offsets, glibc ends the names of many calls on files in 64. With 64-bit time
# on a 32-bit machine it renames some more: see tests/support/renamed.h.
RENAMED_clock_gettime := __clock_gettime64
RENAMED_fstat64 := __fstat64_time64
RENAMED_setsockopt := __setsockopt64
wrap = $(foreach name,$1 $(foreach name,$1,$(RENAMED_$(name))),-Wl,--wrap=$(name))

# $(call of_each_part,PATTERN): those files, in the folders of the parts' tests.
TESTED_PARTS := base policy load wrapper companion daemon fuzz guest lint support
of_each_part = $(foreach part,$(TESTED_PARTS),\
	$(sort $(wildcard tests/$(part)/$1 tests/$(part)/*/$1)))

# The others use the guest's variables.
include tests/guest/module.mk
include $(filter-out tests/guest/%,$(sort $(wildcard tests/*/module.mk tests/*/*/module.mk)))
include tests/coverage.mk

SANITIZED := $(BUILD)/sanitized
make_as_shipped = $(MAKE) $(SUBMAKE_FLAGS) $(if $V,,-s) SANITIZE= $1
make_sanitized = $(MAKE) $(SUBMAKE_FLAGS) $(if $V,,-s) BUILD=$(SANITIZED) SANITIZE=1 $1

# $(call run_tests,JOBS): the recipe that runs them side by side, and prints the totals.
run_tests = $(GUEST_SETTINGS) $(call assign,JOBS LIBDIR) \
	tests/support/run-tests $(BUILD)/results/$@ $1

# $(call script_jobs,BUILD,SCRIPTS): the daemon's run in a guest, and first, as they take longest.
script_jobs = $(addprefix $(KERNEL):$1:,$(filter $(DAEMON_SCRIPTS),$2)) \
	$(addprefix sandbox:$1:,$(filter-out $(DAEMON_SCRIPTS),$2))
# $(call unit_jobs,BUILD)
unit_jobs = $(UNIT_TESTS:$(BUILD)/%=here:$1:$1/%)
# $(call quick_jobs,BUILD)
quick_jobs = $(call script_jobs,$1,$(QUICK_DAEMON_SCRIPTS) $(OTHER_SCRIPTS)) \
	$(call unit_jobs,$1)

.PHONY: test test-release test-programs check check-sanitized bench demo
test-programs: all $(TEST_PROGRAMS)

test:
	@scripts/need-packages $(BUILD_PACKAGES) $(TEST_PACKAGES)
	+@$(call make_as_shipped,$(call kernels,$(KERNEL)) $(SELINUX_PARTS) $(RANDOM_TESTS))
	+@$(call make_sanitized,test-programs)
	@$(call run_tests,$(SELINUX_JOB) $(RANDOM_TESTS:%=here:$(BUILD):%) $(call quick_jobs,$(SANITIZED)))

# These run none of the programs, so one run is enough.
RIG_SCRIPTS := $(addprefix tests/,guest/% lint/% support/% policy/oracle/%)

# What `make test` ran sanitized runs here as it is shipped.
test-release:
	@scripts/need-packages $(BUILD_PACKAGES) $(TEST_PACKAGES) $(RELEASE_PACKAGES)
	+@$(call make_as_shipped,$(call kernels,$(KERNEL) 6.1) test-programs $(RELEASE_PARTS))
	+@$(call make_sanitized,test-programs)
	@$(call run_tests,$(call script_jobs,$(BUILD),$(UNSANITIZED_SCRIPTS)) \
		$(call script_jobs,$(SANITIZED),$(filter-out $(UNSANITIZED_SCRIPTS),$(DAEMON_SCRIPTS))) \
		$(addprefix 6.1:$(BUILD):,$(OLDER_KERNEL_SCRIPTS)) $(RELEASE_JOBS) \
		$(call script_jobs,$(BUILD),$(filter-out $(RIG_SCRIPTS),$(OTHER_SCRIPTS))) \
		$(filter-out $(addprefix %:,$(RANDOM_TESTS)),$(call unit_jobs,$(BUILD))))

check:
	@$(MAKE) $(SUBMAKE_FLAGS) $(if $V,,-s) $(call kernels,$(KERNEL)) test-programs
	@$(call run_tests,$(call quick_jobs,$(BUILD)))

check-sanitized:
	@$(MAKE) --no-print-directory BUILD=$(SANITIZED) KERNELS=$(KERNELS) SANITIZE=1 check

bench:
	@scripts/need-packages $(BUILD_PACKAGES) $(SANDBOX_PACKAGES) $(BENCH_PACKAGES)
	@$(MAKE) $(SUBMAKE_FLAGS) all
	@$(MAKE) --no-print-directory -j1 -k $(BENCHES)

demo:
	@scripts/need-packages $(BUILD_PACKAGES) $(SANDBOX_PACKAGES) $(GUEST_PACKAGES)
	@$(MAKE) $(SUBMAKE_FLAGS) $(if $V,,-s) $(call kernels,$(KERNEL)) all
	@tests/sandbox scripts/demo $(abspath $(BUILD))/bin
	@$(GUEST_SETTINGS) BUILD=$(BUILD) tests/guest/run $(KERNEL) \
		tests/sandbox scripts/demo-daemon $(abspath $(BUILD))/bin
