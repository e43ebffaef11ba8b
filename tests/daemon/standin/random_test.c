/*
 * Random configurations, commands, events, reloads and crashes. After each, the kernel
 * holds what a fresh start would give it. SEED and STEPS in the environment try others.
 */
#include "tests/support/unit.h"

#include <stdlib.h>
#include <string.h>

#include "base/hash.h"
#include "daemon/model/networks.h"
#include "daemon/server/log.h"
#include "tests/daemon/standin/rig.h"
#include "tests/daemon/standin/standin.h"

#ifdef __SANITIZE_ADDRESS__
#define DEFAULT_STEPS 3000
#else
#define DEFAULT_STEPS 100000
#endif
#define STEPS_A_BOOT 120
#define PICK(...) pick((const char *const[]){ __VA_ARGS__, NULL })
/* Longer than any hold, grace or pause. */
#define JUMP_MS 1000000
#define RETRY_MS 500

static const char *const links[] = { "wlan0", "rmnet0", "eth0", "lan0",
				     "lan1",  "wg0",	"wg1" };

/* What a --vpn may close. The first two are uids. */
static const struct subject {
	const char *word, *from;
	uint32_t uid;
} subjects[] = { { "1001", "lo", 1001 },
		 { "2000-2999", "lo", 2500 },
		 { "lan0", "lan0", 0 },
		 { "lan1", "lan1", 0 } };

#define LINKS (sizeof(links) / sizeof(*links))
#define SUBJECTS (sizeof(subjects) / sizeof(*subjects))

struct setup {
	char words[1024];
	unsigned int closed; /* a bit for each subject that is in a VPN */
};

static struct {
	uint64_t random;
	unsigned long step;
	struct standin machine;
	const char *fixed; /* the options that last until the next boot */
	struct setup setup; /* in force */
	unsigned int
		watched; /* the subjects that may not open during this step */
	unsigned int
		opened; /* those that any write of this step has found open */
	bool had_command, is_reloading;
	unsigned long counts[6];
} run;

enum {
	RELOADS,
	REFUSED_RELOADS,
	COMMANDS,
	REFUSED_COMMANDS,
	CRASHES,
	TRANSLATORS
};

static uint32_t draw(uint32_t limit)
{
	run.random =
		run.random * 6364136223846793005ULL + 1442695040888963407ULL;
	return (uint32_t)(run.random >> 33) % limit;
}

static const char *pick(const char *const *words)
{
	uint32_t count = 1;

	while (words[count])
		count++;
	return words[draw(count)];
}

static void require(bool holds, const char *what)
{
	if (holds)
		return;
	fputs(rig_log, stderr);
	fail_msg("step %lu, with %s: %s", run.step, run.setup.words, what);
}

static unsigned int open_subjects(void)
{
	unsigned int open = 0;

	for (size_t i = 0; i < 2 * SUBJECTS; i++) {
		const char *way =
			standin_exit(i % 2 ? AF_INET : AF_INET6,
				     subjects[i / 2].from, subjects[i / 2].uid);

		if (way && strncmp(way, "wg", 2) != 0)
			open |= 1U << i / 2;
	}
	return open;
}

static void check_closed(void)
{
	run.opened |= run.watched || run.is_reloading ? open_subjects() : 0;
	require(!(run.opened & run.watched),
		"what was closed has opened meanwhile");
}

static void add_option(struct text *words, const char *name, const char *value)
{
	text_add(words, "|--");
	text_add(words, name);
	text_add(words, value ? "=" : "");
	text_add(words, value ? value : "");
}

static void add_vpn_option(struct text *words, const char *name,
			   unsigned int *closed)
{
	add_option(words, "vpn", name);
	for (size_t i = 0; i < SUBJECTS; i++) {
		if (draw(2) || *closed >> i & 1)
			continue;
		text_add(words, subjects[i].uid ? " users=" : " share=");
		text_add(words, subjects[i].word);
		*closed |= 1U << i;
	}
	if (!draw(3))
		text_add(words, " dns=10.9.0.1");
}

/* One in about eight contradicts itself, or asks for a port that is taken. */
static struct setup draw_setup(void)
{
	struct setup setup = { "", 0 };
	struct text words = text_in(setup.words, sizeof(setup.words));
	uint32_t first = draw(3), step = 1 + draw(2);

	text_add(&words, run.fixed);
	for (uint32_t i = 0; i < 3; i++)
		if (draw(3))
			add_option(&words, "uplink",
				   links[(first + i * step) % 3]);
	if (draw(2) && (standin->filter || !draw(8)))
		add_option(&words, "share",
			   draw(8) ? PICK("lan0", "lan1") : links[draw(LINKS)]);
	for (size_t i = 5; i < LINKS; i++)
		if (!draw(3))
			add_vpn_option(&words, links[i], &setup.closed);
	if (!draw(5))
		add_option(&words, "dns",
			   draw(12) ? "127.0.0.55" : "127.0.0.99");
	if (!draw(12))
		add_option(&words, "probe", "http://a.test/");
	if (!draw(40))
		add_option(&words, "probe", "http://ipv4.test/");
	if (!draw(10))
		add_option(&words, "no-clat", NULL);
	if (!draw(10))
		add_option(&words, "platform-uid", "1000");
	return setup;
}

/* Each letter after a $ stands for a kind of value. */
static const char *draw_value(char kind)
{
	switch (kind) {
	case 'P':
		return PICK("100", "101", "102", "103", "oem1");
	case 'V':
		return PICK("200", "201", "202");
	case 'I':
		return links[draw(5)];
	case 'T':
		return links[5 + draw(2)];
	case 'U':
		return PICK("1001", "2000-2999", "2500", "0", "7");
	case 'R':
		return PICK("10.1.0.0/24", "0.0.0.0/0", "0.0.0.0/0 10.1.0.1",
			    "::/0", "10.9.0.0/16 throw", "::/0 unreachable");
	case 'A':
		return draw(3) ? "add" : "remove";
	default:
		return PICK("on", "off");
	}
}

static const char *draw_command(void)
{
	static char bytes[256];
	struct text command = text_in(bytes, sizeof(bytes));
	const char *form = PICK(
		"network create $P", "network create $V vpn 1",
		"network create $V vpn 0", "network destroy $P",
		"network destroy $V", "network interface $A $P $I",
		"network interface $A $P $I", "network interface $A $V $T",
		"network interface $A local $I", "network route $A $P $I $R",
		"network route $A $P $I $R", "network route $A $V $T $R",
		"network route legacy 7 $A $P $I 10.8.0.0/16",
		"network default set $P", "network default clear",
		"network users $A $V $U", "network users $A $V $U",
		"network permission network set SYSTEM $P",
		"network permission network clear $P",
		"network permission user set NETWORK 7",
		"network permission user clear 7", "network protect allow 7",
		"network protect deny 7", "network follow $P $S",
		"network validate $P $S", "network metered $P $S",
		"uplink add $P $I", "uplink remove $P", "ipfwd enable a",
		"ipfwd disable a", "ipfwd $A $I $I", "ipfwd $A $I $T",
		"share $A $I", "nat enable $I $I 0", "nat disable $I $I 0",
		"clatd start $I 64:ff9b::/96", "clatd stop $I", "clatd auto $I",
		"resolver setnetdns $V . 10.9.0.9",
		"resolver listen set 127.0.0.56",
		"resolver listen set 127.0.0.99", "resolver listen clear");

	for (; *form; form++)
		text_add(&command, *form == '$' ? draw_value(*++form)
						: (char[]){ *form, '\0' });
	return bytes;
}

static void plug(uint32_t number, bool with_ipv4)
{
	standin_add_link(links[number]);
	standin_set_link(links[number], true, true);
	for (int ipv6 = !with_ipv4; ipv6 < 2; ipv6++) {
		standin_set_address(links[number], ipv6 ? AF_INET6 : AF_INET,
				    (uint8_t)(number + 1), true);
		if (number < 3)
			standin_set_router(links[number],
					   ipv6 ? AF_INET6 : AF_INET,
					   (uint8_t)(number + 1), true);
	}
}

static void change_link(void)
{
	uint32_t number = draw(LINKS), choice = draw(12);
	uint8_t family = draw(2) ? AF_INET : AF_INET6;
	const char *name = draw(20) ? links[number] : "v4-rmnet0";

	log_line("> change %u of %s, family %u", choice, name, family);
	if (choice < 3)
		plug(number, draw(4));
	else if (choice == 3)
		standin_remove_link(name);
	else if (choice < 6)
		standin_set_link(name, draw(4), draw(2));
	else if (choice < 8)
		standin_set_address(links[number], family,
				    (uint8_t)(number + 1), draw(2));
	else if (choice == 8)
		standin_set_router(links[number % 3], family,
				   (uint8_t)(number % 3 + 1), draw(2));
	else if (choice == 9)
		standin->dead_families[family == AF_INET6] = draw(8);
	else
		standin_advertise(links[number % 3], draw(8));
}

/* Another program removes something of the daemon's. The kernel may then drop the event. */
static void damage(void)
{
	uint32_t choice = draw(4), table = draw(FILTER_TABLES);
	struct event event = { .is_by_others = true };

	log_line("> damage %u", choice);
	run.watched = 0;
	if (choice == 0 && standin->rules.count) {
		size_t at = draw((uint32_t)standin->rules.count);

		event.kind = EVENT_RULE;
		event.rule = *(struct host_rule *)array_at(&standin->rules, at);
		array_remove(&standin->rules, at);
	} else if (choice == 1 && standin->routes.count) {
		event.kind = EVENT_ROUTE;
		event.route = (struct host_route){ .is_own = true };
		array_remove(&standin->routes,
			     draw((uint32_t)standin->routes.count));
	} else if (choice == 2 && standin->filter) {
		event = (struct event){ .kind = EVENT_TABLE, .index = table };
		array_free(table == FILTER_MARKS
				   ? &standin->marks
				   : &standin->tables[table][false]);
	} else {
		change_link();
		array_free(&standin->events);
		event.kind = EVENT_LOST;
	}
	standin_tell(&event);
}

static uint64_t hash_facts(const struct model *model)
{
	uint64_t hash = HASH_START;

	for (enum fact_kind kind = 0; kind < FACT_TRANSLATOR; kind++)
		for_each_fact(fact, model, kind) {
			char bytes[FACT_MAX_TEXT];
			struct text text = text_in(bytes, sizeof(bytes));

			if (kind == FACT_DEFAULT ||
			    translator_named(model, fact->interface))
				continue;
			fact_format(fact, &text);
			hash = hash_bytes(hash, bytes, text.length);
		}
	return hash;
}

static void send_command(void)
{
	const char *command = draw_command(), *reply;
	uint64_t before = hash_facts(&rig_daemon->model);

	log_line("> %s", command);
	run.watched = 0;
	run.had_command = true;
	reply = rig_ask(command);
	log_line("< %s", reply);
	run.counts[*reply == '2' ? COMMANDS : REFUSED_COMMANDS]++;
	require(*reply || standin->lock_is_held || standin->has_crashed,
		"a command got no reply");
	if (*reply && *reply != '2')
		require(before == hash_facts(&rig_daemon->model),
			"a refused command has changed the facts");
}

/* A start reads the same file as a reload. */
static void reconfigure(bool restarts)
{
	struct setup new = draw_setup();
	uint64_t before = hash_facts(&rig_daemon->model);
	unsigned int were_closed = run.watched;
	uint32_t ids[3];
	bool is_taken;

	log_line("> %s with %s", restarts ? "restart" : "reload", new.words);
	for (size_t i = 0; i < 3; i++)
		ids[i] = config_find(&rig_daemon->config->uplinks, links[i])
				 ? network_of_interface(&rig_daemon->model,
							links[i])
				 : 0;
	run.watched &= new.closed;
	if (restarts)
		rig_stop();
	run.is_reloading = !restarts && were_closed;
	is_taken = restarts ? rig_start(new.words) : !*rig_reload(new.words);
	run.is_reloading = false;
	require(is_taken || restarts || standin->has_crashed ||
			!(run.opened & were_closed),
		"a refused reload has opened a VPN meanwhile");
	run.counts[is_taken ? RELOADS : REFUSED_RELOADS]++;
	if (!is_taken || standin->has_crashed) {
		require(restarts || is_taken ||
				before == hash_facts(&rig_daemon->model),
			"a refused reload has changed the facts");
		return;
	}
	run.setup = new;
	/* A write that has failed late in a reload is tried again. */
	if (rig_daemon->reconciler.failed && !restarts)
		rig_wait(RETRY_MS);
	require(!(open_subjects() & new.closed) || standin->fail_in,
		"a configured VPN is open");
	for (size_t i = 0; i < 3; i++)
		if (ids[i] &&
		    config_find(&rig_daemon->config->uplinks, links[i]))
			require(ids[i] == network_of_interface(
						  &rig_daemon->model, links[i]),
				"an uplink has another id");
}

/* Time leaps, as over a suspend, until the daemon has nothing more to do. */
static void settle(void)
{
	rig_run();
	for (int quiet = 0;
	     quiet < 2 && timers_wait() >= 0 && timers_wait() <= JUMP_MS;) {
		unsigned long before = standin->writes + rig_log_lines;

		standin_now += JUMP_MS;
		rig_run();
		quiet = before == standin->writes + rig_log_lines ||
					standin->probes > 100
				? quiet + 1
				: 0;
	}
}

/* --reset leaves what a boot would. */
static void reset(void)
{
	char bytes[PROBLEM_BYTES];
	struct text problem = text_in(bytes, sizeof(bytes));
	struct rig_options options;
	struct standin booted;

	run.watched = 0;
	rig_stop();
	rig_split(&options, "--reset");
	require(daemon_reset(config_load(options.argc, options.argv, NULL,
					 &problem)),
		"--reset fails");
	standin_end_process();
	standin_boot_like(&booted, &run.machine);
	standin = &run.machine;
	require(!standin_difference(&booted, &run.machine),
		standin_difference(&booted, &run.machine));
	require(run.machine.file.count == strlen("netutilsd-state 1\n"),
		"--reset leaves facts");
	standin_free(&booted);
}

static void boot(void)
{
	if (run.fixed) {
		reset();
		standin_free(&run.machine);
	}
	standin_boot(&run.machine,
		     draw(4) ? FILTER_NFTABLES_WITH_LOCKS : draw(2));
	standin_set_sysctl("ipv4/conf/*/rp_filter", "default", (int)draw(3));
	standin_set_sysctl(
		PICK("ipv4/conf/*/forwarding", "ipv6/conf/*/forwarding"), "all",
		!draw(3));
	run.fixed = draw(3) ? "--group=7"
			    : PICK("--exclusive", "--exclusive", "--cgroup=/c");
	for (uint32_t i = 0; i < LINKS; i++)
		if (draw(4))
			plug(i, i != 1 || draw(2));
	do
		run.setup = draw_setup();
	while (!rig_start(run.setup.words));
	standin->on_write = check_closed;
	log_line("> boot with %s", run.setup.words);
}

/* Returns NULL if a fresh start on a fresh kernel gives the same, or else what differs. */
static const char *compare_with_fresh_start(void)
{
	const char *difference = "the start is refused";
	unsigned long lines = rig_log_lines;
	size_t length = strlen(rig_log);
	struct rig_options options;
	struct standin fresh;
	struct daemon *daemon;

	rig_split(&options, run.setup.words);
	standin_boot_like(&fresh, &run.machine);
	fresh.twin = &run.machine;
	daemon = rig_launch(&options);
	if (daemon) {
		difference = standin_difference(&fresh, &run.machine);
		if (run.had_command && hash_facts(&daemon->model) !=
					       hash_facts(&rig_daemon->model))
			difference = "the facts";
		daemon_stop(daemon);
	}
	standin_free(&fresh);
	standin = &run.machine;
	if (!difference && strlen(rig_log) > length)
		rig_log[length] = '\0';
	rig_log_lines = lines;
	return difference;
}

static void act(void)
{
	uint32_t choice = draw(20);

	if (choice < 9)
		send_command();
	else if (choice < 15)
		change_link();
	else if (choice < 16)
		damage();
	else
		reconfigure(choice == 19);
}

/* A quarter of the steps meet a fault. Some have a second event, before the first has settled. */
static void take_step(void)
{
	uint32_t fault = draw(16);

	run.had_command = false;
	run.opened = 0;
	run.watched = run.setup.closed & ~open_subjects();
	standin->probes = 0;
	standin->crash_in = fault < 2 ? 1 + draw(draw(2) ? 8 : 60) : 0;
	standin->fail_in = fault == 2 ? 1 + draw(draw(2) ? 8 : 60) : 0;
	standin->disk_is_full = fault == 3 && draw(2);
	standin->lock_is_held = fault == 3 && !standin->disk_is_full;
	log_line("step %lu: crash in %u, fail in %u, fault %u", run.step,
		 standin->crash_in, standin->fail_in, fault);
	act();
	if (rig_daemon && !draw(8)) {
		rig_wait(draw(4000));
		change_link();
	}
	if (rig_daemon)
		rig_run();
	standin->crash_in = standin->fail_in = 0;
	standin->disk_is_full = standin->lock_is_held = false;
	if (standin->has_crashed) {
		run.counts[CRASHES]++;
		rig_stop();
		standin_end_process();
	}
}

/*
 * A start puts back what the configuration asks for and a command has taken away, and it
 * is refused if a command has given an interface another role. That is no difference.
 */
static void check_step(void)
{
	const char *difference;

	if (!rig_daemon && !rig_start(run.setup.words)) {
		require(run.had_command, "the daemon does not start again");
		boot();
	}
	settle();
	difference = compare_with_fresh_start();
	if (difference && run.had_command &&
	    (!strcmp(difference, "the facts") ||
	     strstr(difference, "refused"))) {
		log_line("> restart, for %s", difference);
		run.had_command = false;
		rig_stop();
		if (!rig_start(run.setup.words))
			boot();
		settle();
		difference = compare_with_fresh_start();
	}
	require(!difference, difference);
	run.counts[TRANSLATORS] +=
		facts_count(&rig_daemon->model, FACT_TRANSLATOR) > 0;
}

static void the_kernel_holds_what_a_fresh_start_would_give_it(void **state)
{
	unsigned long steps = rig_setting("STEPS", DEFAULT_STEPS);

	(void)state;
	run.random = rig_setting("SEED", 1);
	for (run.step = 0; run.step < steps; run.step++) {
		if (run.step % STEPS_A_BOOT == 0) {
			boot();
			settle();
		}
		take_step();
		check_step();
	}
	reset();
	standin_free(&run.machine);
	print_message(
		"%lu steps: %lu configurations (%lu refused), %lu commands (%lu refused), %lu crashes\n",
		steps, run.counts[RELOADS] + run.counts[REFUSED_RELOADS],
		run.counts[REFUSED_RELOADS],
		run.counts[COMMANDS] + run.counts[REFUSED_COMMANDS],
		run.counts[REFUSED_COMMANDS], run.counts[CRASHES]);
	/* The steps have to reach each kind of case. */
	for (size_t i = 0; i < sizeof(run.counts) / sizeof(*run.counts); i++)
		assert_true(run.counts[i] >= steps / 200);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(
			the_kernel_holds_what_a_fresh_start_would_give_it),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
