# Per-app accounting and the firewall. TRAFFIC=no leaves them out of the daemon.
# netutilsctl and libnetutils keep their halves, which need no BPF.
BPF_CC ?= clang
# bpfel or bpfeb, when building for a machine of the other byte order.
BPF_TARGET ?= bpf
TRAFFIC_PACKAGES := clang libbpf-dev

ifeq ($(TRAFFIC),)
TRAFFIC := $(if $(and $(call have,'libbpf >= 1.0'),\
	$(shell command -v $(firstword $(BPF_CC)))),yes,missing)
else ifeq ($(filter yes no missing,$(TRAFFIC)),)
$(error TRAFFIC is yes or no, not $(TRAFFIC))
endif

TRAFFIC_BPF := netd/traffic/programs.bpf.c

ifneq ($(TRAFFIC),no)
BUILD_PACKAGES += $(TRAFFIC_PACKAGES)
endif

ifeq ($(TRAFFIC),yes)
NETD_SOURCES += $(filter-out $(TRAFFIC_BPF) %/absent.c,\
	$(sort $(wildcard netd/traffic/*.c netd/kernel/bpf/*.c)))
NETD_LIBS += -lbpf
$(BUILD)/bin/netutilsd: $(BUILD)/obj/netd/traffic/embed.o
else
NETD_SOURCES += netd/traffic/absent.c
endif

ifeq ($(TRAFFIC),missing)
.PHONY: traffic-left-out
netd: traffic-left-out
traffic-left-out:
	@echo "Left out netutilsd's traffic accounting, which needs: $(TRAFFIC_PACKAGES)"
endif

# Debian keeps <asm/types.h> in a folder for each machine. -g gives the BTF that
# describes the maps, and v2 keeps to the atomic operations that every JIT has.
BPF_FLAGS = -target $(BPF_TARGET) -mcpu=v2 -std=gnu11 -O2 -g -I. \
	-idirafter /usr/include/$(shell $(CC) -print-multiarch 2>/dev/null) \
	-fdebug-prefix-map=$(CURDIR)=.
BPF_OBJECT := $(call objects,$(TRAFFIC_BPF))

$(BPF_OBJECT): $(TRAFFIC_BPF) $(BUILD)/flags
	$(call say,BPF) $(BPF_CC) $(BPF_FLAGS) $(WARNINGS) -MMD -MP -c -o $@ $<

$(BUILD)/obj/netd/traffic/embed.o: netd/traffic/embed.S $(BPF_OBJECT)
	$(call say,AS) $(CC) $(CFLAGS) -DBPF_OBJECT='"$(BPF_OBJECT)"' -c -o $@ $<

$(BUILD)/lint/$(TRAFFIC_BPF).tidy: LINT_FLAGS = $(BPF_FLAGS)

# libbpf's headers are GNU C, and nothing calls a program by a prototype.
$(BUILD)/lint/$(TRAFFIC_BPF).strict: $(TRAFFIC_BPF) FORCE
	$(call say,WARN) $(BPF_CC) $(BPF_FLAGS) \
		$(filter-out -Wpedantic -Wmissing-prototypes,$(STRICT_WARNINGS)) -c -o $@ $<
