BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share
MANDIR ?= $(DATADIR)/man
UNITDIR ?= $(PREFIX)/lib/systemd/system
DEB_PACKAGES := build-essential debhelper fakeroot lintian

# $(call assign,NAMES): those variables, as assignments for the shell.
assign = $(foreach name,$1,$(name)=$(call quote,$($(name))))

$(BUILD_GOALS): $(SAVE_SETTINGS)
$(BUILD)/settings/%: FORCE
	$(if $(filter $*,$(GIVEN)),$(call remember,$($*)),@rm -f $@)

# These run `make all` for their own ends.
test test-release bench demo: export KEEP_SETTINGS := yes

PARTS := wrapper cli netd
BUILT_PARTS := wrapper $(if $(call have,$(CLI_MODULES)),cli) \
	$(if $(call have,$(NETD_MODULES)),netd)
PLACE = $(call assign,BUILD DESTDIR $(FOLDER_SETTINGS) DROPINDIR NETD_SOCKET \
	VERSION WRAPPER WRAPPER_LINKS LIBNETUTILS_SONAME) packaging/place
# $(call say_settings,VERB,SETTINGS)
say_settings = printf '%s\n' $(call quote,$1 with $(or $(strip \
	$(call assign,$(filter $2,$(GIVEN)))),the default settings))

.PHONY: install $(PARTS:%=install-%) uninstall deb
install: all
	@$(PLACE) install $(BUILT_PARTS)
	@$(call say_settings,Installed $(strip $(BUILT_PARTS)),$(SETTINGS))

$(PARTS:%=install-%): install-%: %
	@$(PLACE) install $*
	@$(call say_settings,Installed $*,$(SETTINGS))

uninstall:
	@$(PLACE) uninstall $(PARTS)

deb:
	@scripts/need-packages $(BUILD_PACKAGES) $(DEB_PACKAGES)
	@packaging/build-debs $(BUILD)/deb $(VERSION) $(JOBS) \
		$(call assign,$(filter $(PRODUCT_SETTINGS),$(GIVEN)))
	@$(call say_settings,Made $(BUILD)/deb/*.deb,$(PRODUCT_SETTINGS))
