#include "companion/scan/formats/shape.h"

#include <stdlib.h>
#include <string.h>

#include "companion/scan/calls/gap.h"
#include "companion/scan/calls/program.h"
#include "companion/scan/calls/stand_in.h"

/* Each list has a space on both sides of a name. */
static const char iptables_commands[] =
	" -A -C -D -E -F -I -L -N -P -R -S -X -Z -nL -vL -nvL -vnL -nvxL"
	" --append --check --delete --delete-chain --flush --insert --list"
	" --list-rules --new --new-chain --policy --rename-chain --replace --zero ";
static const char iptables_signs[] =
	" -w --wait -j --jump PREROUTING INPUT FORWARD OUTPUT POSTROUTING ";
static const char iptables_tables[] = " filter mangle nat raw security ";

/* The wrapper refuses some of these objects, and that has to be found too. */
static const char ip_objects[] =
	" address addrlabel link maddress neighbor neighbour netns route rule token"
	" tunnel tuntap xfrm ";
static const char tc_objects[] = " actions chain class filter qdisc ";
static const char verbs[] =
	" add append change chg delete flush get list ls lst prepend replace set"
	" show ";
static const char xfrm_objects[] = " policy state ";
static const char xfrm_verbs[] = " allocspi count deleteall update ";
static const char keywords[] =
	" cache default dev down from fwmark iif ingress link lookup mtu name netns oif"
	" parent pref prio priority root table to txqueuelen type up via ";

/* The older program `route` has commands that start as ip's do. */
static const char route_program_words[] = " -host -net gw netmask ";

static const char ndc_own_commands[] = " ipfwd network ";
static const char ndc_commands[] =
	" bandwidth clatd firewall idletimer interface ipfwd list_ttys nat network"
	" pppd resolver softap strict tether ";

static bool word_is(const struct command *command, size_t index,
		    const char *names)
{
	return index < command->count &&
	       program_name_is_among(names, command->words[index]);
}

/* ip and tc take any start of an object or a verb. */
static bool word_starts(const struct command *command, size_t index,
			const char *names)
{
	char start[16];

	if (index >= command->count || !*command->words[index] ||
	    strchr(command->words[index], ' ') ||
	    strlen(command->words[index]) + 2 > sizeof(start))
		return false;
	stpcpy(stpcpy(start, " "), command->words[index]);
	return strstr(names, start);
}

static bool is_gap(const struct command *command, size_t index)
{
	return index < command->count && gap_is_whole(command->words[index]);
}

static bool has_word(const struct command *command, size_t first,
		     const char *names)
{
	for (size_t i = first; i < command->count; i++)
		if (word_is(command, i, names))
			return true;
	return false;
}

/* `surely`: no stand-in for a gap may be at fault either. */
static bool grammar_takes(const struct command *command, bool surely)
{
	static struct verdict verdict;
	struct strings words = { 0 };
	bool takes;

	stand_in_decide(&verdict, NULL, command, NULL, &words);
	takes = !verdict.request.fault ||
		(!surely && stand_in_at_fault(command, &verdict) != NO_WORD);
	strings_free(&words);
	return takes;
}

/* Whether the tool's grammar takes every word that is not a gap. */
static bool is_readable(const struct command *command)
{
	return grammar_takes(command, false);
}

static bool names_table(const struct command *command)
{
	for (size_t i = 0; i < command->count; i++)
		if (word_is(command, i, " -t --table ") &&
		    word_is(command, i + 1, iptables_tables))
			return true;
	return false;
}

/* The operation is in a gap. Many other programs have an option -w too. */
static bool hides_operation(const struct command *command)
{
	size_t gaps = 0, others = 0;

	for (size_t i = 0; i < command->count; i++)
		if (gap_find(command->words[i]))
			gaps++;
		else if (!word_is(command, i, " -w "))
			others++;
	if (has_word(command, 0, " -t -j "))
		return gaps;
	return gaps && !others;
}

static enum likeness compare_to_iptables(const struct command *command)
{
	size_t first = is_gap(command, 0);
	bool has_sign =
		has_word(command, 0, iptables_signs) || names_table(command);

	if (first == command->count)
		return LIKE_NOTHING;
	/* As in `%s %s INPUT -j DROP`, the operation may be a gap. */
	if (command->words[first][0] != '-' &&
	    !(first && has_word(command, 0, " -j ")))
		return LIKE_NOTHING;
	if (has_word(command, 0, iptables_commands)) {
		if (has_sign)
			return LIKE_ONLY_THIS_TOOL;
		return is_readable(command) ? LIKE_A_COMMAND : LIKE_NOTHING;
	}
	if (has_sign && hides_operation(command))
		return LIKE_A_COMMAND;
	return LIKE_NOTHING;
}

/* The index after options such as -6, or a gap that may be one. */
static size_t skip_options(const struct command *command)
{
	size_t at = is_gap(command, 0);

	while (at < command->count && command->words[at][0] == '-') {
		if (word_is(command, at, " -f -family -n -netns "))
			at++;
		at++;
	}
	return at;
}

static enum likeness compare_to_xfrm(const struct command *command, size_t at)
{
	if (!word_starts(command, at, xfrm_objects))
		return LIKE_NOTHING;
	if (word_starts(command, at + 1, verbs) ||
	    word_starts(command, at + 1, xfrm_verbs))
		return LIKE_ONLY_THIS_TOOL;
	if (is_gap(command, at + 1) && has_word(command, at, " dir dst src "))
		return LIKE_ONLY_THIS_TOOL;
	return LIKE_NOTHING;
}

/* Both ip and tc take options, an object and a verb. */
static enum likeness compare_to_iproute(const struct command *command,
					const char *objects)
{
	size_t at = skip_options(command);
	bool has_keyword = has_word(command, at + 2, keywords);

	if (word_is(command, at - (at > 0), " -b -batch ") ||
	    has_word(command, 0, " -batch "))
		return LIKE_A_COMMAND;
	if (!word_starts(command, at, objects) ||
	    has_word(command, at, route_program_words))
		return LIKE_NOTHING;
	if (at + 1 == command->count)
		return command->words[0][0] == '-' ? LIKE_A_START
						   : LIKE_NOTHING;
	if (word_starts(command, at, " xfrm "))
		return compare_to_xfrm(command, at + 1);
	if (!word_starts(command, at + 1, verbs) &&
	    !(is_gap(command, at + 1) && has_keyword))
		return LIKE_NOTHING;
	if (has_keyword &&
	    (is_readable(command) || has_word(command, at, " dev ")))
		return LIKE_ONLY_THIS_TOOL;
	if (has_keyword || is_readable(command) || at + 2 == command->count ||
	    word_starts(command, at,
			" neighbor neighbour netns tunnel tuntap "))
		return LIKE_A_COMMAND;
	return LIKE_NOTHING;
}

static enum likeness compare_to_ndc(const struct command *command)
{
	if (command->count < 2 || !word_is(command, 0, ndc_commands))
		return LIKE_NOTHING;
	if (!word_is(command, 0, ndc_own_commands))
		return LIKE_A_COMMAND;
	if (is_gap(command, 1))
		return LIKE_A_COMMAND;
	return is_readable(command) ? LIKE_ONLY_THIS_TOOL : LIKE_NOTHING;
}

enum likeness shape_compare(const struct command *command)
{
	if (!command->count)
		return LIKE_NOTHING;
	switch (command->tool) {
	case TOOL_IP:
		return compare_to_iproute(command, ip_objects);
	case TOOL_TC:
		return compare_to_iproute(command, tc_objects);
	case TOOL_NDC:
		return compare_to_ndc(command);
	case TOOL_IPTABLES:
	case TOOL_IP6TABLES:
		return compare_to_iptables(command);
	default:
		return command->words[0][0] == '-' ? LIKE_A_COMMAND
						   : LIKE_NOTHING;
	}
}

bool shape_lacks_value(const struct command *command)
{
	struct strings words = { 0 };
	struct command longer = *command;
	struct buffer gap = { 0 };
	bool lacks;

	for (size_t i = 0; i < command->count; i++)
		strings_add(&words, memory_copy(command->words[i]));
	gap_add(&gap, "%s", 2, true);
	strings_add(&words, buffer_take(&gap));
	longer.words = (const char *const *)words.items;
	longer.count = words.count;
	lacks = !grammar_takes(command, true) && grammar_takes(&longer, true);
	strings_free(&words);
	return lacks;
}

/* In any spelling. */
static bool has_operation(const struct command *command)
{
	static struct verdict verdict;
	struct strings words = { 0 };
	bool has;

	stand_in_decide(&verdict, NULL, command, NULL, &words);
	has = request_get(&verdict.request, FIELD_OP) ||
	      verdict.request.fault_word != NO_WORD;
	strings_free(&words);
	return has;
}

bool shape_is_unfinished(const struct command *command)
{
	size_t last = command->count - 1;

	if (command->tool != TOOL_IPTABLES && command->tool != TOOL_IP6TABLES)
		return word_is(
			command, last,
			" add append change del delete replace set update ");
	if (has_word(command, 0, " -j -g --jump --goto "))
		return false;
	if (!has_word(command, 0, iptables_commands) && !has_operation(command))
		return true;
	/* The chain of -D may be followed by a rule's number. */
	for (size_t i = 0; i < command->count; i++)
		if (word_is(command, i, " -D --delete "))
			return i + 2 > last || command->words[i + 2][0] == '-';
	return has_word(command, 0, " -A -I --append --insert ");
}

const char *shape_find_object(const struct command *command)
{
	static const char *const objects[] = { "address", "link",  "neigh",
					       "route",	  "rule",  "qdisc",
					       "class",	  "filter" };
	const char **words =
		memory_check(calloc(command->count + 1, sizeof(*words)));
	struct command whole = { command->tool, command->count + 1, words };
	const char *found = NULL;
	size_t count = 0;

	memcpy(words + 1, command->words, command->count * sizeof(*words));
	for (size_t i = 0; i < sizeof(objects) / sizeof(*objects); i++) {
		words[0] = objects[i];
		if (word_is(command, 0, " add del delete replace change ") &&
		    shape_compare(&whole) == LIKE_ONLY_THIS_TOOL &&
		    grammar_takes(&whole, true)) {
			found = objects[i];
			count++;
		}
	}
	free(words);
	return count == 1 ? found : NULL;
}

/* An address tells the two apart, and so does an option that only one has. */
enum tool shape_choose_family(struct command command)
{
	for (size_t i = 1; i < command.count; i++)
		if (word_is(&command, i - 1,
			    " -s -d --source --destination ") &&
		    strchr(command.words[i], ':'))
			return TOOL_IP6TABLES;
	command.tool = TOOL_IPTABLES;
	if (is_readable(&command))
		return TOOL_IPTABLES;
	command.tool = TOOL_IP6TABLES;
	return is_readable(&command) ? TOOL_IP6TABLES : TOOL_IPTABLES;
}
