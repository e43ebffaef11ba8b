POLICY_SOURCES := $(sort $(wildcard policy/*.c policy/*/*.c))
# In the order in which a program links them.
POLICY_LIBRARIES := $(BUILD)/obj/libpolicy.a $(BASE_LIBRARY)
POLICY_LIBS := -lpcre2-8
BUILD_PACKAGES += libpcre2-dev

$(BUILD)/obj/libpolicy.a: $(call objects,$(POLICY_SOURCES))
	$(archive)
