#include "netd/routing/forwarding.h"

#include "netd/kernel/sysctl.h"
#include "netd/model/state.h"

#define FAMILIES 2

static const struct {
	const char *name;
	struct fact was_off;
} forwarding[FAMILIES] = {
	{ "ipv4/ip_forward",
	  { .kind = FACT_FORWARDING_WAS_OFF, .name = "ipv4" } },
	{ "ipv6/conf/all/forwarding",
	  { .kind = FACT_FORWARDING_WAS_OFF, .name = "ipv6" } },
};

int forwarding_note_host(void)
{
	for (size_t i = 0; i < FAMILIES; i++) {
		bool on = false;
		int error = sysctl_get_switch(forwarding[i].name, &on);

		if (error)
			return error;
		if (!on)
			state_add(&forwarding[i].was_off);
	}
	return 0;
}

int forwarding_sync(void)
{
	bool wanted = facts_count(state_of_kind(FACT_REQUESTER)) > 0;

	for (size_t i = 0; i < FAMILIES; i++) {
		int error = 0;

		if (wanted || state_has(&forwarding[i].was_off))
			error = sysctl_set_switch(forwarding[i].name, wanted);
		if (error)
			return error;
		if (!wanted)
			state_remove(&forwarding[i].was_off);
	}
	return 0;
}
