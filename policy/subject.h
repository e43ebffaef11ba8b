/*
 * What rules can speak of: the kinds of request and the fields of each.
 * companion/fields/meanings.c tells users what every field holds.
 */
#ifndef POLICY_SUBJECT_H
#define POLICY_SUBJECT_H

#include <stdbool.h>
#include <stdint.h>

enum subject {
	SUBJECT_IPTABLES,
	SUBJECT_IP_ADDRESS,
	SUBJECT_IP_LINK,
	SUBJECT_IP_NEIGH,
	SUBJECT_IP_ROUTE,
	SUBJECT_IP_RULE,
	SUBJECT_IP_TUNNEL,
	SUBJECT_IP_TUNTAP,
	SUBJECT_IP_XFRM,
	SUBJECT_TC_QDISC,
	SUBJECT_TC_CLASS,
	SUBJECT_TC_FILTER,
	SUBJECT_TC_CHAIN,
	SUBJECT_NDC_NETWORK,
	SUBJECT_NDC_IPFWD,
	SUBJECT_NDC_OTHER,
	SUBJECT_COUNT
};

enum field {
	FIELD_NONE, /* in a grammar's table: rules do not see this word */
	FIELD_OP,
	FIELD_ACTION,
	FIELD_ADDRESS,
	FIELD_ARGUMENTS,
	FIELD_AUTO_INDEX,
	FIELD_BLOCK,
	FIELD_CALLER,
	FIELD_CAN,
	FIELD_CHAIN,
	FIELD_DESTINATION,
	FIELD_DEV,
	FIELD_DIRECTION,
	FIELD_ENCAP,
	FIELD_ENCAP_DEV,
	FIELD_ENCAP_TABLE,
	FIELD_FAMILY,
	FIELD_FROM,
	FIELD_FWMARK,
	FIELD_GATEWAY,
	FIELD_GOTO,
	FIELD_GROUP,
	FIELD_HANDLE,
	FIELD_IIF,
	FIELD_IN,
	FIELD_INDEV,
	FIELD_INDEX,
	FIELD_JUMP,
	FIELD_KEYS,
	FIELD_KIND,
	FIELD_LABEL,
	FIELD_LINK,
	FIELD_MASTER,
	FIELD_MATCH,
	FIELD_MIRROR,
	FIELD_MTU,
	FIELD_NAME,
	FIELD_NET_ID,
	FIELD_NETWORK,
	FIELD_NEW_NAME,
	FIELD_NHID,
	FIELD_NOT,
	FIELD_OBJECT,
	FIELD_OIF,
	FIELD_OPTION,
	FIELD_OUT,
	FIELD_PARENT,
	FIELD_PERMISSION,
	FIELD_POSITION,
	FIELD_PRIORITY,
	FIELD_SETTING,
	FIELD_SPI,
	FIELD_TABLE,
	FIELD_TARGET,
	FIELD_TO,
	FIELD_TYPE,
	FIELD_UID,
	FIELD_VRF,
	FIELD_WAIT,
	FIELD_COUNT
};

typedef uint64_t field_set;
#define FIELD_BIT(field) ((field_set)1 << (field))

/* The tables hold no pointers, which a static PIE would relocate at start. */
struct subject_info {
	char name[12];
	char ops[168]; /* every value of `op`, with `|` between */
	field_set key; /* every rule must name these */
	field_set guarded; /* only a rule that names one allows it */
	field_set plain; /* a rule that does not name one allows any value */
	field_set interfaces; /* those of the above that hold interface names */
	field_set chains; /* and chain names */
};

const struct subject_info *subject_info(enum subject subject);
bool subject_find(const char *name, enum subject *subject);
bool subject_has(enum subject subject, enum field field);

const char *field_name(enum field field);
bool field_find(const char *name, enum field *field);

#endif
