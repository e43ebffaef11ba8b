# The wrapper of tests/wrapper/faults.test. PCRE2 is static in
# every build of it, and libc in a static one, so that --wrap reaches them.
TEST_PROGRAMS += $(call variant,faults)

$(call variant_config,faults): override NDC = /run/tools/ndc
$(call variant_config,faults): override DOMAINS = netutils_wrapper
$(call variant,faults): $(call objects,tests/wrapper/scarcity.c)
$(call variant,faults): private WRAPPER_LIBS := \
	$(call wrap,wrapper_run process_exec malloc calloc realloc \
		open64 opendir readdir64 read write \
		memfd_create fstat64 lseek64 dup2 mmap64) \
	-Wl,--push-state,-Bstatic $(WRAPPER_LIBS) -Wl,--pop-state

# The builds of tests/wrapper/modes.test differ from the usual one in one object.
MODE_VARIANTS := $(call variant,permissive) $(call variant,trace)
TEST_PROGRAMS += $(MODE_VARIANTS)

$(BUILD)/variants/permissive/%.o: private VARIANT_FLAGS := -DCONFIG_PERMISSIVE=1
$(BUILD)/variants/trace/%.o: private VARIANT_FLAGS := -DCONFIG_TRACE=1
$(BUILD)/variants/%/run.o: wrapper/run.c $(call objects,wrapper/run.c)
	$(call say,CC) $(COMPILE) $(OBJECT_FLAGS) $(VARIANT_FLAGS) -c -o $@ $<

$(MODE_VARIANTS): $(call variant,%): $(call variant_config,%) $(BUILD)/variants/%/run.o \
		$(filter-out %/wrapper/run.o,$(WRAPPER_OBJECTS))
	$(link_wrapper)

# A wrapper with the strict rules, as RULES='rules/strict/*.rules' builds it.
STRICT_WRAPPER_OBJECTS := $(call objects,$(BUILD)/gen/strict_as_builtin.c) \
	$(filter-out %/builtin_rules.o,$(WRAPPER_OBJECTS))
TEST_PROGRAMS += $(call variant,strict)

$(BUILD)/gen/strict_as_builtin.c: $(EMBED_RULES) $(STRICT_RULES) rules/strict
	$(call embed_as,builtin_rules)

$(call variant,strict): $(call variant_config,strict) $(STRICT_WRAPPER_OBJECTS)
	$(link_wrapper)

# The wrapper's unit tests, which play a system that this machine is not.
$(BUILD)/tests/wrapper/domain_test: $(call objects,wrapper/domain.c)
$(BUILD)/tests/wrapper/domain_test: private UNIT_LIBS := $(call wrap,statfs64)

$(BUILD)/tests/wrapper/netd_client_test: \
	$(call objects,wrapper/netd_client.c wrapper/process.c)
$(BUILD)/tests/wrapper/netd_client_test: private UNIT_LIBS := \
	$(call wrap,socket setsockopt connect poll clock_gettime)

$(BUILD)/tests/wrapper/process_test: $(call objects,wrapper/process.c)
$(BUILD)/tests/wrapper/process_test: private UNIT_LIBS := \
	$(call wrap,syscall opendir readdir64 open64)
