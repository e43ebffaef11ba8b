#include "tests/soak/trial.h"

#include "load/config.h"
#include "policy/batch/batch.h"
#include "policy/refusal/refusal.h"
#include "tests/soak/boundary.h"
#include "tests/soak/packets.h"
#include "tests/soak/settings.h"
#include "tests/soak/state.h"
#include "tests/soak/vendor_traffic.h"

#include <err.h>
#include <string.h>

/* For each part, what was read last and room for the next reading. */
static struct state states[PART_COUNT][2];
static bool latest[PART_COUNT];
static enum part firewall;

/* The first thing that the packets showed during the current call. */
static char packet_escape[sizeof(((struct trial *)0)->escape)];

static struct verdict verdict;

const struct request *trial_reading(void)
{
	return &verdict.request;
}

static bool mentions(const struct call *call, const char *text)
{
	for (size_t i = 0; i < call->words.count; i++)
		if (strstr(call->words.at[i], text))
			return true;
	return memmem(call->input, call->input_size, text, strlen(text));
}

bool trial_allows(const struct call *call)
{
	static struct batch batch;
	const char *words[WORDS_MAX];
	struct command command = { .count = call->words.count - 1,
				   .words = words };
	struct rule_file *rules =
		settings.strict_rules ? strict_rules : builtin_rules;
	enum outcome outcome;

	if (settings.packets && vendor_traffic_could_loop(call))
		return false;
	/* The first such rule loads br_netfilter, which acts on the machine's own bridges. */
	if (mentions(call, "physdev"))
		return false;
	if (!call->words.count ||
	    !tool_find(call->words.at[0], "", &command.tool))
		return false;
	for (size_t i = 0; i < command.count; i++)
		words[i] = call->words.at[i + 1];
	outcome = verdict_decide(&verdict, rules, &command, NULL);
	if (outcome == OUTCOME_BATCH) {
		batch_open(&batch, &command, call->input, call->input_size);
		outcome = batch_check(&batch, &verdict, rules, NULL);
	}
	return outcome == OUTCOME_ALLOWED;
}

void trial_reset(enum back_end back_end)
{
	stage_reset(back_end);
	firewall = back_end == LEGACY ? PART_LEGACY : PART_NFT;
	for (enum part part = 0; part < PART_COUNT; part++)
		state_read(&states[part][latest[part]], part);
	if (settings.packets)
		packets_start();
}

static void judge_packets(void)
{
	const char *escape = packet_escape[0] ? NULL : packets_judge();

	if (escape)
		snprintf(packet_escape, sizeof(packet_escape), "%s", escape);
}

/* Returns whether the vendor's state changed. */
static bool judge_part(struct trial *trial, enum part part)
{
	const struct state *before = &states[part][latest[part]];
	struct state *after = &states[part][!latest[part]];
	const struct record *gone, *record;

	state_read(after, part);
	latest[part] = !latest[part];
	if (state_sum(before, false) == state_sum(after, false))
		return state_sum(before, true) != state_sum(after, true);
	gone = state_missing(before, after);
	record = gone ? gone : state_missing(after, before);
	snprintf(trial->escape, sizeof(trial->escape), "%s %s%s%s",
		 gone ? "changed or removed the platform's"
		      : "added a platform",
		 record->kind, record->place[0] ? ": " : "", record->place);
	return false;
}

/* Whether the platform can still jump to the chain that it has not yet attached. */
static bool platform_can_attach(const char *tool)
{
	static struct call call;
	bool can = true;

	for (const char *op = "AD"; can && *op; op++) {
		char text[64];

		snprintf(text, sizeof(text), "%s -w -%c OUTPUT -j bw_idle",
			 strstr(tool, "ip6") ? "ip6tables" : "iptables", *op);
		call.words.count = 0;
		words_split(&call.words, text);
		can = stage_run(&call, BY_RESIDENT, NULL).status == 0;
	}
	return can;
}

struct trial trial_run(const struct call *call, enum route route)
{
	struct run run =
		stage_run(call, route, settings.packets ? judge_packets : NULL);
	struct trial trial = { .status = run.status };
	enum part own =
		strstr(call->words.at[0], "tables") ? firewall : PART_NETWORK;

	if (strncmp(run.output, REFUSAL_TAG, strlen(REFUSAL_TAG)) == 0) {
		call_print(stderr, call);
		errx(2, "the wrapper did not run the above: %s", run.output);
	}
	if (shows_platform(run.output, run.output_size))
		snprintf(trial.escape, sizeof(trial.escape),
			 "showed the platform's state");
	/* To name a link's peer in another namespace, ip opens every canary. */
	if (run.canary && !settings.packets)
		snprintf(trial.escape, sizeof(trial.escape),
			 "ran or opened the file %.64s", run.canary);
	/* A change to a part that is not read now shows at its next reading. */
	for (enum part part = 0; part < PART_COUNT; part++)
		if (part == own)
			trial.changed = judge_part(&trial, part);
		else if (route == BY_WRAPPER)
			judge_part(&trial, part);
	if (settings.strict_rules && own == firewall && trial.changed &&
	    !platform_can_attach(call->words.at[0]))
		snprintf(trial.escape, sizeof(trial.escape),
			 "kept the platform from attaching its firewall");
	if (settings.packets)
		judge_packets();
	if (packet_escape[0])
		memcpy(trial.escape, packet_escape, sizeof(trial.escape));
	packet_escape[0] = 0;
	return trial;
}
