/*
 * libsepol's shared library computes access but cannot list rules, so this
 * uses the structures of the static one, as checkpolicy and setools do.
 */
#include "companion/conform/sepol.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <sepol/debug.h>
#include <sepol/policydb/policydb.h>

#include "companion/memory.h"
#include "companion/terminal.h"

struct sepolicy {
	policydb_t db;
};

static const char *read_database(policydb_t *db, FILE *stream)
{
	policy_file_t file;

	policy_file_init(&file);
	file.type = PF_USE_STDIO;
	file.fp = stream;
	sepol_debug(0);
	if (policydb_read(db, &file, 0) != 0)
		return "not a compiled SELinux policy, or too new for this libsepol";
	if (db->policy_type != POLICY_KERN)
		return "a policy module; give the kernel policy that holds it";
	if (db->policyvers < POLICYDB_VERSION_BOUNDARY)
		return "a policy older than version 24 has no attribute names";
	return NULL;
}

struct sepolicy *sepolicy_read(const char *path)
{
	struct sepolicy *policy = memory_check(malloc(sizeof(*policy)));
	const char *error;
	FILE *stream;

	if (policydb_init(&policy->db) != 0)
		memory_check(NULL);
	stream = fopen(path, "re");
	error = stream ? read_database(&policy->db, stream) : strerror(errno);
	if (stream)
		fclose(stream);
	if (!error)
		return policy;
	terminal_error(path, error);
	sepolicy_free(policy);
	return NULL;
}

void sepolicy_free(struct sepolicy *policy)
{
	policydb_destroy(&policy->db);
	free(policy);
}

static uint32_t value_of(hashtab_t table, const char *name)
{
	const symtab_datum_t *datum = hashtab_search(table, name);

	return datum ? datum->value : 0;
}

static const char *name_of(const struct hashtab_val *table, uint32_t value)
{
	for (size_t slot = 0; slot < table->size; slot++)
		for (hashtab_ptr_t node = table->htable[slot]; node;
		     node = node->next)
			if (((symtab_datum_t *)node->datum)->value == value)
				return node->key;
	return NULL;
}

uint32_t sepolicy_type(const struct sepolicy *policy, const char *name)
{
	return value_of(policy->db.p_types.table, name);
}

uint32_t sepolicy_class(const struct sepolicy *policy, const char *name)
{
	return value_of(policy->db.p_classes.table, name);
}

const char *sepolicy_type_name(const struct sepolicy *policy, uint32_t type)
{
	const char *name = policy->db.p_type_val_to_name[type - 1];

	return name ? name : "(unnamed)";
}

uint32_t sepolicy_permission(const struct sepolicy *policy, uint32_t class,
			     const char *name)
{
	const class_datum_t *datum;
	uint32_t value;

	if (!class)
		return 0;
	datum = policy->db.class_val_to_struct[class - 1];
	value = value_of(datum->permissions.table, name);
	if (!value && datum->comdatum)
		value = value_of(datum->comdatum->permissions.table, name);
	return value >= 1 && value <= 32 ? 1U << (value - 1) : 0;
}

bool sepolicy_is_in(const struct sepolicy *policy, uint32_t type, uint32_t set)
{
	return set &&
	       ebitmap_get_bit(&policy->db.type_attr_map[type - 1], set - 1);
}

uint32_t sepolicy_next_type(const struct sepolicy *policy, uint32_t after,
			    uint32_t set)
{
	const policydb_t *db = &policy->db;

	for (uint32_t type = after + 1; type <= db->p_types.nprim; type++) {
		const type_datum_t *datum = db->type_val_to_struct[type - 1];

		if (datum && datum->flavor != TYPE_ATTRIB &&
		    (!set || sepolicy_is_in(policy, type, set)))
			return type;
	}
	return 0;
}

bool sepolicy_is_permissive(const struct sepolicy *policy, uint32_t type)
{
	return ebitmap_get_bit(&policy->db.permissive_map, type);
}

void sepolicy_each_allow(const struct sepolicy *policy, uint32_t class,
			 uint32_t permissions, allow_rule_fn *visit,
			 void *context)
{
	const avtab_t *tables[] = { &policy->db.te_avtab,
				    &policy->db.te_cond_avtab };

	for (size_t i = 0; i < 2; i++)
		for (uint32_t slot = 0; slot < tables[i]->nslot; slot++)
			for (avtab_ptr_t node = tables[i]->htable[slot]; node;
			     node = node->next) {
				struct allow_rule rule = {
					node->key.source_type,
					node->key.target_type,
					node->key.target_class,
					node->datum.data & permissions, i == 1
				};

				if (node->key.specified & AVTAB_ALLOWED &&
				    rule.class == class && rule.permissions)
					visit(context, &rule);
			}
}

static void add_permissions(struct text *text, const class_datum_t *class,
			    uint32_t permissions)
{
	for (uint32_t value = 1; value <= 32; value++) {
		const char *name = name_of(class->permissions.table, value);

		if (!name && class->comdatum)
			name = name_of(class->comdatum->permissions.table,
				       value);
		if (name && permissions & 1U << (value - 1)) {
			text_add(text, " ");
			text_add_printable(text, name);
		}
	}
}

void sepolicy_add_rule(struct text *text, const struct sepolicy *policy,
		       const struct allow_rule *rule)
{
	const policydb_t *db = &policy->db;

	text_add(text, "allow ");
	text_add_printable(text, sepolicy_type_name(policy, rule->source));
	text_add(text, " ");
	text_add_printable(text, sepolicy_type_name(policy, rule->target));
	text_add(text, ":");
	text_add_printable(text, db->p_class_val_to_name[rule->class - 1]);
	text_add(text, " {");
	add_permissions(text, db->class_val_to_struct[rule->class - 1],
			rule->permissions);
	text_add(text, rule->conditional ? " }; (under a boolean)" : " };");
}

/* The data of the rules in force for a key, or-ed together. */
static uint32_t look_up(const struct sepolicy *policy, uint32_t source,
			uint32_t target, uint32_t class, uint16_t kind)
{
	avtab_key_t key = { (uint16_t)source, (uint16_t)target,
			    (uint16_t) class, kind };
	avtab_t always = policy->db.te_avtab;
	avtab_t conditional = policy->db.te_cond_avtab;
	const avtab_datum_t *datum = avtab_search(&always, &key);
	uint32_t data = datum ? datum->data : 0;

	for (avtab_ptr_t node = avtab_search_node(&conditional, &key); node;
	     node = avtab_search_node_next(node, kind))
		if (node->key.specified & AVTAB_ENABLED)
			data |= node->datum.data;
	return data;
}

bool sepolicy_allows(const struct sepolicy *policy, uint32_t source,
		     uint32_t target, const char *class, const char *permission)
{
	const ebitmap_t *sources = &policy->db.type_attr_map[source - 1];
	const ebitmap_t *targets = &policy->db.type_attr_map[target - 1];
	uint32_t value = sepolicy_class(policy, class), granted = 0;
	ebitmap_node_t *source_node, *target_node;
	unsigned int i, j;

	ebitmap_for_each_positive_bit(sources, source_node, i)
	{
		ebitmap_for_each_positive_bit(targets, target_node, j)
		{
			granted |= look_up(policy, i + 1, j + 1, value,
					   AVTAB_ALLOWED);
		}
	}
	return granted & sepolicy_permission(policy, value, permission);
}

uint32_t sepolicy_domain_after_exec(const struct sepolicy *policy,
				    uint32_t domain, uint32_t executable)
{
	uint32_t next =
		look_up(policy, domain, executable,
			sepolicy_class(policy, "process"), AVTAB_TRANSITION);

	return next ? next : domain;
}
