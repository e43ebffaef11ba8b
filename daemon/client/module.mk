# netutilsctl, libnetutils and the library that `netutilsctl run` preloads.
# `make netd` builds them with the daemon.
LIBDIR ?= $(PREFIX)/lib
CLIENT_FLAGS = $(call define_string,LIBDIR) $(CONFIG_FLAGS)
LINT_FLAGS += $(call define_string,LIBDIR)

LIBNETUTILS_SONAME := libnetutils.so.1
LIBNETUTILS_OBJECTS := $(patsubst %.c,$(BUILD)/obj/pic/%.o,\
	$(sort $(wildcard daemon/client/lib/*.c)) daemon/client/protocol/wire.c)
NETUTILSCTL_OBJECTS := $(call objects,$(sort $(wildcard daemon/client/ctl/*.c)) \
	daemon/client/protocol/commands.c daemon/client/protocol/usage.c)

CLIENT_FILES := $(BUILD)/bin/netutilsctl $(addprefix $(BUILD)/lib/,\
	libnetutils.a libnetutils.so netutils.h libnetutils-run.so)

$(BUILD)/client-flags: FORCE
	$(call remember,$(CLIENT_FLAGS))

$(NETUTILSCTL_OBJECTS): $(BUILD)/client-flags
$(NETUTILSCTL_OBJECTS): private OBJECT_FLAGS += $(CLIENT_FLAGS)

$(BUILD)/bin/netutilsctl: $(NETUTILSCTL_OBJECTS) $(BUILD)/lib/libnetutils.a \
		$(BASE_LIBRARY)
	$(call link,-ljson-c)

PIC_FLAGS = $(CLIENT_FLAGS) -fPIC -fvisibility=hidden

$(BUILD)/obj/pic/%.o: %.c $(BUILD)/flags $(BUILD)/client-flags
	$(call say,CC) $(COMPILE) $(PIC_FLAGS) -c -o $@ $<

$(BUILD)/lib/libnetutils.a: $(LIBNETUTILS_OBJECTS)
	$(archive)

$(BUILD)/lib/$(LIBNETUTILS_SONAME): $(LIBNETUTILS_OBJECTS)
	$(call say,LD) $(CC) -shared -Wl,-soname,$(@F) $(LINK_FLAGS) -o $@ $^

$(BUILD)/lib/libnetutils.so: $(BUILD)/lib/$(LIBNETUTILS_SONAME)
	$(call say,LN) ln -sf $(<F) $@

$(BUILD)/lib/netutils.h: daemon/client/lib/netutils.h
	$(call say,CP) cp $< $@

# What `netutilsctl run` preloads. It goes into any program, and a sanitizer's
# runtime cannot.
PRELOAD_OBJECTS := $(patsubst %.c,$(BUILD)/obj/preload/%.o,daemon/client/preload/preload.c \
	daemon/client/lib/connection.c daemon/client/protocol/wire.c)
without_sanitizers = $(filter-out -fsanitize=%,$1)

$(BUILD)/obj/preload/%.o: %.c $(BUILD)/flags $(BUILD)/client-flags
	$(call say,CC) $(call without_sanitizers,$(COMPILE)) $(PIC_FLAGS) -c -o $@ $<

$(BUILD)/lib/libnetutils-run.so: $(PRELOAD_OBJECTS) daemon/client/preload/exports.map
	$(call say,LD) $(CC) -shared $(call without_sanitizers,$(LINK_FLAGS)) \
		-Wl,--version-script=daemon/client/preload/exports.map -o $@ $(PRELOAD_OBJECTS) -ldl
