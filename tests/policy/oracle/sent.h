/* What the tool asked of the kernel, in the terms of a request. It uses no grammar. */
#ifndef ORACLE_SENT_H
#define ORACLE_SENT_H

#include <libmnl/libmnl.h>

#include "policy/subject.h"

#define SENT_MAX_FACTS 64

struct fact {
	enum field field;
	char text[56];
};

extern struct sent {
	enum subject subject; /* SUBJECT_COUNT if there was no request */
	const char *
		ops; /* each `op` that sends such a message, with a blank on both sides */
	field_set
		shown; /* the fields that such a message shows, by a fact or by none */
	const char *
		looked_up; /* the last interface that the tool asked for, or NULL */
	bool has_dumped_ipsec;
	size_t count;
	struct fact facts[SENT_MAX_FACTS];
} sent;

void sent_reset(void);
void sent_note_lookup(const char *name);

/* This returns false for a message that is not tc's. */
bool sent_read_tc(const struct nlmsghdr *message);
void sent_read_ip(const struct nlmsghdr *message);
void sent_read_xfrm(const struct nlmsghdr *message);
void sent_read_tunnel(unsigned long request, const char *device,
		      const void *parameters);
void sent_read_tuntap(const char *device);

/* The rest is for those readers. Where there is no such attribute, they add nothing. */
#define F(name) FIELD_BIT(FIELD_##name)

void sent_start(enum subject subject, const char *ops, field_set shown);

/* The operations of a message of rtnetlink, whose types come in fours. */
const char *sent_ops(const struct nlmsghdr *message);

void sent_add(enum field field, const char *text);
void sent_add_number(enum field field, uint32_t number);
void sent_add_interface(enum field field, uint32_t index); /* nothing for 0 */
void sent_add_string_of(enum field field, const struct nlattr *attribute);
void sent_add_number_of(enum field field, const struct nlattr *attribute);
void sent_add_interface_of(enum field field, const struct nlattr *attribute);
void sent_add_network(enum field field, int family, const void *address,
		      unsigned int length);

/* The last attribute of that type, as the kernel takes it, or NULL. */
const struct nlattr *sent_attribute(const struct nlmsghdr *message,
				    size_t header, uint16_t type);
const struct nlattr *sent_nested(const struct nlattr *nest, uint16_t type);

#endif
