# `make test-selinux` boots a guest that enforces the shipped module in a small
# test policy. `make test-refpolicy` installs the module beside Debian's policy,
# and with BOOT=1 boots that too.
VM := $(BUILD)/vm
VM_PACKAGES := busybox-static cpio dnsmasq-base iproute2 iptables kmod libaudit1 \
	libsemanage2 libxtables-dev qemu-system-x86 secilc tayga
# tests/companion/conform/*.test break images with the last two.
TEST_PACKAGES += $(VM_PACKAGES) attr libcap2-bin
SLOW_CHECKS += test-selinux test-refpolicy

GUEST_PARTS := $(call variant,selinux) $(VM)/probe $(VM)/kernel \
	netd $(BUILD)/bin/netutils-policy $(BUILD)/tests/netd-probe

$(call variant_config,selinux): override TOOLDIR = /usr/sbin
$(call variant_config,selinux): override DROPINDIR = /etc/netutils/rules.d
$(call variant_config,selinux): override DOMAINS = netutils_wrapper_t

$(VM)/probe: $(call objects,tests/sepolicy/probe.c)
	$(call link,-lselinux)

$(VM)/kernel:
	@tests/guest/unpack-packages $@ linux-image-cloud-amd64/

$(VM)/refpolicy:
	@tests/guest/unpack-packages $@ selinux-policy-default policycoreutils \
		selinux-utils

$(VM)/policy: tests/sepolicy/base.cil sepolicy/linux/netutils_wrapper.cil \
		sepolicy/linux/netutilsd.cil tests/sepolicy/callers.cil
	$(call say,CIL) secilc -o $@ -f $(VM)/file_contexts $^

# $(call prepare_vm,TARGETS)
prepare_vm = scripts/need-packages $(BUILD_PACKAGES) $(VM_PACKAGES) && \
	$(MAKE) $(SUBMAKE_FLAGS) $(if $V,,-s) $1

.PHONY: test-selinux test-refpolicy
test-refpolicy:
	+@$(call prepare_vm,$(VM)/refpolicy cli $(if $(BOOT),$(GUEST_PARTS)))
	@BUILD=$(abspath $(BUILD)) LIBDIR=$(LIBDIR) tests/sandbox tests/sepolicy/refpolicy \
		$(if $(BOOT),--boot)

ifneq ($(shell uname -m),x86_64)
test-selinux:
	@echo "ok - $@ # SKIP the guest borrows this machine's tools, and is x86-64"
else ifdef SANITIZE
# A sanitizer's run time needs access that the policy is right to deny.
test-selinux:
	@$(MAKE) --no-print-directory BUILD=$(BUILD)/plain SANITIZE= $@
else
test-selinux:
	+@$(call prepare_vm,$(GUEST_PARTS) $(VM)/policy)
	@BUILD=$(abspath $(BUILD)) LIBDIR=$(LIBDIR) \
		tests/sepolicy/boot $(VM)/policy $(VM)/file_contexts
endif
