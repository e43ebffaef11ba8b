#include "companion/scan/log/denial.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "companion/scan/calls/program.h"
#include "companion/scan/log/avc.h"
#include "companion/scan/log/message.h"

#define TEXT_BYTES 1024

#define WRAPPER_DOMAINS " netutils_wrapper netutils_wrapper_t "
#define WRAPPER_FILES " netutils_wrapper_exec netutils_wrapper_exec_t "
#define TOOL_FILES " system_file ifconfig_exec_t iptables_exec_t bin_t "

struct explanation {
	const struct avc *avc;
	struct event event;
	char message[TEXT_BYTES], use_instead[TEXT_BYTES], policy[TEXT_BYTES];
};

__attribute__((format(printf, 2, 3))) static void write_text(char *text,
							     const char *format,
							     ...)
{
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(text, TEXT_BYTES, format, arguments);
	va_end(arguments);
}

static bool is(const char *name, const char *names)
{
	return program_name_is_among(names, name);
}

static void make_client(struct explanation *out, const char *domain)
{
	out->event.domain = domain;
	if (out->avc->is_android)
		write_text(out->policy, "netutils_wrapper_client(%s)", domain);
	else
		write_text(out->policy, "(call netutils_wrapper_client (%s))",
			   domain);
}

/* `rule` is allow or dontaudit, for just what was denied. */
static void write_rule(struct explanation *out, const char *rule)
{
	const struct avc *avc = out->avc;

	if (avc->is_android)
		write_text(out->policy, "%s %s %s:%s {%s};", rule, avc->source,
			   avc->target, avc->class, avc->permissions);
	else
		write_text(out->policy, "(%s %s %s (%s (%s)))", rule,
			   avc->source, avc->target, avc->class,
			   avc->permissions);
}

/* Debian's iptables is a link to one program for all of them. */
static bool names_tool(const struct avc *avc, enum tool *tool)
{
	*tool = TOOL_IPTABLES;
	if (!is(avc->class, " file lnk_file "))
		return false;
	if (!is(avc->file,
		" xtables-multi xtables-legacy-multi xtables-nft-multi ") &&
	    !program_is_tool(avc->file, tool))
		return false;
	/* A file in /proc or /sys may be named ip too. */
	return avc_denies(avc, " execute execute_no_trans ") ||
	       is(avc->target, TOOL_FILES);
}

static void explain_direct(struct explanation *out, enum tool tool)
{
	const struct avc *avc = out->avc;

	out->event.is_direct = true;
	out->event.tool = tool_name(tool);
	write_text(out->message,
		   "%s ran %s directly, which vendor code may not do",
		   avc->source, tool_name(tool));
	write_text(out->use_instead, "%s%s" WRAPPER_SUFFIX,
		   avc->is_android ? "/system/bin/" : "", tool_name(tool));
	make_client(out, avc->source);
	out->event.advice =
		"do not allow the denied access: the platform's neverallow rules forbid it";
}

static bool explain_entry(struct explanation *out)
{
	const struct avc *avc = out->avc;
	bool named = strstr(avc->file, WRAPPER_SUFFIX);

	if (named && !is(avc->target, WRAPPER_FILES) &&
	    is(avc->class, " file ")) {
		write_text(
			out->message,
			"the wrapper has the label %s, so no caller can enter its domain",
			avc->target);
		out->event.advice =
			"run restorecon on it; on Android, check the system's file_contexts";
		return true;
	}
	if (!named && !is(avc->target, WRAPPER_FILES WRAPPER_DOMAINS))
		return false;
	/* Such as a process monitor that reads /proc. */
	if (is(avc->target, WRAPPER_DOMAINS) &&
	    !avc_denies(
		    avc,
		    " transition nnp_transition nosuid_transition signal sigkill "))
		return false;
	write_text(out->message, "%s is not a client of the wrapper",
		   avc->source);
	make_client(out, avc->source);
	return true;
}

static void explain_capability(struct explanation *out)
{
	write_text(
		out->message,
		"a tool asked for the capability {%s}, which the wrapper's domain must not have",
		out->avc->permissions);
	if (avc_denies(out->avc, " sys_module module_request "))
		out->event.advice =
			"load the kernel module that the command needs at boot";
	else
		out->event.advice =
			"do not allow it; if the call failed, check the owner and mode of the files that it opens";
}

static void explain_open_file(struct explanation *out)
{
	const struct avc *avc = out->avc;

	write_text(
		out->message,
		"the wrapper may not use an open file of the type %s, which its caller gave it",
		avc->target);
	if (avc->is_android && !avc_denies(avc, " write "))
		write_text(out->policy, "netutils_wrapper_file(%s)",
			   avc->target);
	else
		write_rule(out, "allow");
	out->event.advice =
		"that is for a batch's input or a log; if the descriptor only leaked, open it with O_CLOEXEC";
}

static void explain_leak(struct explanation *out)
{
	write_text(
		out->message,
		"the caller leaked a %s of %s to the wrapper, and the kernel took it away",
		out->avc->class, out->avc->target);
	write_rule(out, "dontaudit");
	out->event.advice =
		"this is harmless; open it with O_CLOEXEC, or hide it with that line";
	out->event.is_harmless = true;
}

static bool is_batch_copy(const struct avc *avc)
{
	return avc->is_android && is(avc->class, " file ") &&
	       (is(avc->target, " tmpfs ") ||
		!strncmp(avc->file, "memfd:", strlen("memfd:")));
}

/* The source is the wrapper's domain, in which the tools run too. */
static void explain_inside(struct explanation *out)
{
	const struct avc *avc = out->avc;
	/* Opening a file takes more, so these are of one that was open already. */
	bool inherited = avc_denies(avc, " append read write ") &&
			 !avc_denies(avc, " create open ");
	bool of_caller = avc->target_is_domain &&
			 !is(avc->target, WRAPPER_DOMAINS " kernel kernel_t ");

	out->event.domain = avc->source;
	if (strstr(avc->class, "cap") == avc->class ||
	    avc_denies(avc, " module_request ")) {
		explain_capability(out);
	} else if (of_caller &&
		   is(avc->class, " fd fifo_file unix_stream_socket ")) {
		write_text(
			out->message,
			"the wrapper may not use the descriptors of its caller, %s",
			avc->target);
		make_client(out, avc->target);
	} else if (is_batch_copy(avc)) {
		write_text(out->message,
			   "the wrapper may not make its copy of a batch");
		out->event.advice =
			"include sepolicy/android/board.mk in BoardConfig.mk";
	} else if (inherited && !of_caller && is(avc->class, " file ")) {
		explain_open_file(out);
	} else if (inherited) {
		explain_leak(out);
	} else {
		write_text(out->message,
			   "a tool was denied {%s} on a %s of the type %s",
			   avc->permissions, avc->class, avc->target);
		write_rule(out, "allow");
		out->event.advice =
			"that line widens the wrapper's domain for every caller, so add it only if a call fails";
	}
}

static bool explain(struct explanation *out)
{
	enum tool tool;

	if (is(out->avc->source, WRAPPER_DOMAINS))
		explain_inside(out);
	else if (names_tool(out->avc, &tool))
		explain_direct(out, tool);
	else
		return explain_entry(out);
	return true;
}

bool log_read_denial(const struct lines *lines, const struct sink *sink)
{
	struct avc avc;
	struct explanation out = { .avc = &avc,
				   .event = { .kind = EVENT_DENIAL,
					      .line = lines->number } };
	char *message = log_message(lines->text, strstr(lines->text, "avc:"));
	bool is_denial = avc_read(message, &avc);
	size_t length;

	free(message);
	if (!is_denial || !explain(&out))
		return false;
	length = strlen(out.message);
	if (avc.is_permissive)
		snprintf(out.message + length, TEXT_BYTES - length,
			 "; permissive mode let it pass");
	out.event.message = out.message;
	if (*out.use_instead)
		out.event.use_instead = out.use_instead;
	if (*out.policy)
		out.event.policy = out.policy;
	sink->event(sink->context, &out.event);
	return true;
}
