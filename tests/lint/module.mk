# `make lint`, or `make lint-files FILES="a.c b.sh"` for some files. A module
# whose C needs more to compile adds to LINT_FLAGS and LINT_NEEDS, or sets
# LINT_FLAGS for $(BUILD)/lint/FILE.%.
LINT_PACKAGES := clang-format clang-tidy shellcheck
LINT_FLAGS += $(CONFIG_FLAGS)

FILES ?= $(shell find . -name .git -prune -o -path ./build -prune -o \
	-type d -exec test -e {}/flags \; -prune -o -type f -printf '%P\n')
lint_c = $(filter %.c,$(FILES))
lint_shell = $(shell grep -lsE '^(\#!/bin/sh|\# shellcheck shell=sh)' \
	$(filter-out %.md %.c %.h %.mk tests/fuzz/corpus/%,$(FILES)) /dev/null)

.PHONY: lint lint-files lint-format lint-shell lint-includes lint-links lint-c
lint:
	@scripts/need-packages $(BUILD_PACKAGES) $(TEST_PACKAGES) $(LINT_PACKAGES)
	@$(MAKE) $(SUBMAKE_FLAGS) -k lint-files

lint-files: lint-format lint-shell lint-includes lint-links lint-c

lint-format:
	@clang-format --dry-run -Werror $(filter %.c %.cpp %.h,$(FILES)) </dev/null

lint-shell:
	@$(if $(lint_shell),shellcheck -x $(lint_shell))
	@tests/lint/signals $(lint_shell)

lint-includes:
	@tests/lint/includes $(filter %.c %.h,$(FILES))

lint-links:
	@tests/lint/links $(filter %.md,$(FILES))

lint-c: $(LINT_NEEDS)
	@$(if $(lint_c),$(MAKE) --no-print-directory \
		$(lint_c:%=$(BUILD)/lint/%.tidy) \
		$(patsubst %,$(BUILD)/lint/%.strict,$(filter-out tests/%,$(lint_c))))

$(BUILD)/lint/%.tidy: % FORCE
	$(call say,TIDY) clang-tidy --quiet $< -- $(BASE_CPPFLAGS) \
		$(LINT_FLAGS) >$@ 2>&1 || { cat $@; exit 1; }

$(BUILD)/lint/%.strict: % FORCE
	$(call say,WARN) $(CC) $(BASE_CPPFLAGS) $(LINT_FLAGS) -O2 \
		$(STRICT_WARNINGS) -c -o $@ $<
	@tests/lint/full-strings $< $(BASE_CPPFLAGS) $(LINT_FLAGS)
