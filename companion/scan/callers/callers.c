#include "companion/scan/callers/callers.h"

#include <search.h>
#include <stdlib.h>
#include <string.h>

struct use {
	struct unit *user;
	enum use_kind kind;
};

struct name {
	char *text;
	struct use *uses;
	size_t count;
};

/* A walk from a unit back to the programs that use it. */
struct search {
	struct callers *callers;
	enum use_kind weakest;
	struct use *queue;
	size_t count;
};

static int by_place(const void *a, const void *b)
{
	const struct unit *left = a, *right = b;

	if (left->line != right->line)
		return left->line < right->line ? -1 : 1;
	return strcmp(left->path, right->path);
}

static int by_text(const void *a, const void *b)
{
	return strcmp(((const struct name *)a)->text,
		      ((const struct name *)b)->text);
}

static void free_unit(void *pointer)
{
	struct unit *unit = pointer;

	free(unit->path);
	free(unit->device_path);
	free(unit->label);
	free(unit->soname);
	strings_free(&unit->domains);
	free(unit);
}

struct unit *callers_add(struct callers *callers, struct unit unit)
{
	struct unit *kept = memory_check(malloc(sizeof(*kept))), **found;

	*kept = unit;
	found = memory_check(tsearch(kept, &callers->units, by_place));
	if (*found != kept)
		free_unit(kept);
	return *found;
}

struct unit *callers_find(const struct callers *callers, const char *path,
			  size_t line)
{
	struct unit key = { .path = memory_copy(path), .line = line };
	struct unit **found = tfind(&key, &callers->units, by_place);

	free(key.path);
	return found ? *found : NULL;
}

static struct name *find_name(const struct callers *callers, const char *text)
{
	struct name key = { .text = memory_copy(text) };
	struct name **found = tfind(&key, &callers->names, by_text);

	free(key.text);
	return found ? *found : NULL;
}

void callers_add_use(struct callers *callers, struct unit *user,
		     enum use_kind kind, const char *text)
{
	struct name *name = find_name(callers, text);

	if (!name) {
		name = memory_check(calloc(1, sizeof(*name)));
		name->text = memory_copy(text);
		memory_check(tsearch(name, &callers->names, by_text));
	}
	/* A unit's more certain uses are added first. */
	if (!name->count || name->uses[name->count - 1].user != user)
		*APPEND(name->uses, name->count) = (struct use){ user, kind };
}

/* /system/vendor and /vendor/odm are other ways to their partitions. */
static bool starts(const struct unit *service, const struct unit *program)
{
	const char *path = service->device_path;

	if (!strncmp(path, "/apex/", strlen("/apex/")))
		return strstr(program->path, "apex/");
	path = program->device_path ? strstr(path, program->device_path) : NULL;
	return path && !strcmp(path, program->device_path);
}

static void add_type(struct strings *domains, const char *context)
{
	char *type = domains_type_in(context);

	if (type)
		strings_add_once(domains, type);
}

/* Those that it has of itself. A service's label goes before the policy's choice. */
static struct strings own_domains(const struct callers *callers,
				  const struct unit *unit)
{
	const struct name *name = find_name(callers, basename(unit->path));
	struct strings own = { 0 };
	bool has_plain_service = false;

	if (unit->line && unit->label)
		add_type(&own, unit->label);
	for (size_t i = 0; !unit->line && name && i < name->count; i++) {
		const struct unit *service = name->uses[i].user;

		if (name->uses[i].kind != USE_STARTS || !starts(service, unit))
			continue;
		if (service->label)
			add_type(&own, service->label);
		has_plain_service |= !service->label;
	}
	if (!own.count || has_plain_service)
		domains_of(&callers->domains, unit->device_path, unit->label,
			   unit->line, &own);
	return own;
}

static void enqueue(struct search *search, struct unit *unit)
{
	if (unit->last_search == search->callers->searches)
		return;
	unit->last_search = search->callers->searches;
	APPEND(search->queue, search->count)->user = unit;
}

static void enqueue_users(struct search *search, const char *text)
{
	const struct name *name =
		text ? find_name(search->callers, text) : NULL;

	for (size_t i = 0; name && i < name->count; i++)
		if (name->uses[i].kind != USE_STARTS &&
		    name->uses[i].kind <= search->weakest)
			enqueue(search, name->uses[i].user);
}

static void search_from(struct callers *callers, struct unit *start,
			enum use_kind weakest)
{
	struct search search = { callers, weakest, NULL, 0 };

	callers->searches++;
	enqueue(&search, start);
	for (size_t i = 0; i < search.count; i++) {
		const struct unit *unit = search.queue[i].user;
		struct strings own = own_domains(callers, unit);

		strings_merge(&start->domains, &own);
		if (!own.count && !unit->line) {
			enqueue_users(&search, basename(unit->path));
			enqueue_users(&search, unit->soname);
		}
		strings_free(&own);
	}
	free(search.queue);
}

const struct strings *callers_of(struct callers *callers, struct unit *unit)
{
	if (unit->is_resolved)
		return &unit->domains;
	search_from(callers, unit, USE_NEEDS);
	unit->is_by_name = !unit->domains.count;
	if (unit->is_by_name)
		search_from(callers, unit, USE_NAMES);
	strings_sort(&unit->domains);
	unit->is_resolved = true;
	return &unit->domains;
}

static void free_name(void *name)
{
	free(((struct name *)name)->text);
	free(((struct name *)name)->uses);
	free(name);
}

void callers_free(struct callers *callers)
{
	tdestroy(callers->units, free_unit);
	tdestroy(callers->names, free_name);
	strings_free(&callers->properties);
	domains_free(&callers->domains);
}
