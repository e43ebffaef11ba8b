# Every NAME_test.c in a part's folder is a cmocka program. One that needs more
# than the policy adds objects to $(BUILD)/tests/PART/NAME_test and sets
# UNIT_LIBS for it.
UNIT_TESTS := $(patsubst %.c,$(BUILD)/%,$(call of_each_part,*_test.c))
TEST_PROGRAMS += $(UNIT_TESTS)
TEST_PACKAGES += libcmocka-dev

$(BUILD)/tests/%_test: $(BUILD)/obj/tests/%_test.o \
		$(call objects,tests/support/case_line.c) \
		$(call variant_config,test) $(RULE_OBJECTS)
	$(call say,LD) $(CC) -pie $(LINK_FLAGS) -o $@ $(filter %.o,$^) \
		$(filter %.a,$^) $(UNIT_LIBS) $(POLICY_LIBS) -lcmocka

.PHONY: test-unit
test-unit: $(UNIT_TESTS)
	@$(call run_tests,$(call unit_jobs,$(BUILD)))

# Every NAME.test in a part's folder is a script that runs in a sandbox of its
# own. ONLY is a pattern for NAME or FOLDER-NAME, such as ndc or 'daemon-*'.
ONLY ?= *
SCRIPTS := $(call of_each_part,*.test)
DAEMON_SCRIPTS := $(filter tests/daemon/%,$(SCRIPTS))
OTHER_SCRIPTS := $(filter-out $(DAEMON_SCRIPTS),$(SCRIPTS))
SYSTEM_PROGRAMS := $(addprefix $(BUILD)/tests/,probe launch listener)
TEST_PROGRAMS += $(SYSTEM_PROGRAMS) $(call variant,test) $(call variant,ndc)

$(call variant_config,ndc): override NDC = /run/tools/ndc

$(SYSTEM_PROGRAMS): $(BUILD)/tests/%: $(BUILD)/obj/tests/support/%.o
	$(call link)

PICKED = $(or $(shell tests/support/pick-scripts $(call quote,$(ONLY)) $(SCRIPTS)),\
	$(error no test is named $(ONLY)))

# A kernel is fetched only for the scripts that boot one.
.PHONY: test-system
test-system:
	@$(MAKE) $(SUBMAKE_FLAGS) $(if $V,,-s) test-programs \
		$(if $(filter tests/daemon/% tests/guest/%,$(PICKED)),$(call kernels,$(KERNEL))) \
		$(if $(filter %/managers.test,$(PICKED)),$(MANAGERS))
	@$(call run_tests,$(call script_jobs,$(BUILD),$(PICKED)))
