# Every tests/system/*.test is a script that runs in a sandbox of its own.
# `make test-system ONLY=ndc` runs one.
ONLY ?= *
TEST_PROGRAMS += $(call variant,test)
CHECKS += test-system

.PHONY: test-system
test-system: test-programs
	@failed=0; for test in tests/system/$(ONLY).test; do echo "# $$test"; \
		BUILD=$(abspath $(BUILD)) tests/sandbox $$test || failed=1; \
	done; exit $$failed
