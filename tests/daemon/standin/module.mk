# The whole daemon, with the stand-in of this folder in the place of daemon/linux/.
STANDIN_SOURCES := $(filter-out %_test.c,$(wildcard tests/daemon/standin/*.c)) daemon/features.c \
	$(filter-out $(addprefix daemon/server/,log.c server.c trust.c),\
		$(call daemon_sources,client/protocol kernel server facts config model model/host model/accounts \
			reconciler core announce routing uplinks resolver sharing translation marking traffic usage usage/history))
STANDIN_LIBS := -lsqlite3 -pthread
STANDIN_TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/daemon/standin/*_test.c)) \
	$(addprefix $(BUILD)/tests/daemon/,closure_test plan_test)

# Under the sanitizers they take only a few steps, so `make test` also runs each as it is shipped.
RANDOM_TESTS := $(addprefix $(BUILD)/tests/daemon/standin/,random_test years_test)

$(STANDIN_TESTS): $(call objects,$(STANDIN_SOURCES))
$(STANDIN_TESTS): private UNIT_LIBS = $(STANDIN_LIBS)

FUZZ_SOURCES_netd_request := $(STANDIN_SOURCES) daemon/client/ctl/explain.c daemon/client/ctl/syntax.c
FUZZ_LIBS_netd_request := $(STANDIN_LIBS)
