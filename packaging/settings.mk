# `make TOOLDIR=/opt/tools && sudo make install` must not rebuild the wrapper
# for /usr/sbin. So a build notes the variables that it was given, a file each,
# and the targets that ship it take them up, unless they are given others.
# This is read before any default is set.
PRODUCT_SETTINGS := TOOLDIR NDC NETD_SOCKET RULES EXTRA_RULES DROPINDIR \
	DOMAINS LINK LAYOUT TRAFFIC PERMISSIVE TRACE
TOOL_SETTINGS := CC AR PKG_CONFIG CPPFLAGS CFLAGS LDFLAGS SANITIZE HOSTCC \
	HOSTCFLAGS HOSTLDFLAGS BPF_CC BPF_TARGET
FOLDER_SETTINGS := PREFIX BINDIR LIBDIR INCLUDEDIR DATADIR MANDIR UNITDIR
SETTINGS := $(PRODUCT_SETTINGS) $(TOOL_SETTINGS) $(FOLDER_SETTINGS)
BUILD_GOALS := all wrapper cli netd

is_given = $(filter-out undefined default,$(origin $1))
recall = $(if $(wildcard $(BUILD)/settings/$1),\
	$(eval $1 := $$(shell cat $(BUILD)/settings/$1)))

ifneq ($(filter $(BUILD_GOALS),$(or $(MAKECMDGOALS),all)),)
ifndef KEEP_SETTINGS
SAVE_SETTINGS := $(SETTINGS:%=$(BUILD)/settings/%)
endif
else ifneq ($(filter install install-% uninstall deb,$(MAKECMDGOALS)),)
$(foreach name,$(SETTINGS),$(if $(call is_given,$(name)),,$(call recall,$(name))))
endif

GIVEN := $(foreach name,$(SETTINGS),$(if $(call is_given,$(name)),$(name)))
