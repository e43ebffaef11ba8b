BASE_LIBRARY := $(BUILD)/obj/libbase.a

$(BASE_LIBRARY): $(call objects,$(sort $(wildcard base/*.c)))
	$(archive)
