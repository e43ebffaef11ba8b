/* Rule files. An input is one, which is then added to the built-in rules. */
#include "load/config.h"
#include "policy/verdict.h"
#include "tests/fuzz/rig/call.h"
#include "tests/fuzz/rig/target.h"

#include <string.h>

enum standing {
	BUILT_IN, /* the built-in rules allow it */
	OPEN, /* a rule could */
	NEVER
};

static const struct probe {
	enum standing standing;
	const char *call;
} probes[] = {
	{ BUILT_IN, "iptables -w -A INPUT -i oem0 -p tcp --dport 5 -j oem_x" },
	{ BUILT_IN, "ip addr add 192.0.2.1/24 dev rmnet_data0" },
	{ BUILT_IN, "ip rule add prio 25000 fwmark 7 lookup 1030" },
	{ BUILT_IN, "tc qdisc add dev ccmni0 root handle 1: htb" },
	{ BUILT_IN, "ndc network interface add oem1 wwan0" },
	{ OPEN,
	  "ip6tables -w -I FORWARD ! -i modem0 -m mark --mark 1 -j DROP" },
	{ OPEN, "ip link set modem0 name wlan0 mtu 1400" },
	{ OPEN, "ip route add default via 192.0.2.9 dev modem0 table 1030" },
	{ OPEN, "tc filter del dev modem0 parent 1: prio 1" },
	{ OPEN, "ndc interface getcfg modem0" },
	{ OPEN,
	  "iptables -w -A oem_x -m acme --acme-id 1 -j ACME --acme-fast" },
	{ NEVER, "iptables -w -A oem_x -m acme --acme-id -M/vendor/bin/x" },
	{ NEVER,
	  "iptables -w -A oem_x -j ACME --acme-id 1 --mod /vendor/bin/x" },
	{ NEVER, "iptables -w -A oem_x -M /vendor/bin/x" },
	{ NEVER, "ip -netns other link set oem0 up" },
};

struct errors {
	size_t size; /* of the file */
	size_t count;
	struct rule_error last;
};

static struct verdict verdict;

static void note(void *context, const char *path,
		 const struct rule_error *error)
{
	struct errors *errors = context;
	size_t length = strnlen(error->message, sizeof(error->message));

	REQUIRE(strcmp(path, "input") == 0);
	REQUIRE(length > 0 && length < sizeof(error->message));
	REQUIRE(is_printable(error->message, length));
	REQUIRE(error->place.line <= errors->size + 1);
	REQUIRE(error->place.column <= errors->size + 1);
	REQUIRE(!error->place.line == !error->place.column);
	REQUIRE(!errors->count || error->place.line > errors->last.place.line);
	errors->count++;
	errors->last = *error;
}

static struct rule_file *parse(const char *bytes, size_t size,
			       struct errors *errors)
{
	struct rule_file *file;

	*errors = (struct errors){ .size = size };
	file = rule_file_parse("input", bytes, size, note, errors);
	REQUIRE(!file == (errors->count > 0));
	return file;
}

/* ASCII with LF reads the same as Windows saves it: in UTF-16, with CRLF. */
static void check_resaved(const uint8_t *data, size_t size,
			  const struct rule_file *file,
			  const struct errors *errors)
{
	struct rule_file *again;
	struct errors others;
	size_t length = 0;
	char *wide;

	for (size_t i = 0; i < size; i++)
		if (!data[i] || data[i] == '\r' || data[i] >= 0x80)
			return;
	wide = calloc(size + 1, 4);
	REQUIRE(wide);
	wide[length++] = '\xff';
	wide[length++] = '\xfe';
	for (size_t i = 0; i < size; i++, length += 2) {
		if (data[i] == '\n') {
			wide[length] = '\r';
			length += 2;
		}
		wide[length] = (char)data[i];
	}
	again = parse(wide, length, &others);
	REQUIRE(others.count == errors->count);
	REQUIRE(others.last.place.line == errors->last.place.line &&
		others.last.place.column == errors->last.place.column);
	REQUIRE(strcmp(others.last.message, errors->last.message) == 0);
	REQUIRE(!file || (again->rule_count == file->rule_count &&
			  again->extension_count == file->extension_count &&
			  again->name_count == file->name_count));
	rule_file_free(again);
	free(wide);
}

/* Only these lines take away, which is why a drop-in may not have them. */
static bool reserves(const struct rule_file *file)
{
	for (size_t i = 0; i < file->name_count; i++)
		if (name_set_reserves(file->names[i].set))
			return true;
	return false;
}

static bool allows(struct rule_file *files, const struct command *command,
		   const char *caller)
{
	return verdict_decide(&verdict, files, command, caller) ==
	       OUTCOME_ALLOWED;
}

static void check_probe(const struct probe *probe, struct rule_file *file)
{
	struct words words = { 0 };
	struct command command;
	bool alone, allowed;

	words_split(&words, probe->call, strlen(probe->call));
	REQUIRE(words_command(&words, &command));
	alone = allows(file, &command, NULL);
	REQUIRE(!alone || allows(file, &command, CALL_CALLER));
	file->next = builtin_rules;
	allowed = allows(file, &command, CALL_CALLER);
	file->next = NULL;
	REQUIRE(probe->standing != NEVER || (!alone && !allowed));
	if (!reserves(file)) {
		REQUIRE(probe->standing != BUILT_IN || allowed);
		/* The wrapper has the file last, where we had it first. */
		REQUIRE(call_wrapper(&words, &(struct scene){ .drop_in = file })
				.allowed == allowed);
	}
	words_free(&words);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct errors errors;
	struct rule_file *file = parse((const char *)data, size, &errors);

	check_resaved(data, size, file, &errors);
	if (file &&
	    file->rule_count + file->name_count + file->extension_count > 0)
		for (size_t i = 0; i < sizeof(probes) / sizeof(*probes); i++)
			check_probe(&probes[i], file);
	rule_file_free(file);
	return 0;
}
