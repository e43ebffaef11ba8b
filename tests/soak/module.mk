# The soak test: see soak.c. Everything that a run needs is in SOAK_KIT, so
# a copy of that folder keeps running while the tree changes.
SEED ?= 1
COUNT ?= 3000
SOAK_FLAGS ?=
TOOLS :=

SOAK_KIT := $(BUILD)/variants/soak
SOAK_FILES := $(call variant,soak) $(SOAK_KIT)/strict/$(WRAPPER) $(PLUG_IN) \
	$(addprefix $(SOAK_KIT)/,soak resident.so platform peers vocabulary)
SOAK_SOURCES := tests/support/case_line.c tests/support/tc_actions.c \
	$(filter-out %/resident.c,$(sort $(wildcard tests/soak/*.c)))
SOAK_CASES := $(sort $(wildcard tests/policy/cases/*.allow tests/policy/cases/*.refuse))
SOAK_WORDS := $(sort $(wildcard tests/soak/*.words))
SOAK_JOBS = sandbox:$(BUILD):tests/soak/soak.test $(KERNEL):$(BUILD):tests/soak/effects.test
RELEASE_PARTS += soak-kit
RELEASE_JOBS += $(SOAK_JOBS)

$(SOAK_KIT)/soak: $(call objects,$(SOAK_SOURCES) $(BUILD)/gen/strict_rules.c) \
		$(RULE_OBJECTS)
	$(call link,$(POLICY_LIBS) -lmnl)

# Loaded into the tools, so never with a sanitizer.
$(SOAK_KIT)/resident.so: tests/soak/resident.c tests/soak/resident.h \
		tests/soak/call.h
	$(call say,CC) $(CC) $(BASE_CPPFLAGS) $(WARNINGS) -O2 -fPIC -shared \
		-Wl,-z,now -o $@ $< -ldl

$(SOAK_KIT)/strict/$(WRAPPER): $(call variant,strict)
	$(call say,COPY) cp -P $(<D)/*$(WRAPPER:netutils%=%) $(@D)

$(SOAK_KIT)/platform $(SOAK_KIT)/peers: $(SOAK_KIT)/%: tests/soak/%
	$(call say,COPY) cp $< $@

$(SOAK_KIT)/tool-folder: FORCE
	$(call remember,$(TOOLS))

$(SOAK_KIT)/vocabulary: tests/soak/find-tools tests/soak/harvest $(SOAK_WORDS) \
		$(SOAK_CASES) $(wildcard policy/tc/*.c) $(SOAK_KIT)/tool-folder
	@tests/soak/find-tools $(@D)/tools $(call quote,$(TOOLS))
	$(call say,WORDS) { cat $(SOAK_WORDS) && \
		tests/sandbox tests/soak/harvest $(@D)/tools $(SOAK_CASES); } >$@

.PHONY: soak-kit soak soak-strict soak-guest test-soak soak-faults
soak-kit: $(SOAK_FILES)
	@:

# The strict rules allow fewer of the calls.
soak-strict: private SOAK_MODE := -s -p -a 20
soak soak-strict:
	@$(MAKE) $(SUBMAKE_FLAGS) soak-kit
	@tests/sandbox tests/policy/options/add-plug-in $(PLUG_IN) \
		$(SOAK_KIT)/soak $(SOAK_MODE) $(SOAK_FLAGS) $(SOAK_KIT) \
		$(call quote,$(SEED)) $(call quote,$(COUNT))

soak-guest:
	@scripts/need-packages $(BUILD_PACKAGES) $(SANDBOX_PACKAGES) $(GUEST_PACKAGES) libxtables-dev
	@$(MAKE) $(SUBMAKE_FLAGS) $(if $V,,-s) $(call kernels,6.1) soak-kit
	@$(GUEST_SETTINGS) $(call assign,BUILD TOOLS) PROCESSORS=$(JOBS) \
		tests/guest/run 6.1 tests/soak/guest \
		tests/sandbox tests/policy/options/add-plug-in $(PLUG_IN) \
		$(SOAK_KIT)/soak -j $(JOBS) $(SOAK_FLAGS) $(SOAK_KIT) \
		$(call quote,$(SEED)) $(call quote,$(COUNT))

test-soak:
	@$(MAKE) $(SUBMAKE_FLAGS) $(if $V,,-s) $(call kernels,$(KERNEL)) soak-kit
	@$(call run_tests,$(SOAK_JOBS))

soak-faults:
	@MAKE='$(MAKE) $(SUBMAKE_FLAGS)' tests/soak/plant-faults \
		$(abspath $(BUILD))/soak-faults $(call quote,$(SEED)) \
		$(call quote,$(ONLY))
