# The oracle's libraries: see oracle.c. They are loaded into ip and tc, so they have
# objects of their own, and never a sanitizer.
ORACLE := $(BUILD)/oracle
ORACLE_SOURCES := $(sort $(wildcard tests/policy/oracle/*.c policy/ip/*.c policy/tc/*.c)) \
	tests/support/tc_actions.c base/number.c base/text.c \
	$(patsubst %,policy/%.c,keyword request subject typo)
ORACLE_OBJECTS := $(ORACLE_SOURCES:%.c=$(ORACLE)/%.o)
ORACLE_JOBS := $(addprefix sandbox:$(BUILD):tests/policy/oracle/whole-,tc ip)
TEST_PROGRAMS += $(ORACLE)/oracle.so $(ORACLE)/planted.so
RELEASE_JOBS += $(ORACLE_JOBS)

compile_oracle = $(call say,CC) $(CC) $(BASE_CPPFLAGS) $(WARNINGS) -O2 -g -fPIC \
	-fvisibility=hidden -MMD -MP -c -o $@ $<

$(ORACLE)/%.o: %.c
	$(compile_oracle)

# planted.so has a slip in each grammar: a keyword takes the next one and its value along.
PLANTED := policy/tc/ct policy/ip/rule
$(ORACLE)/planted/policy/tc/ct.c: private SLIP := s/"force", PREFIX, .values = 0/"force", PREFIX, .values = 2/
$(ORACLE)/planted/policy/ip/rule.c: private SLIP := s/"l3mdev", EXACT, 0/"l3mdev", EXACT, 2/

$(ORACLE)/planted/%.c: %.c
	$(call say,SED) sed '$(SLIP)' $< >$@

$(ORACLE)/planted/%.o: $(ORACLE)/planted/%.c
	$(compile_oracle)

$(ORACLE)/oracle.so: $(ORACLE_OBJECTS)
$(ORACLE)/planted.so: $(PLANTED:%=$(ORACLE)/planted/%.o) \
	$(filter-out $(PLANTED:%=$(ORACLE)/%.o),$(ORACLE_OBJECTS))
$(ORACLE)/oracle.so $(ORACLE)/planted.so:
	$(call say,LD) $(CC) -shared -Wl,-z,now,-z,defs -o $@ $^ -lmnl

.PHONY: test-oracle
test-oracle:
	@$(MAKE) $(SUBMAKE_FLAGS) $(if $V,,-s) $(ORACLE)/oracle.so
	@$(call run_tests,$(ORACLE_JOBS))

-include $(ORACLE_OBJECTS:.o=.d)
