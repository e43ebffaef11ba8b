# What tests/system/iptables-options.test compares: the options of the
# installed extensions, and those of the grammar's table.
TEST_PACKAGES += libxtables-dev
TEST_PROGRAMS += $(BUILD)/tests/installed-options $(BUILD)/tests/known-options

$(BUILD)/tests/installed-options: $(call objects,tests/options/installed.c)
	$(call link,-rdynamic -ldl)

$(BUILD)/tests/known-options: $(call objects,tests/options/known.c) \
		$(POLICY_LIBRARY)
	$(call link)
