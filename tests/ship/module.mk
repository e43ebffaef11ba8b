# The project as it is shipped. Each tests/ship/NAME.test is `make test-NAME`.
SHIP_SCRIPTS := $(sort $(wildcard tests/ship/*.test))
SHIP_CHECKS := $(SHIP_SCRIPTS:tests/ship/%.test=test-%)
SYSROOTS := $(BUILD)/sysroots/arm64 $(BUILD)/sysroots/armhf
RELEASE_JOBS += $(SHIP_SCRIPTS:%=sandbox:$(BUILD):%)
RELEASE_PARTS += $(SYSROOTS)
RELEASE_PACKAGES += checkpolicy clang gcc-aarch64-linux-gnu gcc-arm-linux-gnueabihf \
	git libc6-dev-arm64-cross libc6-dev-armhf-cross libgtest-dev lld m4 mksh qemu-user \
	toybox $(DEB_PACKAGES)

$(BUILD)/lint/tests/ship/client.c.%: LINT_FLAGS += -Idaemon/client/lib

SYSROOT_PACKAGES := libpcre2-dev libpcre2-8-0 libcmocka-dev libcmocka0
# The daemon is built for the 32-bit machine only.
$(BUILD)/sysroots/armhf: SYSROOT_PACKAGES += $(NETD_PACKAGES) libbpf-dev libsqlite3-dev \
	libbpf1 libcurl4 libelf1 libip4tc2 libip6tc2 libjson-c5 libmnl0 libnftnl11 libseccomp2 \
	libsqlite3-0 zlib1g

.PHONY: $(SHIP_CHECKS)
$(SHIP_CHECKS): test-%:
	@$(call run_tests,$(addprefix sandbox:$(BUILD):,$(filter tests/ship/$*%,$(SHIP_SCRIPTS))))

test-compilers: $(SYSROOTS)
test-deb: $(call kernels,$(KERNEL)) $(MANAGERS)

# It takes the project's history, and builds a release from there, so it runs only on request.
FROM ?= e61ccb8
.PHONY: test-upgrade
test-upgrade:
	@scripts/need-packages $(BUILD_PACKAGES) $(TEST_PACKAGES) $(RELEASE_PACKAGES)
	+@$(call make_as_shipped,$(call kernels,$(KERNEL)) test-programs)
	@$(MAKE) --no-print-directory deb
	@tests/ship/build-release $(call quote,$(FROM)) $(BUILD)/released
	@$(call run_tests,sandbox:$(BUILD):tests/ship/upgrade)

# Outside the sandbox, which has no network. Without one, the test skips.
$(BUILD)/sysroots/%: tests/ship/module.mk
	$(call say,APT) rm -rf $@; packaging/sysroot $* $@ $(SYSROOT_PACKAGES) || [ $$? = 75 ]

$(BUILD)/tests/pattern-origins: $(call objects,tests/ship/pattern_origins.c) \
		$(BUILD)/obj/builtin_rules.o $(POLICY_LIBRARIES)
	$(call link,$(POLICY_LIBS))
