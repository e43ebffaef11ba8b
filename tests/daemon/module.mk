# What the daemon's tests need.
NETD_TEST_TOOLS := $(addprefix $(BUILD)/tests/netd-,flood lacking probe peer watch)
# A daemon with the settings of the test wrapper.
TEST_DAEMON := $(BUILD)/variants/test/netutilsd
PERMISSIVE_DAEMON := $(BUILD)/variants/permissive/netutilsd

TEST_PROGRAMS += netd $(NETD_TEST_TOOLS) $(TEST_DAEMON) $(PERMISSIVE_DAEMON)
# Under emulation, gojq starts five times as fast as jq.
TEST_PACKAGES += bind9-dnsutils busybox-static dnsmasq-base gojq iputils-ping nftables procps \
	tayga udhcpc wireguard-go wireguard-tools
RELEASE_PACKAGES += dhcpcd-base ca-certificates ethtool isc-dhcp-client openssl sqlite3 strace systemd

# The short run of the daemon's main jobs, for `make test`.
QUICK_DAEMON_SCRIPTS := $(patsubst %,tests/daemon/%.test,gateway/guide trust vpn gateway/counting)

# This makes 60,000 sockets and uids, which takes minutes under both emulation and sanitizers.
UNSANITIZED_SCRIPTS := tests/daemon/traffic/full-maps.test
# This needs packages that are unpacked for that build only.
UNSANITIZED_SCRIPTS += tests/daemon/gateway/managers.test

# Before Linux 6.4, totals and quotas run from x_tables. Tags take one path on both kernels.
OLDER_KERNEL_SCRIPTS := $(filter-out %-xtables.test %/tags.test $(UNSANITIZED_SCRIPTS),\
	$(wildcard tests/daemon/traffic/*.test)) \
	$(patsubst %,tests/daemon/%.test,gateway/clients gateway/counting gateway/guide helpers marking)

# $(call netd_objects,NAMES): those of daemon/NAME.c, with the log, the loop and the clock.
netd_objects = $(call objects,$(patsubst %,daemon/%.c,$1 server/log server/loop linux/clock))

$(addprefix $(BUILD)/tests/netd-,flood lacking): $(BUILD)/tests/netd-%: \
		$(BUILD)/obj/tests/daemon/%.o
	$(call link,)

$(BUILD)/tests/netd-peer: $(BUILD)/obj/tests/daemon/peer.o $(BUILD)/lib/libnetutils.a
	$(call link,)

# The probe uses the shared library, so that its exports are tested.
$(BUILD)/tests/netd-probe: $(BUILD)/obj/tests/daemon/probe.o \
		$(BUILD)/lib/libnetutils.so
	$(call link,-L$(BUILD)/lib -lnetutils -Xlinker -rpath='$$ORIGIN/../lib')

$(BUILD)/tests/netd-watch: $(BUILD)/obj/tests/daemon/watch.o $(call variant_config,test) \
		$(filter-out %/main.o,$(NETD_OBJECTS))
	$(call link,$(NETD_LIBS))

$(BUILD)/variants/permissive/trust.o: daemon/server/trust.c \
		$(call objects,daemon/server/trust.c)
	$(call say,CC) $(COMPILE) $(VARIANT_FLAGS) -c -o $@ $<

$(TEST_DAEMON): $(NETD_OBJECTS)
$(PERMISSIVE_DAEMON): $(BUILD)/variants/permissive/trust.o \
	$(filter-out %/server/trust.o,$(NETD_OBJECTS))
$(TEST_DAEMON) $(PERMISSIVE_DAEMON): $(call variant_config,test)
	$(call link,$(NETD_LIBS))

$(BUILD)/tests/daemon/later_test: $(call objects,daemon/client/protocol/wire.c) \
	$(call netd_objects,$(addprefix server/,call client outbox passed_fd))
$(BUILD)/tests/daemon/later_test: private UNIT_LIBS = -pthread

$(BUILD)/tests/daemon/netlink_test: \
	$(call netd_objects,kernel/route $(addprefix linux/,links netlink rules routes routes_read))
$(BUILD)/tests/daemon/netlink_test: private UNIT_LIBS = -lmnl \
	$(call wrap,mnl_socket_sendto mnl_socket_recvfrom)

$(BUILD)/tests/daemon/spawn_test: $(call netd_objects,linux/spawn confine/calls confine/files)
$(BUILD)/tests/daemon/spawn_test: private UNIT_LIBS = -lseccomp $(call wrap,kill)

$(BUILD)/tests/daemon/confine_test: $(call objects,daemon/confine/calls.c daemon/confine/files.c)
$(BUILD)/tests/daemon/confine_test: private UNIT_LIBS = -lseccomp

$(BUILD)/tests/daemon/trust_test: $(call netd_objects,server/trust)
$(BUILD)/tests/daemon/trust_test: private UNIT_LIBS = \
	$(call wrap,config_domains drop_ins_load)
