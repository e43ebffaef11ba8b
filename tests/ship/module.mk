# The project as it is shipped. Each tests/ship/NAME.test is `make test-NAME`.
SHIP_CHECKS := $(patsubst tests/ship/%.test,test-%,\
	$(sort $(wildcard tests/ship/*.test)))
SLOW_CHECKS += $(SHIP_CHECKS)
TEST_PACKAGES += android-liblog-dev checkpolicy clang gcc-aarch64-linux-gnu \
	gcc-arm-linux-gnueabihf git libc6-dev-arm64-cross \
	libc6-dev-armhf-cross lld m4 procps qemu-user $(DEB_PACKAGES)

$(BUILD)/lint/tests/ship/client.c.%: LINT_FLAGS += -Idaemon/client/lib

SYSROOT_PACKAGES := libpcre2-dev libpcre2-8-0 libcmocka-dev libcmocka0

.PHONY: $(SHIP_CHECKS)
$(SHIP_CHECKS): test-%:
	@echo '# tests/ship/$*.test'
	@BUILD=$(abspath $(BUILD)) JOBS=$(JOBS) tests/sandbox tests/ship/$*.test

test-android: test-android-policy
test-compilers: $(BUILD)/sysroots/arm64 $(BUILD)/sysroots/armhf

# Outside the sandbox, which has no network. Without one, the test skips.
$(BUILD)/sysroots/%:
	$(call say,APT) packaging/sysroot $* $@ $(SYSROOT_PACKAGES) || [ $$? = 75 ]

$(BUILD)/tests/pattern-origins: $(call objects,tests/ship/pattern_origins.c) \
		$(BUILD)/obj/builtin_rules.o $(POLICY_LIBRARIES)
	$(call link,$(POLICY_LIBS))
