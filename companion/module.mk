CLI := $(BUILD)/bin/netutils-policy
CLI_SOURCES := $(sort $(wildcard companion/*.c companion/*/*.c companion/*/*/*.c))
CLI_RULE_SOURCES := $(BUILD)/gen/add_ons.c $(BUILD)/gen/strict_rules.c
CLI_OBJECTS := $(call objects,$(CLI_SOURCES) $(CLI_RULE_SOURCES))
CLI_MODULES := json-c libarchive libelf ext2fs com_err libseccomp libip4tc libip6tc libsepol libselinux
CLI_LIBS := -ljson-c -larchive -lelf -lext2fs -lcom_err -lseccomp -lip4tc -lip6tc -l:libsepol.a -lselinux $(POLICY_LIBS)
CLI_PACKAGES := libarchive-dev libelf-dev libjson-c-dev libiptc-dev libsepol-dev \
	libselinux1-dev libext2fs-dev libseccomp-dev
BUILD_PACKAGES += $(CLI_PACKAGES)

# scan names the shipped add-on that would allow a refusal, and --rules judges by the
# strict set, so the companion holds both.
ADD_ONS := $(sort $(wildcard rules/add-ons/*.rules))
STRICT_RULES := $(sort $(wildcard rules/strict/*.rules))

# $(call embed_as,NAME): the recipe for a list of the prerequisite rule files.
embed_as = $(call say,RULES) { echo '\#define builtin_rules $1'; \
	$(EMBED_RULES) $(filter %.rules,$^); } >$@

$(BUILD)/gen/add_ons.c: $(EMBED_RULES) $(ADD_ONS) rules/add-ons
	$(call embed_as,shipped_add_ons)

$(BUILD)/gen/strict_rules.c: $(EMBED_RULES) $(STRICT_RULES) rules/strict
	$(call embed_as,strict_rules)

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
