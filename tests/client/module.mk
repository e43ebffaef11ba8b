$(BUILD)/tests/client/library_test: $(BUILD)/lib/libnetutils.a

$(BUILD)/tests/client/report_test: $(call objects,client/ctl/report.c)
$(BUILD)/tests/client/report_test: private UNIT_LIBS = -ljson-c

$(BUILD)/tests/client/commands_test: $(call objects,client/protocol/commands.c \
	client/protocol/usage.c client/ctl/explain.c client/ctl/syntax.c)
