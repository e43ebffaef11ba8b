WRAPPER := netutils-wrapper-1.0
WRAPPER_LINKS := $(addsuffix -wrapper-1.0,ip iptables ip6tables tc ndc \
	iptables-restore ip6tables-restore)
WRAPPER_SOURCES := $(sort $(wildcard wrapper/*.c))
WRAPPER_OBJECTS := $(call objects,$(WRAPPER_SOURCES)) $(RULE_OBJECTS) wrapper/hot.ld
WRAPPER_LIBS := $(POLICY_LIBS)

# Some C libraries, such as glibc for 32-bit ARM, cannot start a static PIE,
# and a static program that is no PIE would give up its random addresses.
ifndef LINK
LINK := $(if $(findstring /,$(shell $(CC) $(CFLAGS) $(LDFLAGS) \
	-print-file-name=rcrt1.o 2>/dev/null)),static,dynamic)
endif

# hot.ld needs the GNU linker or lld; LAYOUT= leaves it out.
LAYOUT ?= wrapper/hot.ld
LINK_static = -static-pie $(LAYOUT:%=-Wl,-T,%)
LINK_dynamic := -pie
ifndef LINK_$(LINK)
$(error LINK is static or dynamic, not '$(LINK)')
endif

define link_wrapper
$(call say,LD) $(CC) $(LINK_$(LINK)) $(LINK_FLAGS) -o $@ $(filter %.o,$^) \
	$(filter %.a,$^) $(WRAPPER_LIBS)
@for name in $(WRAPPER_LINKS); do ln -sf $(WRAPPER) $(@D)/$$name; done
endef

.PHONY: wrapper
all: wrapper
wrapper: $(BUILD)/bin/$(WRAPPER)

$(BUILD)/bin/$(WRAPPER): $(CONFIG_OBJECT) $(WRAPPER_OBJECTS)
	$(link_wrapper)
