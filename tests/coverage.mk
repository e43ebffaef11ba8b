COVERAGE_BUILD := $(BUILD)/coverage
COVERAGE_FOLDERS := base policy load wrapper

# In gnu11 execve() is a built-in, before which gcc writes the counters.
COVERAGE_CFLAGS := -O0 -g -std=gnu11

# No other folder, as the tests' unprivileged apps could not write counters.
ifdef COVERAGE
$(foreach folder,$(COVERAGE_FOLDERS),$(BUILD)/obj/$(folder)/%.o): \
	OBJECT_FLAGS += --coverage
# Only the permissive and tracing builds reach their part of wrapper/run.c.
$(BUILD)/variants/%/run.o: private OBJECT_FLAGS += --coverage
$(BUILD)/host/load/embed.o: private HOSTCFLAGS += -O0 --coverage
endif

# The daemon's scripts are left out, since what a guest writes is lost.
.PHONY: coverage coverage-report
coverage:
	@scripts/need-packages $(BUILD_PACKAGES) $(TEST_PACKAGES) gcovr
	@[ ! -d $(COVERAGE_BUILD) ] || find $(COVERAGE_BUILD) -name '*.gcda' -delete
	@$(MAKE) --no-print-directory BUILD=$(COVERAGE_BUILD) CC=gcc COVERAGE=1 \
		CFLAGS='$(COVERAGE_CFLAGS)' LDFLAGS=--coverage \
		HOSTCC=gcc HOSTLDFLAGS=--coverage KERNELS=$(KERNELS) \
		QUICK_DAEMON_SCRIPTS= check
	@$(MAKE) --no-print-directory coverage-report

# Each folder has to reach the floors by itself.
coverage-report:
	@failed=0; for folder in $(COVERAGE_FOLDERS); do \
		mkdir -p $(COVERAGE_BUILD)/report; \
		echo "$$folder/, by file in $(COVERAGE_BUILD)/report/$$folder.html"; \
		gcovr --root . --filter $$folder/ --print-summary \
			--fail-under-line 95 --fail-under-branch 90 \
			--html-details $(COVERAGE_BUILD)/report/$$folder.html \
			$(COVERAGE_BUILD)/obj/$$folder $(COVERAGE_BUILD)/host \
			$(COVERAGE_BUILD)/variants || failed=1; \
	done; exit $$failed
