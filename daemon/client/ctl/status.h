/* The daemon's status as a JSON tree, which netutilsctl(8) describes. */
#ifndef DAEMON_CLIENT_CTL_STATUS_H
#define DAEMON_CLIENT_CTL_STATUS_H

#include <json-c/json.h>

/* Each of these gives NULL for what is not there. */

static inline json_object *member(json_object *object, const char *key)
{
	return json_object_object_get(object, key);
}

static inline const char *text_of(json_object *object, const char *key)
{
	return json_object_get_string(member(object, key));
}

static inline json_object *item(json_object *object, const char *key,
				size_t index)
{
	json_object *list = member(object, key);

	return list ? json_object_array_get_idx(list, index) : NULL;
}

void status_print(json_object *status);

#endif
