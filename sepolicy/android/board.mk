# Include this at the end of a device's BoardConfig.mk. See docs/guides/android.md.
netutils_wrapper_sepolicy := $(patsubst %/board.mk,%,$(lastword $(MAKEFILE_LIST)))

BOARD_VENDOR_SEPOLICY_DIRS += $(netutils_wrapper_sepolicy)/vendor

# Android 12 renamed the variable. The API levels of 10 and 11 are 29 and 30.
ifneq ($(filter 29 30,$(PLATFORM_SDK_VERSION)),)
BOARD_PLAT_PRIVATE_SEPOLICY_DIR += $(netutils_wrapper_sepolicy)/system
else
SYSTEM_EXT_PRIVATE_SEPOLICY_DIRS += $(netutils_wrapper_sepolicy)/system
endif
