# netutilsd. An optional feature adds to NETD_SOURCES and NETD_LIBS.
NETD_PACKAGES := libmnl-dev libnftnl-dev libip4tc-dev libip6tc-dev libiptc-dev \
	libjson-c-dev libinih-dev libc-ares-dev libcurl4-openssl-dev
NETD_MODULES := libmnl libnftnl libip4tc libip6tc json-c inih libcares libcurl
BUILD_PACKAGES += $(NETD_PACKAGES)

NETD_SOURCES := daemon/main.c $(sort $(wildcard daemon/client/protocol/*.c \
	$(patsubst %,daemon/%/*.c,server kernel kernel/nft model announce routing \
		uplinks resolver sharing translation)))
NETD_LIBS := -lnftnl -lmnl -lip4tc -lip6tc -linih -pthread $(POLICY_LIBS)

include daemon/kernel/bpf/module.mk daemon/helpers/module.mk

NETD_OBJECTS := $(call objects,$(NETD_SOURCES)) $(BPF_EMBEDDED) $(RULE_OBJECTS)

.PHONY: netd netd-left-out
netd: $(BUILD)/bin/netutilsd $(HELPER_PROGRAMS) $(CLIENT_FILES)

all: $(if $(call have,$(NETD_MODULES)),netd,netd-left-out)
netd-left-out:
	@echo "Left out netutilsd, netutilsctl and libnetutils, which need: $(NETD_PACKAGES)"

# The daemon is linked again when a feature comes or goes.
$(BUILD)/netd-sources: FORCE
	$(call remember,$(NETD_SOURCES))

$(call objects,daemon/main.c): $(BUILD)/netd-sources

$(call objects,daemon/kernel/spawn.c): $(BUILD)/client-flags
$(call objects,daemon/kernel/spawn.c): private OBJECT_FLAGS += $(call define_string,LIBDIR)

$(BUILD)/bin/netutilsd: $(CONFIG_OBJECT) $(NETD_OBJECTS)
	$(call link,$(NETD_LIBS))
