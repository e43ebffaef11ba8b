$(BUILD)/tests/client/library_test: $(BUILD)/lib/libnetutils.a

$(BUILD)/tests/client/report_test: $(call objects,client/ctl/report.c)
$(BUILD)/tests/client/report_test: private UNIT_LIBS = -ljson-c
