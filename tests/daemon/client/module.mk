$(BUILD)/tests/daemon/client/library_test: $(BUILD)/lib/libnetutils.a

$(BUILD)/tests/daemon/client/report_test: $(call objects,$(addprefix daemon/client/ctl/,report.c report_json.c words.c))
$(BUILD)/tests/daemon/client/report_test: private UNIT_LIBS = -ljson-c

$(BUILD)/tests/daemon/client/commands_test: $(call objects,daemon/client/protocol/commands.c \
	daemon/client/protocol/usage.c daemon/client/ctl/explain.c daemon/client/ctl/syntax.c)
