# The daemon's helpers, which parse what comes from the network without privilege.
HELPER_PROGRAMS := $(addprefix $(BUILD)/bin/netutilsd-,probe resolver routers)
CONFINING_OBJECTS := $(call objects,daemon/helpers/confined.c daemon/confine/calls.c)
HELPER_OBJECTS := $(call objects,daemon/server/loop.c daemon/linux/clock.c \
	$(patsubst %,daemon/helpers/%.c,\
	attempt cache daemon dns network places search upstream zones)) $(CONFINING_OBJECTS) $(BASE_LIBRARY)
HELPER_LIBS := -lresolv -lseccomp

$(BUILD)/bin/netutilsd-probe: $(call objects,daemon/helpers/probe.c daemon/helpers/handshakes.c) $(HELPER_OBJECTS)
	$(call link,-lcurl $(HELPER_LIBS))

$(BUILD)/bin/netutilsd-resolver: $(call objects,$(patsubst %,daemon/helpers/%.c,\
		peers resolver serve serve_tcp serve_udp)) $(HELPER_OBJECTS)
	$(call link,$(HELPER_LIBS))

$(BUILD)/bin/netutilsd-routers: $(CONFINING_OBJECTS) \
		$(call objects,$(patsubst %,daemon/%.c,helpers/routers kernel/advertisement kernel/nat64)) $(BASE_LIBRARY)
	$(call link,-lseccomp)
