CLI := $(BUILD)/bin/netutils-policy
CLI_SOURCES := $(sort $(wildcard cli/*.c cli/*/*.c cli/*/*/*.c))
CLI_OBJECTS := $(call objects,$(CLI_SOURCES) $(BUILD)/gen/add_ons.c)
CLI_MODULES := json-c libarchive libelf libip4tc libip6tc libsepol libselinux
CLI_LIBS := -ljson-c -larchive -lelf -lip4tc -lip6tc -l:libsepol.a -lselinux $(POLICY_LIBS)
CLI_PACKAGES := libarchive-dev libelf-dev libjson-c-dev libiptc-dev libsepol-dev \
	libselinux1-dev
BUILD_PACKAGES += $(CLI_PACKAGES)

# scan names the shipped add-on that would allow a refusal, so it holds them all.
ADD_ONS := $(sort $(wildcard rules/add-ons/*.rules))

$(BUILD)/gen/add_ons.c: $(EMBED_RULES) $(ADD_ONS) rules/add-ons
	$(call say,RULES) { echo '#define builtin_rules shipped_add_ons'; \
		$(EMBED_RULES) $(ADD_ONS); } >$@

.PHONY: cli cli-left-out
cli: $(CLI)

$(CLI): $(CONFIG_OBJECT) $(CLI_OBJECTS) $(RULE_OBJECTS)
	$(link_cli)

define link_cli
$(call say,LD) $(CC) -pie $(LINK_FLAGS) -o $@ $(filter %.o,$^) \
	$(filter %.a,$^) $(CLI_LIBS)
endef

# The wrapper builds without the companion's libraries.
all: $(if $(call have,$(CLI_MODULES)),cli,cli-left-out)

cli-left-out:
	@echo 'Left out netutils-policy, which needs: $(CLI_PACKAGES)'
