# Every NAME_test.c in a part's folder is a cmocka program. One that needs more
# than the policy adds objects to $(BUILD)/tests/PART/NAME_test and sets
# UNIT_LIBS for it.
UNIT_TESTS := $(patsubst %.c,$(BUILD)/%,$(call of_each_part,*_test.c))
TEST_PROGRAMS += $(UNIT_TESTS)
TEST_PACKAGES += libcmocka-dev
CHECKS += test-unit

$(BUILD)/tests/%_test: $(BUILD)/obj/tests/%_test.o \
		$(call objects,tests/support/case_line.c) \
		$(call variant_config,test) $(RULE_OBJECTS)
	$(call say,LD) $(CC) -pie $(LINK_FLAGS) -o $@ $(filter %.o,$^) \
		$(filter %.a,$^) $(UNIT_LIBS) $(POLICY_LIBS) -lcmocka

.PHONY: test-unit
test-unit: $(UNIT_TESTS)
	@failed=0; for test in $^; do $$test || failed=1; done; exit $$failed

# Every NAME.test in a part's folder is a script that runs in a sandbox of its
# own. ONLY is a pattern for NAME or FOLDER-NAME, such as ndc or 'netd-*'.
ONLY ?= *
SYSTEM_PROGRAMS := $(addprefix $(BUILD)/tests/,probe launch listener)
TEST_PROGRAMS += $(SYSTEM_PROGRAMS) $(call variant,test) $(call variant,ndc)
CHECKS += test-system

$(call variant_config,ndc): override NDC = /run/tools/ndc

$(SYSTEM_PROGRAMS): $(BUILD)/tests/%: $(BUILD)/obj/tests/support/%.o
	$(call link)

.PHONY: test-system
test-system: test-programs
	@BUILD=$(abspath $(BUILD)) tests/support/run-scripts $(call quote,$(ONLY)) \
		$(call of_each_part,*.test)
