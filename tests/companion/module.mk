# The companion with the test variant's settings, so it reads /run/rules.d.
TEST_CLI := $(BUILD)/variants/test/netutils-policy
TEST_PROGRAMS += $(TEST_CLI)
TEST_PACKAGES += android-liblog-dev android-sdk-libsparse-utils attr binutils bsdutils e2fsprogs \
	erofs-utils jq libcap2-bin secilc time zip

$(TEST_CLI): $(call variant_config,test) $(CLI_OBJECTS) $(RULE_OBJECTS)
	$(link_cli)

$(BUILD)/tests/companion/terminal_test: $(call objects,companion/terminal.c companion/memory.c)
$(BUILD)/tests/companion/examples_test: $(call objects,companion/reach/examples.c companion/memory.c)
$(BUILD)/tests/companion/meanings_test: $(call objects,companion/fields/meanings.c)
$(BUILD)/tests/companion/lines_test: \
	$(call objects,companion/lines.c companion/zip.c companion/image/format.c \
		companion/terminal.c companion/memory.c)
$(BUILD)/tests/companion/lines_test: private UNIT_LIBS = -larchive

# Debian keeps Android's libraries and headers in folders of their own.
ANDROID_LIBDIR = /usr/lib/$(shell $(CC) -print-multiarch)/android
TEST_PROGRAMS += $(BUILD)/tests/logcat
$(call objects,tests/companion/logcat.c): private BASE_CPPFLAGS += -isystem /usr/include/android
$(BUILD)/lint/tests/companion/logcat.c.%: LINT_FLAGS += -isystem /usr/include/android
$(BUILD)/tests/logcat: $(call objects,tests/companion/logcat.c)
	$(call link,-L$(ANDROID_LIBDIR) -Xlinker -rpath=$(ANDROID_LIBDIR) -llog)

COMPANION_SOURCES := $(filter-out companion/main.c companion/conform/%,$(CLI_SOURCES)) \
	$(CLI_RULE_SOURCES) tests/fuzz/rig/companion.c
$(foreach name,scan binary source bug_report,\
	$(eval FUZZ_SOURCES_$(name) := $(COMPANION_SOURCES))\
	$(eval FUZZ_LIBS_$(name) := -ljson-c -larchive -lelf -lext2fs -lcom_err -lseccomp \
		-lselinux -lip4tc -lip6tc))
