# The daemon's helpers, which parse what comes from the network without privilege.
HELPER_PROGRAMS := $(BUILD)/bin/netutilsd-probe $(BUILD)/bin/netutilsd-resolver
HELPER_OBJECTS := $(call objects,daemon/server/loop.c daemon/linux/clock.c \
	$(patsubst %,daemon/helpers/%.c,\
	attempt cache daemon dns network search upstream)) $(BASE_LIBRARY)
HELPER_LIBS := -lcares -lresolv

$(BUILD)/bin/netutilsd-probe: $(call objects,daemon/helpers/probe.c) $(HELPER_OBJECTS)
	$(call link,-lcurl $(HELPER_LIBS))

$(BUILD)/bin/netutilsd-resolver: $(call objects,$(patsubst %,daemon/helpers/%.c,\
		resolver serve serve_tcp serve_udp)) $(HELPER_OBJECTS)
	$(call link,$(HELPER_LIBS))
