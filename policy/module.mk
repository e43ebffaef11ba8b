POLICY_SOURCES := $(sort $(wildcard policy/*.c))
POLICY_LIBRARY := $(BUILD)/obj/libpolicy.a
POLICY_LIBS := -lpcre2-8
BUILD_PACKAGES += libpcre2-dev

$(POLICY_LIBRARY): $(call objects,$(POLICY_SOURCES))
	$(call say,AR) rm -f $@; $(AR) rcs $@ $^
