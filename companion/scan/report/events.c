#include "companion/scan/report/events.h"

#include <stdlib.h>

#include "companion/json.h"
#include "companion/memory.h"
#include "companion/terminal.h"

static const struct {
	const char *words, *json;
	enum style style;
} kinds[] = {
	[EVENT_DENIAL] = { "denied", "denial", STYLE_BAD },
	[EVENT_TOOL_FAILURE] = { "tool failed", "tool-failure", STYLE_DOUBT },
	[EVENT_PLATFORM_JUMP] = { "platform jump", "platform-jump", STYLE_BAD },
};

static struct repeat *count(struct events *events,
			    const struct scanned_file *file,
			    const struct event *event)
{
	const char *details[] = { event->command, event->output };
	struct buffer text = { 0 };
	struct repeat *repeat;

	events->denials += event->kind == EVENT_DENIAL;
	events->tool_failures += event->kind == EVENT_TOOL_FAILURE;
	events->platform_jumps += event->kind == EVENT_PLATFORM_JUMP;
	buffer_add(&text, event->message);
	for (size_t i = 0; i < sizeof(details) / sizeof(*details); i++) {
		if (details[i]) {
			buffer_add(&text, ": ");
			buffer_add(&text, details[i]);
		}
	}
	repeat = repeats_add(&events->repeats, text.bytes, file->number);
	free(text.bytes);
	return repeat;
}

void events_print(struct events *events, const struct scanned_file *file,
		  const struct event *event)
{
	const struct repeat *repeat = count(events, file, event);

	if (repeat && repeat->count > 1)
		return;
	place_print(file, event->line, event->offset);
	terminal_say(kinds[event->kind].style, kinds[event->kind].words);
	fputs(": ", stdout);
	terminal_print(stdout, event->message);
	putchar('\n');
	place_print_detail("command: ", event->command);
	place_print_detail("it said: ", event->output);
	place_print_detail("use instead: ", event->use_instead);
	place_print_detail("policy line: ", event->policy);
	place_print_detail("rule line: ", event->rule);
	place_print_detail("", event->advice);
}

struct json_object *events_record(const struct scanned_file *file,
				  const struct event *event)
{
	struct json_object *record = json_record();

	json_set(record, "kind", json_text(kinds[event->kind].json));
	json_set(record, "file", json_text(file->path));
	json_set(record, "line", json_number(event->line));
	json_set(record, "message", json_text(event->message));
	json_set(record, "tool", json_text(event->tool));
	json_set(record, "domain", json_text(event->domain));
	json_set(record, "direct", json_flag(event->is_direct));
	json_set(record, "harmless", json_flag(event->is_harmless));
	json_set(record, "use_instead", json_text(event->use_instead));
	json_set(record, "policy", json_text(event->policy));
	json_set(record, "advice", json_text(event->advice));
	json_set(record, "command", json_text(event->command));
	json_set(record, "output", json_text(event->output));
	json_set(record, "rule", json_text(event->rule));
	return record;
}

void events_keep(struct events *events, const struct scanned_file *file,
		 const struct event *event, bool accepted)
{
	struct repeat *repeat = count(events, file, event);

	if (!repeat)
		events->left_out++;
	if (!repeat || repeat->data)
		return;
	repeat->data = events_record(file, event);
	json_set(repeat->data, "accepted", json_flag(accepted));
}

void events_json(struct events *events)
{
	json_begin_list("events");
	for (size_t i = 0; i < events->repeats.count; i++) {
		struct repeat *repeat = events->repeats.items[i];

		json_set(repeat->data, "count", json_number(repeat->count));
		json_item(repeat->data);
		repeat->data = NULL;
	}
	json_end_list();
	json_member("events_left_out", json_number(events->left_out));
}

void events_print_repeats(const struct events *events)
{
	for (size_t i = 0; i < events->repeats.count; i++) {
		const struct repeat *repeat = events->repeats.items[i];

		if (repeat->count < 2)
			continue;
		printf("%zu times: ", repeat->count);
		terminal_print(stdout, repeat->text);
		putchar('\n');
	}
}

void events_free(struct events *events)
{
	for (size_t i = 0; i < events->repeats.count; i++)
		json_object_put(events->repeats.items[i]->data);
	repeats_free(&events->repeats);
}
