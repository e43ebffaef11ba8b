$(BUILD)/tests/policy/cases_test: $(call objects,tests/policy/table.c)

# What tests/policy/iptables-options.test compares: the options of the
# installed extensions, and those of the grammar's table.
TEST_PACKAGES += libxtables-dev
TEST_PROGRAMS += $(BUILD)/tests/installed-options $(BUILD)/tests/known-options

$(BUILD)/tests/installed-options: $(call objects,tests/policy/options/installed.c)
	$(call link,-rdynamic -ldl)

$(BUILD)/tests/known-options: $(call objects,tests/policy/options/known.c) \
		$(POLICY_LIBRARIES)
	$(call link)

# Loaded into iptables, so never with a sanitizer.
PLUG_IN := $(BUILD)/tests/iptables-plug-in.so
TEST_PROGRAMS += $(PLUG_IN)
$(PLUG_IN): tests/policy/options/plug_in.c
	$(call say,CC) $(CC) $(BASE_CPPFLAGS) $(WARNINGS) -O2 -fPIC -shared \
		-o $@ $< -lxtables
