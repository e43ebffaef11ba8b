# The features that use BPF: accounting, the firewall, and marks and translation in the kernel.
# TRAFFIC=no leaves them out of the daemon.
# netutilsctl and libnetutils keep their halves, which need no BPF.
BPF_CC ?= clang
# bpfel or bpfeb, when building for a machine of the other byte order.
BPF_TARGET ?= bpf
TRAFFIC_PACKAGES := clang libbpf-dev libsqlite3-dev

ifeq ($(TRAFFIC),)
TRAFFIC := $(if $(and $(call have,'libbpf >= 1.0' 'sqlite3 >= 3.26'),\
	$(shell command -v $(firstword $(BPF_CC)))),yes,missing)
else ifeq ($(filter yes no missing,$(TRAFFIC)),)
$(error TRAFFIC is yes or no, not $(TRAFFIC))
endif

BPF_FOLDERS := linux/bpf linux/accounts linux/marking linux/sqlite model/accounts marking \
	traffic usage usage/history
SOURCES_WITH_BPF := $(call daemon_sources,$(BPF_FOLDERS)) daemon/linux/translator/fast_path.c
BPF_SOURCES := $(sort $(wildcard daemon/linux/*/*.bpf.c))
BPF_OBJECTS := $(call objects,$(BPF_SOURCES))

ifneq ($(TRAFFIC),no)
BUILD_PACKAGES += $(TRAFFIC_PACKAGES)
endif

ifeq ($(TRAFFIC),yes)
NETD_SOURCES += $(SOURCES_WITH_BPF)
NETD_LIBS += -lbpf -lsqlite3
BPF_EMBEDDED := $(BPF_OBJECTS:.bpf.o=.embedded.o)
else
NETD_SOURCES += daemon/without_bpf.c
endif

ifeq ($(TRAFFIC),missing)
.PHONY: traffic-left-out
netd: traffic-left-out
traffic-left-out:
	@echo "Left out netutilsd's traffic accounting, which needs libbpf 1.0 and SQLite 3.26: $(TRAFFIC_PACKAGES)"
endif

# Debian keeps <asm/types.h> in a folder for each machine, and in another for a cross compiler.
BPF_MACHINE = $(shell $(CC) -print-multiarch 2>/dev/null)
BPF_INCLUDES = $(filter -I%,$(CPPFLAGS) $(FOUND_CPPFLAGS)) \
	-idirafter /usr/include/$(BPF_MACHINE) -idirafter /usr/$(BPF_MACHINE)/include

# -g gives the BTF that describes the maps. v2 keeps to atomic addition without a result,
# the only atomic operation of arm64's JIT before Linux 5.18. 32-bit ARM's JIT has none.
BPF_FLAGS = -target $(BPF_TARGET) -mcpu=v2 -std=gnu11 -O2 -g -I. $(BPF_INCLUDES) \
	-fdebug-prefix-map=$(CURDIR)=.

$(BPF_OBJECTS): $(BUILD)/obj/%.o: %.c $(BUILD)/flags
	$(call say,BPF) $(BPF_CC) $(BPF_FLAGS) $(WARNINGS) -MMD -MP -c -o $@ $<

$(BPF_OBJECTS:.bpf.o=.embedded.o): %.embedded.o: daemon/linux/bpf/embed.S %.bpf.o
	$(call say,AS) $(CC) $(CFLAGS) -DBPF_OBJECT='"$*.bpf.o"' \
		-DBYTES=$(*F)_bytes -DSIZE=$(*F)_size -c -o $@ $<

$(BPF_SOURCES:%=$(BUILD)/lint/%.tidy): LINT_FLAGS = $(BPF_FLAGS)

# libbpf's headers are GNU C, and nothing calls a program by a prototype.
$(BPF_SOURCES:%=$(BUILD)/lint/%.strict): $(BUILD)/lint/%.strict: % FORCE
	$(call say,WARN) $(BPF_CC) $(BPF_FLAGS) \
		$(filter-out -Wpedantic -Wmissing-prototypes,$(STRICT_WARNINGS)) -c -o $@ $<
