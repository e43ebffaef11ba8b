# netutilsd, netutilsctl and libnetutils. An optional part adds to the
# *_SOURCES and *_LIBS below, and to NETD_FLAGS, which all of them compile with.
NETD_PACKAGES := libmnl-dev libip4tc-dev libip6tc-dev libiptc-dev libjson-c-dev
NETD_MODULES := libmnl libip4tc libip6tc json-c
BUILD_PACKAGES += $(NETD_PACKAGES)

NETD_SOURCES := $(sort $(wildcard netd/*.c netd/routing/*.c))
NETD_LIBS := -lmnl -lip4tc -lip6tc -pthread $(POLICY_LIBS)
NETUTILSCTL_SOURCES := $(sort $(wildcard netd/ctl/*.c))
NETUTILSCTL_LIBS := -ljson-c
LIBNETUTILS_SOURCES := $(sort $(wildcard netd/lib/*.c)) netd/wire.c
LIBDIR ?= $(PREFIX)/lib
NETD_FLAGS := $(call define_string,LIBDIR)

-include netd/traffic/module.mk

LIBNETUTILS_SONAME := libnetutils.so.1
LIBNETUTILS_OBJECTS := $(LIBNETUTILS_SOURCES:%.c=$(BUILD)/obj/pic/%.o)
NETD_OBJECTS := $(call objects,$(NETD_SOURCES)) $(RULE_OBJECTS)
NETUTILSCTL_OBJECTS := $(call objects,$(NETUTILSCTL_SOURCES))
LINT_FLAGS += $(NETD_FLAGS)

.PHONY: netd netd-left-out
netd: $(BUILD)/bin/netutilsd $(BUILD)/bin/netutilsctl \
	$(BUILD)/lib/libnetutils.a $(BUILD)/lib/libnetutils.so \
	$(BUILD)/lib/netutils.h $(BUILD)/lib/libnetutils-run.so

all: $(if $(call have,$(NETD_MODULES)),netd,netd-left-out)
netd-left-out:
	@echo "Left out netutilsd, netutilsctl and libnetutils, which need: $(NETD_PACKAGES)"

$(BUILD)/netd-flags: FORCE
	$(call remember,$(NETD_FLAGS) $(CONFIG_FLAGS))

$(call objects,netd/main.c) $(NETUTILSCTL_OBJECTS): $(BUILD)/netd-flags
$(call objects,netd/main.c) $(NETUTILSCTL_OBJECTS): \
	private OBJECT_FLAGS += $(NETD_FLAGS) $(CONFIG_FLAGS)

$(BUILD)/bin/netutilsd: $(CONFIG_OBJECT) $(NETD_OBJECTS)
	$(call link,$(NETD_LIBS))

$(BUILD)/bin/netutilsctl: $(NETUTILSCTL_OBJECTS) $(BUILD)/lib/libnetutils.a \
		$(BASE_LIBRARY)
	$(call link,$(NETUTILSCTL_LIBS))

PIC_FLAGS = $(NETD_FLAGS) $(CONFIG_FLAGS) -fPIC -fvisibility=hidden

$(BUILD)/obj/pic/%.o: %.c $(BUILD)/flags $(BUILD)/netd-flags
	$(call say,CC) $(COMPILE) $(PIC_FLAGS) -c -o $@ $<

$(BUILD)/lib/libnetutils.a: $(LIBNETUTILS_OBJECTS)
	$(archive)

$(BUILD)/lib/$(LIBNETUTILS_SONAME): $(LIBNETUTILS_OBJECTS)
	$(call say,LD) $(CC) -shared -Wl,-soname,$(@F) $(LINK_FLAGS) -o $@ $^

$(BUILD)/lib/libnetutils.so: $(BUILD)/lib/$(LIBNETUTILS_SONAME)
	$(call say,LN) ln -sf $(<F) $@

$(BUILD)/lib/netutils.h: netd/lib/netutils.h
	$(call say,CP) cp $< $@

# What `netutilsctl run` preloads. It goes into any program, and a sanitizer's
# runtime cannot.
PRELOAD_OBJECTS := $(patsubst %.c,$(BUILD)/obj/preload/%.o,netd/run/preload.c \
	netd/lib/connection.c netd/wire.c)
without_sanitizers = $(filter-out -fsanitize=%,$1)

$(BUILD)/obj/preload/%.o: %.c $(BUILD)/flags $(BUILD)/netd-flags
	$(call say,CC) $(call without_sanitizers,$(COMPILE)) $(PIC_FLAGS) -c -o $@ $<

$(BUILD)/lib/libnetutils-run.so: $(PRELOAD_OBJECTS) netd/run/exports.map
	$(call say,LD) $(CC) -shared $(call without_sanitizers,$(LINK_FLAGS)) \
		-Wl,--version-script=netd/run/exports.map -o $@ $(PRELOAD_OBJECTS) -ldl
