/* The SELinux domains of the wrapper and of its caller. */
#ifndef WRAPPER_DOMAIN_H
#define WRAPPER_DOMAIN_H

#include "base/text.h"

struct domain {
	enum {
		DOMAIN_OFF, /* no SELinux, or no policy loaded */
		DOMAIN_KNOWN,
		DOMAIN_UNREADABLE
	} state;
	int error; /* why it is unreadable */
	char type[128]; /* letters, digits, `_`, `.` and `-` */
};

void domain_current(struct domain *domain);

/* The domain before the last exec, which is the caller's. */
void domain_previous(struct domain *domain);

/* The type, or NULL unless it is known. */
const char *domain_type(const struct domain *domain);

/* `accepted` has types with spaces between. If it has none, any will do. */
bool domain_accepted(const struct domain *domain, const char *accepted);

/* Says why `self` was not accepted, and which rule the policy lacks. */
void domain_add_reason(struct text *text, const struct domain *self,
		       const struct domain *caller, const char *accepted);

#endif
