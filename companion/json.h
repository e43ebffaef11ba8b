/*
 * The --json output: one object, written member by member, so that a list of
 * any length takes constant memory. Whatever is passed in is taken over.
 */
#ifndef COMPANION_JSON_H
#define COMPANION_JSON_H

#include <json-c/json_object.h>
#include <stdbool.h>
#include <stdint.h>

#include "companion/memory.h"

/* Raised when a member changes its meaning or goes away. */
#define JSON_FORMAT 1

/* Values. NULL is JSON's null. */
struct json_object *json_record(void);
struct json_object *json_list(void);
struct json_object *json_number(uint64_t number);
struct json_object *json_flag(bool flag);
/* Holds what terminal_print() would print, so any bytes give valid UTF-8. */
struct json_object *json_text(const char *text);
struct json_object *json_texts(const struct strings *texts);

void json_set(struct json_object *record, const char *name,
	      struct json_object *value);
void json_push(struct json_object *list, struct json_object *value);

/* The document on standard output. It starts with its "format". */
void json_begin(void);
void json_member(const char *name, struct json_object *value);
/* Writes each member of a record. */
void json_members(struct json_object *record);
void json_begin_list(const char *name);
void json_item(struct json_object *value);
void json_end_list(void);
void json_end(void);

#endif
