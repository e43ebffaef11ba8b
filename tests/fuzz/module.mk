# Every tests/fuzz/NAME.c is a libFuzzer target, with its inputs in corpus/NAME.
# One that needs more than the rules and the policy gets FUZZ_SOURCES_NAME and
# FUZZ_LIBS_NAME, from any module.mk.
FUZZ_TARGETS := $(sort $(basename $(notdir $(wildcard tests/fuzz/*.c))))
FUZZ ?= $(FUZZ_TARGETS)
FUZZ_SECONDS ?= 600
FUZZ_CC ?= clang
FUZZ_PACKAGES := clang libclang-rt-dev llvm

FUZZERS := $(FUZZ_TARGETS:%=$(BUILD)/fuzzers/%)
FUZZ_REPLAYS := $(FUZZ_TARGETS:%=$(BUILD)/replays/%)
TEST_PROGRAMS += $(FUZZ_REPLAYS)

# What rig/call.c stands in for.
CALL_WRAPS := execve socket connect openlog syslog __syslog_chk closelog \
	process_read drop_ins_load process_write clock_gettime
$(foreach name,arguments batch netd_reply rules,\
	$(eval FUZZ_SOURCES_$(name) := tests/fuzz/rig/call.c \
		tests/fuzz/rig/words.c $(filter-out %/main.c,$(WRAPPER_SOURCES)))\
	$(eval FUZZ_LIBS_$(name) := $(call wrap,$(CALL_WRAPS))))

# Expanded late, since a target's module.mk may be read after this one.
.SECONDEXPANSION:
fuzz_objects = $(call objects,tests/fuzz/$*.c $(FUZZ_SOURCES_$*)) \
	$(call variant_config,test) $(RULE_OBJECTS)

$(FUZZERS): $(BUILD)/fuzzers/%: $$(fuzz_objects)
	$(call link,-fsanitize=fuzzer $(FUZZ_LIBS_$*) $(POLICY_LIBS))

$(FUZZ_REPLAYS): $(BUILD)/replays/%: $(call objects,tests/fuzz/rig/replay.c) \
		$$(fuzz_objects)
	$(call link,$(FUZZ_LIBS_$*) $(POLICY_LIBS))

.PHONY: fuzz fuzzers test-fuzz
fuzzers:
	$(if $(filter-out $(FUZZ_TARGETS),$(FUZZ)),\
		$(error FUZZ is one or more of: $(FUZZ_TARGETS)))
	@scripts/need-packages $(BUILD_PACKAGES) $(FUZZ_PACKAGES)
	@$(MAKE) $(SUBMAKE_FLAGS) BUILD=$(BUILD)/fuzz CC=$(FUZZ_CC) SANITIZE=1 \
		CFLAGS='-O1 -g -fsanitize=fuzzer-no-link' \
		$(FUZZ:%=$(BUILD)/fuzz/fuzzers/%)

fuzz: fuzzers
	@failed=0; for name in $(FUZZ); do \
		tests/fuzz/run $(BUILD)/fuzz/fuzzers/$$name $(FUZZ_SECONDS) \
			$(BUILD)/fuzz/work/$$name || failed=1; \
	done; exit $$failed

test-fuzz: $(FUZZ_REPLAYS)
	@$(call run_tests,sandbox:$(BUILD):tests/fuzz/corpus.test)
