# The wrapper of tests/wrapper/faults.test. PCRE2 and libselinux are static in
# every build of it, and libc in a static one, so that --wrap reaches them.
TEST_PROGRAMS += $(call variant,faults)

$(call variant_config,faults): override NDC = /run/tools/ndc
$(call variant_config,faults): override DOMAINS = netutils_wrapper
$(call variant,faults): $(call objects,tests/wrapper/scarcity.c)
$(call variant,faults): private WRAPPER_LIBS := \
	$(call wrap,wrapper_run process_exec malloc calloc realloc strdup \
		asprintf __asprintf_chk open open64 opendir readdir64 read write \
		memfd_create fstat64 lseek64 dup2 mmap64) \
	-Wl,--push-state,-Bstatic $(WRAPPER_LIBS) -Wl,--pop-state

# The wrapper's unit tests, which play a system that this machine is not.
$(BUILD)/tests/wrapper/domain_test: $(call objects,wrapper/domain.c)
$(BUILD)/tests/wrapper/domain_test: private UNIT_LIBS := -lselinux \
	$(call wrap,getcon_raw getprevcon_raw statfs64)

$(BUILD)/tests/wrapper/netd_client_test: \
	$(call objects,wrapper/netd_client.c wrapper/process.c)
$(BUILD)/tests/wrapper/netd_client_test: private UNIT_LIBS := \
	$(call wrap,socket setsockopt connect poll clock_gettime)

$(BUILD)/tests/wrapper/process_test: $(call objects,wrapper/process.c)
$(BUILD)/tests/wrapper/process_test: private UNIT_LIBS := \
	$(call wrap,syscall opendir readdir64 open64)
