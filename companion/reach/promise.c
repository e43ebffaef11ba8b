#include "companion/reach/promise.h"

#include <string.h>

#include "base/context.h"
#include "companion/reach/platform.h"
#include "policy/rules/names.h"

#define F(name) FIELD_BIT(FIELD_##name)

#define READING_OPS \
	"show get count check list list-rules monitor status getdefault"
#define RULE_OPS "append insert delete replace"

struct exception {
	struct rule_file *files;
	const struct request *request;
	field_set open, assumed;
	struct strings *losses;
};

/* The first row with the request's subject, one of its fields and its operation counts. */
static const struct {
	enum subject subject;
	field_set fields; /* 0 for any */
	const char *ops; /* NULL for any */
	const char *loss;
} losses_by_subject[] = {
	{ SUBJECT_IP_XFRM, F(ADDRESS), NULL,
	  "IPsec holds for the whole device, so the caller can change or remove the protection of those addresses on any interface" },
	{ SUBJECT_IP_XFRM, 0, NULL,
	  "IPsec holds for the whole device, so the caller can block, divert or expose the traffic of any interface" },
	{ SUBJECT_IP_RULE, 0, NULL,
	  "the caller can change how the packets that this routing rule selects are routed, the platform's too" },
	{ SUBJECT_IP_ROUTE, 0, NULL,
	  "the caller can draw in or cut off any traffic that looks up that table" },
	{ SUBJECT_IP_ADDRESS, F(ADDRESS), NULL,
	  "an address brings a route to its network, which can draw in the platform's traffic" },
	{ SUBJECT_IP_LINK, 0, "set",
	  "a bridge above the interface, or a device below it, can follow the change" },
	{ SUBJECT_IP_LINK, 0, NULL,
	  "the caller can make or remove a device that the platform's own may lie on or under" },
	{ SUBJECT_IP_TUNNEL, 0, NULL,
	  "a tunnel takes in the packets for its addresses from any interface" },
	{ SUBJECT_IP_TUNTAP, 0, NULL,
	  "whoever opens the device can put any packet into the stack by it" },
	{ SUBJECT_IP_NEIGH, 0, NULL,
	  "neighbours of all interfaces share one table, which the caller can fill" },
	{ SUBJECT_TC_FILTER, F(AUTO_INDEX) | F(INDEX), NULL,
	  "actions share their indexes, so a filter of the platform's can get the caller's action" },
	{ SUBJECT_NDC_IPFWD, 0, "enable disable",
	  "forwarding is one switch for all interfaces" },
	{ SUBJECT_NDC_NETWORK, 0, NULL,
	  "the caller can change a network that the platform's apps may use" },
};

static const char *text_of(const struct exception *exception, enum field field)
{
	const struct value *value = request_get(exception->request, field);

	return value ? value->text : "";
}

static bool op_is(const struct exception *exception, const char *ops)
{
	return context_type_listed(text_of(exception, FIELD_OP), ops);
}

static bool is_in_set(const struct exception *exception,
		      const struct value *value, enum name_set set)
{
	return (exception->assumed & FIELD_BIT(value->field)) ||
	       (!value->caveat &&
		names_match(exception->files, set, value->text) == MATCH_YES);
}

static bool is_vendor_chain(const struct exception *exception, enum field field)
{
	const struct value *value = request_get(exception->request, field);

	return value && is_in_set(exception, value, SET_CHAIN);
}

static void lose(const struct exception *exception, const char *start,
		 const char *name, const char *end)
{
	strings_add_once(exception->losses, memory_join(start, name, end));
}

static bool is_tied_by(const struct exception *exception, enum field field)
{
	const struct value *value = request_get(exception->request, field);

	return value && value->caveat != caveat_negated &&
	       ((exception->assumed & FIELD_BIT(field)) ||
		platform_names_vendor_interfaces(exception->files,
						 value->text));
}

/* A stand-in must not be shown. */
static const char *name_of(const struct exception *exception,
			   const struct value *value)
{
	return exception->open & FIELD_BIT(value->field)
		       ? "what the variable names"
		       : value->text;
}

static void find_in_chain(const struct exception *exception)
{
	const struct request *request = exception->request;
	const struct value *named = request_get(request, FIELD_CHAIN);
	const char *chain = named ? name_of(exception, named) : "every chain";
	bool is_tied = is_tied_by(exception, FIELD_IN) ||
		       is_tied_by(exception, FIELD_OUT);
	bool is_hook = is_vendor_chain(exception, FIELD_JUMP) ||
		       is_vendor_chain(exception, FIELD_GOTO);
	bool has_match =
		request->present & (F(IN) | F(OUT) | F(OPTION) | F(MATCH));

	if (!op_is(exception, RULE_OPS))
		lose(exception, "the caller can make, empty or change ", chain,
		     ", through which the platform's traffic may go");
	else if (is_tied)
		lose(exception, "a rule in ", chain,
		     " can replace one of the platform's, or keep it from attaching that chain");
	else if (is_hook)
		lose(exception,
		     has_match ? "packets of the platform's interfaces in "
			       : "all traffic in ",
		     chain,
		     " can go through a vendor chain, where any vendor domain can drop or change it");
	else
		lose(exception, "the rule in ", chain,
		     " acts on the packets of the platform's interfaces too");
}

static void find_in_value(const struct exception *exception,
			  const struct value *value)
{
	const struct subject_info *info =
		subject_info(exception->request->subject);
	field_set bit = FIELD_BIT(value->field);
	bool is_iptables = exception->request->subject == SUBJECT_IPTABLES;

	if (value->field == FIELD_TARGET && !strcmp(value->text, "TEE"))
		lose(exception, "TEE",
		     " puts copies of packets onto an interface without routing",
		     "");
	else if ((value->field == FIELD_TARGET &&
		  !is_in_set(exception, value, SET_TARGET)) ||
		 (value->field == FIELD_MATCH &&
		  !is_in_set(exception, value, SET_MATCH)))
		lose(exception, "the extension ", value->text,
		     " may change something that the platform's rules share");
	else if (is_iptables && (bit & (F(JUMP) | F(GOTO))) &&
		 platform_owns_chain(value->text))
		lose(exception, "packets can enter ", value->text,
		     ", and use up any quota of the platform's there");
	else if (value->field == FIELD_MIRROR &&
		 !is_in_set(exception, value, SET_INTERFACE))
		lose(exception, "packets are put onto ",
		     name_of(exception, value), " without routing");
	else if (!is_iptables && (info->interfaces & bit) &&
		 !is_in_set(exception, value, SET_INTERFACE))
		lose(exception, "the caller can act on the traffic of ",
		     name_of(exception, value),
		     ", which is not a vendor interface");
	else if (value->field == FIELD_KEYS)
		lose(exception, "the platform's IPsec keys can be ",
		     value->text, "");
}

static void find_by_subject(const struct exception *exception)
{
	const struct request *request = exception->request;

	for (size_t i = 0;
	     i < sizeof(losses_by_subject) / sizeof(*losses_by_subject); i++) {
		field_set fields = losses_by_subject[i].fields;
		const char *ops = losses_by_subject[i].ops;

		if (losses_by_subject[i].subject == request->subject &&
		    (!fields || (fields & request->present)) &&
		    (!ops || op_is(exception, ops))) {
			lose(exception, losses_by_subject[i].loss, "", "");
			return;
		}
	}
}

void promise_find_losses(struct rule_file *files, const struct request *request,
			 field_set open, field_set assumed,
			 struct strings *losses)
{
	const struct exception exception = { files, request, open, assumed,
					     losses };

	if (op_is(&exception, READING_OPS) && !(request->present & F(KEYS))) {
		lose(&exception,
		     "nothing of the promise, but the caller can read the platform's state",
		     "", "");
		return;
	}
	if (request->subject == SUBJECT_IPTABLES &&
	    !is_vendor_chain(&exception, FIELD_CHAIN))
		find_in_chain(&exception);
	for (size_t i = 0; i < request->count; i++)
		find_in_value(&exception, &request->values[i]);
	/* A link that is not a vendor's says it all. */
	if (!op_is(&exception, READING_OPS) &&
	    (request->subject != SUBJECT_IP_LINK || !losses->count))
		find_by_subject(&exception);
	if (!losses->count)
		lose(&exception,
		     "the promise was not made for this command, which may reach the platform's traffic",
		     "", "");
}
