# netutilsd. The features that use BPF add to NETD_SOURCES and NETD_LIBS.
NETD_PACKAGES := libmnl-dev libnftnl-dev libip4tc-dev libip6tc-dev libiptc-dev \
	libjson-c-dev libcurl4-openssl-dev libseccomp-dev
NETD_MODULES := libmnl libnftnl libip4tc libip6tc json-c libcurl libseccomp
BUILD_PACKAGES += $(NETD_PACKAGES)

# $(call daemon_sources,FOLDERS)
daemon_sources = $(filter-out %.bpf.c,$(sort $(wildcard $(1:%=daemon/%/*.c))))
NETD_SOURCES := daemon/main.c daemon/features.c \
	$(call daemon_sources,client/protocol kernel server facts config model model/host reconciler core \
		announce routing uplinks resolver sharing translation confine linux linux/nft) \
	daemon/linux/translator/tayga.c daemon/linux/translator/tunnel.c
NETD_LIBS := -lnftnl -lmnl -lip4tc -lip6tc -lseccomp -pthread $(POLICY_LIBS)
include daemon/linux/bpf/module.mk daemon/helpers/module.mk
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

$(call objects,daemon/linux/spawn.c): $(BUILD)/client-flags
$(call objects,daemon/linux/spawn.c): private OBJECT_FLAGS += $(call define_string,LIBDIR)

$(BUILD)/bin/netutilsd: $(CONFIG_OBJECT) $(NETD_OBJECTS)
	$(call link,$(NETD_LIBS))
