# The variables and targets are described in docs/reference/building.md. Each folder
# adds its own programs, tests and packages in its module.mk.

VERSION := 1.1.0

# Other programs use these names in the environment, and must not switch them on.
$(foreach name,PERMISSIVE TRACE,\
	$(if $(filter environment,$(origin $(name))),$(eval undefine $(name))))

BUILD ?= build
include packaging/settings.mk

PREFIX ?= /usr/local
TOOLDIR ?= /usr/sbin
NDC ?=
NETD_SOCKET ?= /run/netutils/netd
RULES ?= $(sort $(wildcard rules/*.rules))
EXTRA_RULES ?=
DROPINDIR ?= /etc/netutils/rules.d
DOMAINS ?= netutils_wrapper netutils_wrapper_t
PERMISSIVE ?= no
TRACE ?= no

CFLAGS ?= -O2 -g
PKG_CONFIG ?= pkg-config
JOBS ?= $(shell nproc)

# Where PCRE2 and libselinux are, if the compiler does not look there itself.
ask_pkg_config = $(shell for module in libpcre2-8 libselinux; do \
	$(PKG_CONFIG) $1 $$module 2>/dev/null; done)
FOUND_CPPFLAGS := $(call ask_pkg_config,--cflags)
FOUND_LDFLAGS := $(call ask_pkg_config,--libs-only-L)

WARNINGS := -Wall -Wextra -Wformat=2 -Wshadow -Wvla
STRICT_WARNINGS := $(WARNINGS) -Werror -Wpedantic -Wconversion \
	-Wsign-conversion -Wcast-qual -Wwrite-strings -Wstrict-prototypes \
	-Wmissing-prototypes -Wold-style-definition -Wundef -Wnull-dereference \
	-Wimplicit-fallthrough

ifdef SANITIZE
SAFETY := -fsanitize=address,undefined -fno-sanitize-recover=all
override LINK := dynamic
else
SAFETY := -fstack-protector-strong -fstack-clash-protection \
	$(if $(findstring _FORTIFY_SOURCE,$(CPPFLAGS) $(CFLAGS)),,\
		-U_FORTIFY_SOURCE -D_FORTIFY_SOURCE=2)
endif

# On a 32-bit machine, glibc has large files and dates after 2038 only on request.
BASE_CPPFLAGS = -std=c11 -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -D_TIME_BITS=64 \
	-DVERSION='"$(VERSION)"' -I. -I$(BUILD)/gen
COMPILE = $(CC) $(BASE_CPPFLAGS) $(CPPFLAGS) $(FOUND_CPPFLAGS) $(WARNINGS) \
	$(SAFETY) -fPIE -ffunction-sections -fdata-sections $(CFLAGS) -MMD -MP
LINK_FLAGS = $(SAFETY) $(CFLAGS) -Wl,-z,relro,-z,now,-z,noexecstack \
	-Wl,--gc-sections,--as-needed $(LDFLAGS) $(FOUND_LDFLAGS)

# $(call objects,SOURCES)
objects = $(patsubst %.c,$(BUILD)/obj/%.o,$1)
# $(call have,MODULES): not empty if pkg-config knows them all.
have = $(shell $(PKG_CONFIG) --exists $1 2>/dev/null && echo yes)
# $(call quote,TEXT): one word for the shell.
quote = '$(subst ','\'',$1)'
# $(call remember,TEXT): a recipe that rewrites its target only when TEXT has
# changed, so that what depends on a variable is rebuilt with it.
remember = @mkdir -p $(@D); printf '%s\n' $(call quote,$1) | cmp -s - $@ || \
	printf '%s\n' $(call quote,$1) >$@
# $(call say,VERB): starts a recipe line; V=1 shows the command instead.
say = $(if $V,,@printf '  %-5s %s\n' $1 $@;) mkdir -p $(@D);
# $(call link,LIBRARIES): the recipe of a dynamic program.
link = $(call say,LD) $(CC) -pie $(LINK_FLAGS) -o $@ $(filter %.o %.a,$^) $1
# The recipe of a static library. `q` keeps members that have the same name.
archive = $(call say,AR) rm -f $@; $(AR) qcs $@ $^
# A sub-make that uses every processor unless the caller chose -j.
SUBMAKE_FLAGS = --no-print-directory $(if $(filter -j%,$(MAKEFLAGS)),,-j$(JOBS))

.PHONY: all clean FORCE
.DELETE_ON_ERROR:
.SECONDARY:
.SUFFIXES:
all:

BUILD_PACKAGES := gcc libc6-dev pkgconf
include base/module.mk policy/module.mk load/module.mk wrapper/module.mk
-include $(wildcard sepolicy/module.mk companion/module.mk daemon/client/module.mk \
	daemon/module.mk packaging/module.mk tests/module.mk)

$(BUILD)/flags: FORCE
	$(call remember,$(COMPILE) $(LINK_FLAGS) $(LINK_$(LINK)))

# An object that needs more flags sets OBJECT_FLAGS for itself.
$(BUILD)/obj/%.o: %.c $(BUILD)/flags
	$(call say,CC) $(COMPILE) $(OBJECT_FLAGS) -c -o $@ $<

clean:
	rm -rf $(BUILD)

-include $(shell find $(BUILD)/obj $(BUILD)/host -name '*.d' 2>/dev/null)
