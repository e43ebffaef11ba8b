# Every tests/system/*.test is a script that runs in a sandbox of its own.
# `make test-system ONLY=ndc` runs one.
ONLY ?= *
SYSTEM_PROGRAMS := $(addprefix $(BUILD)/tests/,probe launch listener)
TEST_PROGRAMS += $(SYSTEM_PROGRAMS) $(call variant,test) $(call variant,ndc)
CHECKS += test-system

$(call variant_config,ndc): override NDC = /run/tools/ndc

$(SYSTEM_PROGRAMS): $(BUILD)/tests/%: $(BUILD)/obj/tests/system/%.o
	$(call link)

.PHONY: test-system
test-system: test-programs
	@failed=0; for test in tests/system/$(ONLY).test; do echo "# $$test"; \
		BUILD=$(abspath $(BUILD)) tests/sandbox $$test || failed=1; \
	done; exit $$failed
