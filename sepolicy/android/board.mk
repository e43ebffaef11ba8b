# Include this at the end of a device's BoardConfig.mk. See docs/guides/android.md.
#
# system/ adds the type of a batch's sealed copy, and vendor/ adds the macros. Either
# works without the other. To use the macros in system_ext or product policy, add
# vendor/ to that partition's private folders too.
#
# The first release had you copy two files named netutils_wrapper.te over the platform's.
# They remove rules that later Android releases grant, and they declare the same type as
# system/, so the two do not compile together. To undo the copy:
#
# 1. In system/sepolicy, restore public/netutils_wrapper.te, private/netutils_wrapper.te
#    and private/file_contexts, and any copies under prebuilts/api/.
#    `git log -- '*netutils_wrapper.te'` finds your change.
# 2. Include this file. Your uses of netutils_wrapper_client stay as they are.
# 3. The old files let the wrapper read and append to all vendor data. Add
#    netutils_wrapper_file for each type that a client hands to it. A missing one shows
#    as a denial with the source netutils_wrapper.
# 4. The old files also hid the denials for descriptors that a caller leaks. Those are
#    harmless, and a dontaudit rule of yours hides them again.
netutils_wrapper_sepolicy := $(patsubst %/board.mk,%,$(lastword $(MAKEFILE_LIST)))

BOARD_VENDOR_SEPOLICY_DIRS += $(netutils_wrapper_sepolicy)/vendor

# Android 12 renamed the variable. The API levels of 10 and 11 are 29 and 30.
ifneq ($(filter 29 30,$(PLATFORM_SDK_VERSION)),)
BOARD_PLAT_PRIVATE_SEPOLICY_DIR += $(netutils_wrapper_sepolicy)/system
else
SYSTEM_EXT_PRIVATE_SEPOLICY_DIRS += $(netutils_wrapper_sepolicy)/system
endif
