# GUEST says where the daemon's tests run: in an emulated guest, in one under KVM,
# or, with `none`, on this machine's own kernel.
GUEST ?= emulated
ifneq ($(filter-out emulated kvm none,$(GUEST))$(words $(GUEST)),1)
$(error GUEST is emulated, kvm or none, not '$(GUEST)')
endif

# The kernel of the daemon's tests, and the folder into which the kernels are unpacked.
KERNEL := 6.12
KERNELS := $(abspath $(BUILD))/kernels
KERNEL_PACKAGE_6.1 := linux-image-amd64
KERNEL_PACKAGE_6.12 := linux-image-6.12-amd64
GUEST_SETTINGS = $(call assign,GUEST KERNELS)

# A guest borrows this machine's programs, and the kernels are for x86-64.
ifeq ($(shell uname -m),x86_64)
GUEST_PACKAGES := busybox-static cpio kmod qemu-system-x86 xz-utils
# $(call kernels,VERSIONS): the targets that fetch them.
kernels = $(1:%=$(KERNELS)/%)
endif
TEST_PACKAGES += $(GUEST_PACKAGES)

$(KERNELS)/6.1 $(KERNELS)/6.12: $(KERNELS)/%: tests/guest/fetch-kernel
	@tests/guest/fetch-kernel $@ $* $(KERNEL_PACKAGE_$*)
