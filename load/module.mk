# embed-rules runs on the build machine, so it has a compiler of its own.
HOSTCC ?= cc
HOSTCFLAGS ?= -O1
HOSTLDFLAGS ?=

EMBED_RULES := $(BUILD)/host/embed-rules
EMBED_SOURCES := load/embed.c load/read.c base/encoding.c base/text.c \
	policy/subject.c \
	$(addprefix policy/xtables/,matches.c table.c targets.c) \
	$(addprefix policy/rules/,extension.c lexer.c parse.c pattern.c)

# What a program links to judge commands as the wrapper does. It adds
# $(POLICY_LIBS) and, unless it has settings of its own, $(CONFIG_OBJECT).
RULE_OBJECTS := $(call objects,load/drop_ins.c load/read.c) \
	$(BUILD)/obj/builtin_rules.o $(POLICY_LIBRARIES)
CONFIG_OBJECT := $(call objects,load/config.c)

# $(call define_string,NAME): the variable NAME as the macro CONFIG_NAME.
define_string = -DCONFIG_$1=$(call quote,"$(subst ",\",$(subst \,\\,$($1)))")
CONFIG_FLAGS = $(foreach name,TOOLDIR NDC NETD_SOCKET DROPINDIR DOMAINS,\
	$(call define_string,$(name)))

$(CONFIG_OBJECT): private OBJECT_FLAGS = $(CONFIG_FLAGS)
$(CONFIG_OBJECT): $(BUILD)/config

$(BUILD)/config: FORCE
	$(call remember,$(CONFIG_FLAGS))

# $(call mode_flag,NAME). A slip must not build a wrapper that is not the one meant.
mode_flag = $(if $(filter-out yes no,$($1))$(word 2,$($1)),\
	$(error $1 is yes or no, not '$($1)'),\
	$(if $(filter yes,$($1)),-DCONFIG_$1=1))
MODE_FLAGS := $(strip $(call mode_flag,PERMISSIVE) $(call mode_flag,TRACE))
MODE_OBJECTS := $(call objects,wrapper/run.c daemon/server/trust.c)

$(MODE_OBJECTS): private OBJECT_FLAGS += $(MODE_FLAGS)
$(MODE_OBJECTS): $(BUILD)/modes

$(BUILD)/modes: FORCE
	$(call remember,$(MODE_FLAGS))

$(BUILD)/rule-files: FORCE
	$(call remember,$(RULES) $(EXTRA_RULES))

$(BUILD)/host/flags: FORCE
	$(call remember,$(HOSTCC) $(HOSTCFLAGS) $(HOSTLDFLAGS))

$(BUILD)/host/%.o: %.c $(BUILD)/host/flags
	$(call say,HOST) $(HOSTCC) $(BASE_CPPFLAGS) $(HOSTCFLAGS) -MMD -MP \
		-c -o $@ $<

$(EMBED_RULES): $(EMBED_SOURCES:%.c=$(BUILD)/host/%.o)
	$(call say,HOST) $(HOSTCC) $(HOSTLDFLAGS) -o $@ $^ $(POLICY_LIBS)

$(BUILD)/gen/builtin_rules.c: $(EMBED_RULES) $(wildcard $(RULES) $(EXTRA_RULES)) \
		$(BUILD)/rule-files
	$(call say,RULES) $(EMBED_RULES) $(RULES) $(EXTRA_RULES) >$@

$(BUILD)/obj/builtin_rules.o: $(BUILD)/gen/builtin_rules.c $(BUILD)/flags
	$(call say,CC) $(COMPILE) -c -o $@ $<
