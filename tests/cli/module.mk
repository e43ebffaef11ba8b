# The companion with the test variant's settings, so it reads /run/rules.d.
TEST_CLI := $(BUILD)/variants/test/netutils-policy
TEST_PROGRAMS += $(TEST_CLI)
TEST_PACKAGES += jq bsdutils time

$(TEST_CLI): $(call variant_config,test) $(CLI_OBJECTS) $(RULE_OBJECTS)
	$(link_cli)

$(BUILD)/tests/cli/terminal_test: $(call objects,cli/terminal.c cli/memory.c)
$(BUILD)/tests/cli/examples_test: $(call objects,cli/lint/examples.c cli/memory.c)
$(BUILD)/tests/cli/lines_test: \
	$(call objects,cli/lines.c cli/terminal.c cli/memory.c)

FUZZ_SOURCES_scan := $(wildcard cli/scan/*.c cli/scan/*/*.c) $(patsubst %,cli/%.c,explain json \
	lines memory options platform ruleset subcommand terminal)
FUZZ_LIBS_scan := -ljson-c
