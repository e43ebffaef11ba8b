/* `netutilsctl usage --plans`: each data plan, and how much of it is used. */
#include <err.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/client/ctl/chart.h"
#include "daemon/client/ctl/ctl.h"
#include "daemon/client/ctl/status.h"
#include "daemon/client/protocol/codes.h"

/* The words of a row of `plan show`. */
static const struct {
	const char *name;
	bool is_number;
} members[] = {
	{ "interface", false }, { "used_bytes", true },
	{ "cap_bytes", true },	{ "warning_bytes", true },
	{ "start_day", true },	{ "first_day", false },
	{ "last_day", false },	{ "state", false },
};

static void read_row(void *plans, int code, const char *text)
{
	char line[256], *rest = line;
	json_object *plan;

	if (code != REPLY_ROW)
		return;
	snprintf(line, sizeof(line), "%s", text);
	plan = json_object_new_object();
	for (size_t i = 0; i < sizeof(members) / sizeof(*members); i++) {
		const char *word = rest ? strsep(&rest, " ") : "";
		json_object *value;

		if (members[i].is_number)
			value = json_object_new_uint64(
				strtoull(word, NULL, 10));
		else
			value = json_object_new_string(word);
		json_object_object_add(plan, members[i].name, value);
	}
	json_object_array_add(plans, plan);
}

static void print_table(json_object *plans)
{
	struct chart chart = chart_for_output();
	int used = printf("%-15s %9s %9s  %-7s %s", "INTERFACE", "USED", "CAP",
			  "STATE", "CYCLE ENDS");
	json_object *plan;

	putchar('\n');
	for (size_t i = 0; (plan = json_object_array_get_idx(plans, i)); i++) {
		uint64_t bytes =
			json_object_get_uint64(member(plan, "used_bytes"));
		uint64_t cap =
			json_object_get_uint64(member(plan, "cap_bytes"));

		printf("%-15s", text_of(plan, "interface"));
		report_print_bytes(bytes, stdout);
		report_print_bytes(cap, stdout);
		printf("  %-7s %s", text_of(plan, "state"),
		       text_of(plan, "last_day"));
		chart_end_line(&chart, used, cap, bytes < cap ? cap - bytes : 0,
			       cap);
	}
}

enum ctl_status ctl_show_plans(bool json)
{
	json_object *plans = json_object_new_array();
	enum ctl_status status;

	if (!plans) {
		warnx("out of memory");
		return CTL_FAILED;
	}
	status = ctl_query(NETUTILS_CONTROL, (const char *[]){ "plan", "show" },
			   2, read_row, plans);
	if (status == CTL_OK && json)
		puts(json_object_to_json_string_ext(plans,
						    JSON_C_TO_STRING_PLAIN));
	else if (status == CTL_OK)
		print_table(plans);
	json_object_put(plans);
	return status;
}
