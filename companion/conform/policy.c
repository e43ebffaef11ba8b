/*
 * A rule that breaks the boundary counts whatever the state of its boolean,
 * which can change on the device.
 */
#include "companion/conform/policy.h"

#include <stddef.h>

#include "companion/conform/sepol.h"
#include "companion/terminal.h"

#define PART "policy"

struct survey {
	struct sepolicy *policy;
	struct conformance *report;
	const struct conform_names *names;
	uint32_t domain, executable;
};

typedef bool type_test(const struct survey *survey, uint32_t type);

/* The allow rules that must not be there. */
struct ban {
	struct survey *survey;
	type_test *source, *target;
	const char *deed; /* what such a rule lets its source do */
	bool has_exemptions;
};

/* Android's names, then those of the reference policy and our module. */
static const char *domain_names[] = { "netutils_wrapper", "netutils_wrapper_t",
				      NULL };
static const char *executable_names[] = { "netutils_wrapper_exec",
					  "netutils_wrapper_exec_t", NULL };
static const char *tool_names[] = { "system_file", "netutils_tool_type",
				    "ifconfig_exec_t", "iptables_exec_t",
				    NULL };

/* On Android, the boundary binds every domain but these. */
static const char *exempt_names[] = { "coredomain", "appdomain",
				      "vendor_executes_system_violators",
				      "vendor_init", NULL };

static uint32_t first_known(const struct survey *survey, const char **names)
{
	uint32_t type = 0;

	while (*names && !type)
		type = sepolicy_type(survey->policy, *names++);
	return type;
}

static const char *name_of(const struct survey *survey, uint32_t type)
{
	return sepolicy_type_name(survey->policy, type);
}

static bool is_in(const struct survey *survey, uint32_t type, const char *name)
{
	return sepolicy_is_in(survey->policy, type,
			      sepolicy_type(survey->policy, name));
}

static bool is_in_any(const struct survey *survey, uint32_t type,
		      const char **names)
{
	for (; *names; names++)
		if (is_in(survey, type, *names))
			return true;
	return false;
}

static bool is_any(const struct survey *survey, uint32_t type)
{
	(void)survey;
	(void)type;
	return true;
}

static bool is_wrapper(const struct survey *survey, uint32_t type)
{
	return type == survey->domain;
}

static bool is_executable(const struct survey *survey, uint32_t type)
{
	return type == survey->executable;
}

static bool is_other_file(const struct survey *survey, uint32_t type)
{
	return type != survey->executable;
}

static bool is_tool(const struct survey *survey, uint32_t type)
{
	return is_in_any(survey, type, tool_names) ||
	       is_in_any(survey, type, survey->names->tools);
}

static bool is_vendor(const struct survey *survey, uint32_t type)
{
	if (is_wrapper(survey, type))
		return false;
	if (is_in(survey, type, "netutils_vendor_domain") ||
	    is_in_any(survey, type, survey->names->vendors))
		return true;
	return sepolicy_type(survey->policy, "coredomain") &&
	       is_in(survey, type, "domain") &&
	       !is_in_any(survey, type, exempt_names);
}

/* Android makes su permissive in userdebug and eng builds, and in no other. */
static bool is_debug_build(const struct survey *survey)
{
	uint32_t su = sepolicy_type(survey->policy, "su");

	return su && is_in(survey, su, "coredomain") &&
	       sepolicy_is_permissive(survey->policy, su);
}

/*
 * Whether the platform exempts the type from the transition, which is then
 * reported. After `adb remount`, overlayfs opens every system file as
 * overlay_remounter, so Android 16's debug builds let it execute them all.
 */
static bool accept_exemption(struct survey *survey, uint32_t type)
{
	if (!is_debug_build(survey) ||
	    type != sepolicy_type(survey->policy, "overlay_remounter") ||
	    !is_in(survey, type, "coredomain"))
		return false;
	conform_exemption(
		survey->report,
		"overlay_remounter needs no transition in a debug build, for adb remount");
	return true;
}

/* As sepolicy_next_type(), among the types that pass a test. */
static uint32_t next_type(const struct survey *survey, uint32_t after,
			  uint32_t set, type_test *test)
{
	do
		after = sepolicy_next_type(survey->policy, after, set);
	while (after && !test(survey, after));
	return after;
}

static void report_banned(void *context, const struct allow_rule *rule)
{
	const struct ban *ban = context;
	struct survey *survey = ban->survey;
	char quoted[1024];
	struct text text = text_in(quoted, sizeof(quoted));
	uint32_t source = 0;

	if (!next_type(survey, 0, rule->target, ban->target))
		return;
	sepolicy_add_rule(&text, survey->policy, rule);
	while ((source = next_type(survey, source, rule->source, ban->source)))
		if (!ban->has_exemptions || !accept_exemption(survey, source))
			conform_finding(survey->report, "%s %s: %s",
					name_of(survey, source), ban->deed,
					quoted);
}

/* The kernel may allow whatever a policy leaves undefined. */
static void visit_file_rules(struct survey *survey, const char *permission,
			     allow_rule_fn *visit, void *context)
{
	uint32_t class = sepolicy_class(survey->policy, "file");
	uint32_t bit = sepolicy_permission(survey->policy, class, permission);

	if (!bit)
		conform_finding(survey->report,
				"the policy does not define file:%s",
				permission);
	sepolicy_each_allow(survey->policy, class, bit, visit, context);
}

static void check_no_bypass(struct survey *survey)
{
	struct ban ban = { survey, is_any, is_executable,
			   "can run the wrapper and stay in its own domain",
			   true };

	if (is_debug_build(survey))
		conform_exemption(
			survey->report,
			"su is permissive in a debug build, for adb root");
	visit_file_rules(survey, "execute_no_trans", report_banned, &ban);
}

/* "execute" is enough: the dynamic linker needs no more to run a file. */
static void check_raw_tools(struct survey *survey)
{
	struct ban ban = { survey, is_vendor, is_tool, "can run the real tools",
			   false };

	if (!next_type(survey, 0, 0, is_vendor))
		conform_skip(
			survey->report,
			"no vendor domain is known; name one with --vendor");
	else if (!next_type(survey, 0, 0, is_tool))
		conform_skip(
			survey->report,
			"no tool's type is known; name one with --tool-type");
	visit_file_rules(survey, "execute", report_banned, &ban);
	visit_file_rules(survey, "execute_no_trans", report_banned, &ban);
}

static void check_caller(struct survey *survey, uint32_t caller,
			 const char *quoted)
{
	const char *name = name_of(survey, caller);
	const char *domain = name_of(survey, survey->domain);

	if (sepolicy_domain_after_exec(survey->policy, caller,
				       survey->executable) != survey->domain)
		conform_finding(
			survey->report,
			"%s lacks: type_transition %s %s:process %s; but has: %s",
			name, name, name_of(survey, survey->executable), domain,
			quoted);
	if (!sepolicy_allows(survey->policy, caller, survey->domain, "process",
			     "transition"))
		conform_finding(
			survey->report,
			"%s lacks: allow %s %s:process transition; but has: %s",
			name, name, domain, quoted);
}

static void check_callers_of(void *context, const struct allow_rule *rule)
{
	struct survey *survey = context;
	char quoted[1024];
	struct text text = text_in(quoted, sizeof(quoted));
	uint32_t caller = 0;

	if (!sepolicy_is_in(survey->policy, survey->executable, rule->target))
		return;
	sepolicy_add_rule(&text, survey->policy, rule);
	/* The wrapper has "execute" only to map its own code. */
	while ((caller = next_type(survey, caller, rule->source, is_any)))
		if (!is_wrapper(survey, caller) &&
		    !accept_exemption(survey, caller))
			check_caller(survey, caller, quoted);
}

static void check_transitions(struct survey *survey)
{
	visit_file_rules(survey, "execute", check_callers_of, survey);
}

static void check_entrypoint(struct survey *survey)
{
	const char *domain = name_of(survey, survey->domain);
	struct ban ban = { survey, is_wrapper, is_other_file,
			   "can be entered through another file", false };

	if (!sepolicy_allows(survey->policy, survey->domain, survey->executable,
			     "file", "entrypoint"))
		conform_finding(survey->report,
				"%s lacks: allow %s %s:file entrypoint;",
				domain, domain,
				name_of(survey, survey->executable));
	visit_file_rules(survey, "entrypoint", report_banned, &ban);
}

static void check_capabilities(struct survey *survey)
{
	static const char *const classes[] = { "capability", "capability2",
					       "cap_userns", "cap2_userns" };
	struct ban ban = { survey, is_wrapper, is_wrapper,
			   "has an extra capability", false };
	const struct sepolicy *policy = survey->policy;

	if (!sepolicy_class(policy, "capability"))
		conform_finding(survey->report,
				"the policy does not define capability");
	for (size_t i = 0; i < sizeof(classes) / sizeof(*classes); i++) {
		uint32_t class = sepolicy_class(policy, classes[i]);
		uint32_t due = sepolicy_permission(policy, class, "net_admin") |
			       sepolicy_permission(policy, class, "net_raw");

		sepolicy_each_allow(policy, class, ~due, report_banned, &ban);
	}
}

static void check_enforced(struct survey *survey)
{
	uint32_t type = 0;

	while ((type = next_type(survey, type, 0, is_any)))
		if (sepolicy_is_permissive(survey->policy, type) &&
		    (is_wrapper(survey, type) || is_vendor(survey, type)))
			conform_finding(
				survey->report,
				"%s is bound by no rule: permissive %s;",
				name_of(survey, type), name_of(survey, type));
}

static const struct {
	const char *name;
	void (*run)(struct survey *survey);
} checks[] = {
	{ "nobody runs the wrapper without the transition", check_no_bypass },
	{ "no vendor domain can run the real tools", check_raw_tools },
	{ "each domain that can run the wrapper has the transition",
	  check_transitions },
	{ "the wrapper is its domain's only entry point", check_entrypoint },
	{ "the domain has no capability but net_admin and net_raw",
	  check_capabilities },
	{ "neither the wrapper nor a vendor domain is permissive",
	  check_enforced },
};

static uint32_t required_type(struct survey *survey, const char **names)
{
	uint32_t type = first_known(survey, names);

	if (!type)
		conform_finding(survey->report, "no type %s or %s", names[0],
				names[1]);
	return type;
}

static void run_checks(struct survey *survey)
{
	conform_check(survey->report, PART, "the wrapper has its two types");
	survey->domain = required_type(survey, domain_names);
	survey->executable = required_type(survey, executable_names);
	for (size_t i = 0; i < sizeof(checks) / sizeof(*checks); i++) {
		conform_check(survey->report, PART, checks[i].name);
		if (survey->domain && survey->executable)
			checks[i].run(survey);
		else
			conform_skip(survey->report, "a type is missing");
	}
}

static bool all_known(const struct sepolicy *policy, const char **names)
{
	for (; *names; names++)
		if (!sepolicy_type(policy, *names)) {
			terminal_error(
				*names,
				"no such type or attribute in the policy");
			return false;
		}
	return true;
}

bool conform_policy(struct conformance *report, const char *path,
		    const struct conform_names *names)
{
	struct survey survey = { sepolicy_read(path), report, names, 0, 0 };
	bool known;

	if (!survey.policy)
		return false;
	known = all_known(survey.policy, names->vendors) &&
		all_known(survey.policy, names->tools);
	if (known)
		run_checks(&survey);
	sepolicy_free(survey.policy);
	return known;
}
