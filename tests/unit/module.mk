# Every tests/unit/*_test.c is a cmocka program. One that needs more than the
# policy adds objects to $(BUILD)/tests/NAME_test and sets UNIT_LIBS for it.
UNIT_TESTS := $(patsubst tests/unit/%.c,$(BUILD)/tests/%,\
	$(sort $(wildcard tests/unit/*_test.c)))
TEST_PROGRAMS += $(UNIT_TESTS)
TEST_PACKAGES += libcmocka-dev
CHECKS += test-unit

$(BUILD)/tests/%_test: $(BUILD)/obj/tests/unit/%_test.o \
		$(call objects,tests/unit/case_line.c) \
		$(call variant_config,test) $(RULE_OBJECTS)
	$(call say,LD) $(CC) -pie $(LINK_FLAGS) -o $@ $(filter %.o,$^) \
		$(filter %.a,$^) $(UNIT_LIBS) $(POLICY_LIBS) -lcmocka

.PHONY: test-unit
test-unit: $(UNIT_TESTS)
	@failed=0; for test in $^; do $$test || failed=1; done; exit $$failed
