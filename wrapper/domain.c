/*
 * Only the contexts in /proc/self/attr are used. Android's policy denies
 * security_getenforce(), and is_selinux_enabled() says no on an enforcing
 * kernel without /etc/selinux/config.
 *
 * They are read without libselinux, which probes the system at every start.
 */
#include "wrapper/domain.h"

#include "base/context.h"
#include "wrapper/process.h"

#include <errno.h>
#include <linux/magic.h>
#include <string.h>
#include <sys/vfs.h>

/* A level with many categories can be longer, but it follows the type. */
#define CONTEXT_BYTES 512

static void parse(struct domain *domain, const char *context)
{
	size_t length;
	const char *type = context_type(context, &length);
	bool is_cut = strlen(context) == CONTEXT_BYTES - 1;
	/* AppArmor's long labels are paths. */
	bool may_go_on = type ? !type[length] : !strchr(context, '/');

	if ((is_cut && may_go_on) || (type && length >= sizeof(domain->type))) {
		domain->state = DOMAIN_UNREADABLE;
		domain->error = ENAMETOOLONG;
		return;
	}
	if (!type)
		return;
	domain->state = DOMAIN_KNOWN;
	memcpy(domain->type, type, length);
	domain->type[length] = '\0';
}

/* EINVAL: no security module answers. ENOENT: none is built in, or no /proc. */
static bool means_off(int error)
{
	struct statfs mounted;

	if (error == ENOENT)
		return statfs("/sys/fs/selinux", &mounted) != 0 ||
		       (uint32_t)mounted.f_type != SELINUX_MAGIC;
	return error == EINVAL || error == EOPNOTSUPP;
}

static void look_up(struct domain *domain, const char *path)
{
	char context[CONTEXT_BYTES];

	domain->state = DOMAIN_OFF;
	domain->error = process_read(path, context, sizeof(context));
	if (!domain->error)
		parse(domain, context);
	else if (!means_off(domain->error))
		domain->state = DOMAIN_UNREADABLE;
}

void domain_current(struct domain *domain)
{
	look_up(domain, "/proc/self/attr/current");
}

void domain_previous(struct domain *domain)
{
	look_up(domain, "/proc/self/attr/prev");
}

const char *domain_type(const struct domain *domain)
{
	return domain->state == DOMAIN_KNOWN ? domain->type : NULL;
}

bool domain_accepted(const struct domain *domain, const char *accepted)
{
	if (!accepted[strspn(accepted, " ")] || domain->state == DOMAIN_OFF)
		return true;
	return domain->state == DOMAIN_KNOWN &&
	       context_type_listed(domain->type, accepted);
}

void domain_add_reason(struct text *text, const struct domain *self,
		       const struct domain *caller, const char *accepted)
{
	if (self->state == DOMAIN_UNREADABLE) {
		text_add(
			text,
			"cannot tell the wrapper's SELinux domain from /proc/self/attr/current: ");
		text_add(text, strerror(self->error));
		return;
	}
	text_add(text, "the wrapper runs in the SELinux domain ");
	text_add(text, self->type);
	text_add(text, ", not its own (");
	text_add_printable(text, accepted);
	text_add(
		text,
		"); label it netutils_wrapper_exec, and add the transition domain_auto_trans(");
	text_add(text, domain_type(caller) ? caller->type : self->type);
	text_add(
		text,
		", netutils_wrapper_exec, netutils_wrapper) or the macro netutils_wrapper_client");
}
