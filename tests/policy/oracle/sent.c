#include "tests/policy/oracle/sent.h"

#include <arpa/inet.h>
#include <linux/rtnetlink.h>
#include <stdio.h>
#include <string.h>

#include "tests/policy/oracle/kernel.h"

struct sent sent;

void sent_reset(void)
{
	sent_start(SUBJECT_COUNT, "", 0);
	sent.looked_up = NULL;
	sent.has_dumped_ipsec = false;
}

void sent_note_lookup(const char *name)
{
	sent.looked_up = name;
}

void sent_start(enum subject subject, const char *ops, field_set shown)
{
	sent.subject = subject;
	sent.ops = ops;
	sent.shown = shown;
	sent.count = 0;
}

const char *sent_ops(const struct nlmsghdr *message)
{
	switch (message->nlmsg_type % 4) {
	case RTM_NEWLINK % 4:
		if (!(message->nlmsg_flags & NLM_F_CREATE))
			return " change set link test ";
		return message->nlmsg_flags & NLM_F_REPLACE
			       ? " replace "
			       : " add append prepend replace ";
	case RTM_DELLINK % 4:
		return " delete ";
	default:
		return message->nlmsg_flags & NLM_F_ROOT ? " show flush "
							 : " get ";
	}
}

void sent_add(enum field field, const char *text)
{
	struct fact *fact = &sent.facts[sent.count];

	if (sent.count == SENT_MAX_FACTS)
		return;
	sent.count++;
	fact->field = field;
	*stpncpy(fact->text, text, sizeof(fact->text) - 1) = '\0';
}

void sent_add_number(enum field field, uint32_t number)
{
	char text[16];

	snprintf(text, sizeof(text), "%u", number);
	sent_add(field, text);
}

void sent_add_interface(enum field field, uint32_t index)
{
	if (index)
		sent_add(field, kernel_interface(index));
}

void sent_add_string_of(enum field field, const struct nlattr *attribute)
{
	char text[sizeof(sent.facts->text)];

	if (!attribute)
		return;
	snprintf(text, sizeof(text), "%.*s",
		 mnl_attr_get_payload_len(attribute),
		 mnl_attr_get_str(attribute));
	sent_add(field, text);
}

void sent_add_number_of(enum field field, const struct nlattr *attribute)
{
	if (attribute)
		sent_add_number(field, mnl_attr_get_u32(attribute));
}

void sent_add_interface_of(enum field field, const struct nlattr *attribute)
{
	if (attribute)
		sent_add_interface(field, mnl_attr_get_u32(attribute));
}

void sent_add_network(enum field field, int family, const void *address,
		      unsigned int length)
{
	char shown[INET6_ADDRSTRLEN], text[sizeof(sent.facts->text)];
	unsigned char bytes[16] = { 0 };

	if (!length)
		return;
	memcpy(bytes, address, (length + 7) / 8);
	if (length % 8)
		bytes[length / 8] &= (unsigned char)(0xff00 >> length % 8);
	if (!inet_ntop(family, bytes, shown, sizeof(shown)))
		*shown = '\0';
	snprintf(text, sizeof(text), "%s/%u", shown, length % 256);
	sent_add(field, text);
}

static const struct nlattr *find(const void *start, const char *end,
				 uint16_t type)
{
	const struct nlattr *found = NULL;

	for (const struct nlattr *each = start;
	     mnl_attr_ok(each, (int)(end - (const char *)each));
	     each = mnl_attr_next(each))
		if (mnl_attr_get_type(each) == type)
			found = each;
	return found;
}

const struct nlattr *sent_attribute(const struct nlmsghdr *message,
				    size_t header, uint16_t type)
{
	return find(mnl_nlmsg_get_payload_offset(message, header),
		    mnl_nlmsg_get_payload_tail(message), type);
}

const struct nlattr *sent_nested(const struct nlattr *nest, uint16_t type)
{
	return nest ? find(mnl_attr_get_payload(nest),
			   (const char *)nest + nest->nla_len, type)
		    : NULL;
}
