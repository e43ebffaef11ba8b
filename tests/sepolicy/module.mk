# `make test-selinux` boots a guest that enforces the shipped modules in a small
# test policy. `make test-refpolicy` installs them beside Debian's policy, and
# with BOOT=1 boots that too.
SEPOLICY := $(BUILD)/sepolicy
SELINUX_PACKAGES := $(GUEST_PACKAGES) dnsmasq-base iproute2 iptables libxtables-dev \
	secilc tayga
REFPOLICY_PACKAGES := libaudit1 libsemanage2
TEST_PACKAGES += $(SELINUX_PACKAGES)
RELEASE_PACKAGES += $(REFPOLICY_PACKAGES)

# These are never sanitized: the run time needs access that the policy is right to deny.
SELINUX_PARTS := $(call kernels,6.1) $(call variant,selinux) $(SEPOLICY)/probe \
	$(SEPOLICY)/policy netd cli $(BUILD)/tests/netd-probe
SELINUX_JOB := here:$(BUILD):tests/sepolicy/enforcing.test
REFPOLICY_JOB := sandbox:$(BUILD):tests/sepolicy/refpolicy.test
RELEASE_PARTS += $(SEPOLICY)/refpolicy $(if $(BOOT),$(SELINUX_PARTS))
RELEASE_JOBS += $(REFPOLICY_JOB)

$(call variant_config,selinux): override TOOLDIR = /usr/sbin
$(call variant_config,selinux): override DROPINDIR = /etc/netutils/rules.d
$(call variant_config,selinux): override DOMAINS = netutils_wrapper_t

$(SEPOLICY)/probe: $(call objects,tests/sepolicy/probe.c)
	$(call link,-lselinux)

$(SEPOLICY)/refpolicy:
	@tests/guest/unpack-packages $@ selinux-policy-default policycoreutils \
		selinux-utils

$(SEPOLICY)/policy: tests/sepolicy/base.cil sepolicy/linux/netutils_wrapper.cil \
		sepolicy/linux/netutilsd.cil tests/sepolicy/callers.cil
	$(call say,CIL) secilc -o $@ -f $(SEPOLICY)/file_contexts $^

.PHONY: test-selinux test-refpolicy
test-selinux:
	@scripts/need-packages $(BUILD_PACKAGES) $(SELINUX_PACKAGES)
	+@$(call make_as_shipped,$(SELINUX_PARTS))
	@$(call run_tests,$(SELINUX_JOB))

test-refpolicy:
	@scripts/need-packages $(BUILD_PACKAGES) $(SELINUX_PACKAGES) $(REFPOLICY_PACKAGES)
	+@$(call make_as_shipped,$(SEPOLICY)/refpolicy cli $(if $(BOOT),$(SELINUX_PARTS)))
	@$(call run_tests,$(REFPOLICY_JOB))
