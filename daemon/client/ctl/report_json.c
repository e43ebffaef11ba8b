/* A report as JSON. Each row is made and printed alone, so a long report takes no more memory. */
#include <string.h>

#include <json-c/json.h>

#include "daemon/client/ctl/report.h"
#include "daemon/client/ctl/words.h"

static const char *const figure_names[FIGURE_COUNT] = {
	[RX_BYTES] = "rx_bytes",
	[RX_PACKETS] = "rx_packets",
	[TX_BYTES] = "tx_bytes",
	[TX_PACKETS] = "tx_packets",
};

static bool put(struct json_object *object, const char *name,
		struct json_object *value)
{
	if (value && !json_object_object_add(object, name, value))
		return true;
	json_object_put(value);
	return false;
}

static bool put_word(struct json_object *object, const char *name,
		     uint32_t word)
{
	return put(object, name, json_object_new_string(word_at(word)));
}

static bool put_address(struct json_object *object, const char *name,
			uint32_t word)
{
	return strcmp(word_at(word), "-")
		       ? put_word(object, name, word)
		       : !json_object_object_add(object, name, NULL);
}

static bool put_key(struct json_object *object, const struct report_key *key,
		    enum report_kind kind)
{
	if (kind == REPORT_OF_APPS)
		return put(object, "uid", json_object_new_int64(key->uid)) &&
		       put_word(object, "interface", key->interface) &&
		       put(object, "tag", json_object_new_int64(key->tag)) &&
		       put(object, "set",
			   json_object_new_string(key->is_foreground
							  ? "foreground"
							  : "background"));
	if (kind == REPORT_OF_CLIENTS &&
	    (!put_address(object, "hardware_address", key->hardware_address) ||
	     !put_address(object, "address", key->address)))
		return false;
	return put_word(object, "interface", key->interface);
}

static bool print_row(struct report *report, const struct report_row *row,
		      FILE *to)
{
	struct json_object *object = json_object_new_object();
	bool whole = object && put_key(object, &row->key, report->kind);
	const char *text = NULL;

	for (int i = 0; whole && i < FIGURE_COUNT; i++)
		whole = put(object, figure_names[i],
			    json_object_new_uint64(row->figures[i]));
	if (whole &&
	    (!report->by_period || put_word(object, "period", row->key.period)))
		text = json_object_to_json_string_ext(object,
						      JSON_C_TO_STRING_PLAIN);
	if (text)
		fprintf(to, "%c%s", report->printed++ ? ',' : '[', text);
	json_object_put(object);
	return text != NULL;
}

static bool print_rows(struct report *report, FILE *to)
{
	report_sort(report);
	for_each_item(const struct report_row, row, &report->rows)
		if (!print_row(report, row, to))
			return false;
	return true;
}

bool report_print_items(struct report *report, FILE *to)
{
	bool whole = print_rows(report, to);

	report->rows.count = 0;
	return whole;
}

bool report_print_json(struct report *report, FILE *to)
{
	if (!print_rows(report, to))
		return false;
	fputs(report->printed ? "]\n" : "[]\n", to);
	return true;
}
