#include "daemon/routing/borrow.h"

#include <errno.h>
#include <string.h>

#include "daemon/kernel/sysctl.h"
#include "daemon/model/commit.h"

static struct fact note_of(const char *name, const char *interface)
{
	struct fact note = { .kind = FACT_SETTING_WAS };

	fact_set_interface(note.interface, interface);
	strncpy(note.name, name, sizeof(note.name) - 1);
	return note;
}

const struct fact *borrowed(const char *name, const char *interface)
{
	struct fact key = note_of(name, interface);
	const struct fact *found = state_from(&key);

	if (found && !strcmp(found->interface, interface) &&
	    !strcmp(found->name, name))
		return found;
	return NULL;
}

void borrow_note(const char *name, const char *interface, int value)
{
	const struct fact *old = borrowed(name, interface);
	struct fact note = note_of(name, interface);

	note.value = (uint32_t)value;
	if (old && old->value != note.value)
		state_remove(old);
	state_add(&note);
}

static int unless_gone(int error)
{
	return error == -ENOENT ? 0 : error;
}

int borrow(const char *name, const char *interface, int value)
{
	int old = 0, error = sysctl_get(name, interface, &old);

	if (error || old == value)
		return unless_gone(error);
	borrow_note(name, interface, old);
	model_store_notes();
	return unless_gone(sysctl_set(name, interface, value));
}

int give_back(const char *name, const char *interface)
{
	const struct fact *note = borrowed(name, interface);
	int error;

	if (!note)
		return 0;
	error = unless_gone(sysctl_set(name, interface, (int)note->value));
	if (!error)
		state_remove(note);
	return error;
}

/* From the end, as a removal moves only what follows it. */
int give_back_each(const char *name, bool (*keeps)(const char *interface))
{
	struct facts notes = state_of_kind(FACT_SETTING_WAS);
	int error = 0;

	for (size_t i = facts_count(notes); !error && i-- > 0;) {
		struct fact note = notes.begin[i];

		if (!strcmp(note.name, name) &&
		    !(keeps && keeps(note.interface)))
			error = give_back(name, note.interface);
	}
	return error;
}
