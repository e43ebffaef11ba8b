/* The file of options, as people type and save it. */
#include "tests/support/unit.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "daemon/config/config.h"
#include "daemon/facts/fact.h"

/* Returns the uplinks, the switch, the state's folder and the VPNs' facts, or else the problem. */
static const char *read_bytes(const char *bytes, size_t size)
{
	static char result[4096];
	struct text text = text_in(result, sizeof(result));
	int fd = memfd_create("conf", 0);
	char path[64], *argv[] = { "netutilsd", "--config", path, NULL };
	struct config *config;

	assert_int_equal(write(fd, bytes, size), size);
	snprintf(path, sizeof(path), "/proc/self/fd/%d", fd);
	config = config_load(3, argv, NULL, &text);
	close(fd);
	if (!config)
		return result + (*result == '/' ? strlen(path) + 1 : 0);
	for_each_item(const char, name, &config->uplinks) {
		text_add(&text, name);
		text_add(&text, " ");
	}
	text_add(&text, config->exclusive ? "exclusive " : "");
	text_add(&text, config->state ? config->state : "");
	for_each_item(const struct fact, fact, &config->vpn_facts) {
		if (fact->kind == FACT_ROUTE)
			continue;
		fact_format(fact, &text);
		text_add(&text, "; ");
	}
	config_free(config);
	return result;
}

#define READ(text) read_bytes(text, sizeof(text) - 1)
#define GIVES(text, wanted) assert_string_equal(READ(text), wanted)
#define REFUSED(text, start) \
	assert_memory_equal(READ(text), start, strlen(start))

static void it_is_the_same_however_it_is_saved(void **state)
{
	(void)state;
	GIVES("uplink = a\nuplink=b\n", "a b ");
	GIVES("uplink = a\r\nuplink=b\r\n", "a b ");
	GIVES("uplink = a\ruplink=b", "a b ");
	GIVES("\xef\xbb\xbfuplink = a\n\n\t uplink\t=\tb  \n", "a b ");
	GIVES("\xff\xfeu\0p\0l\0i\0n\0k\0=\0"
	      "a\0\n\0",
	      "a ");
	GIVES("", "");
}

static void it_is_the_same_however_it_is_typed(void **state)
{
	(void)state;
	GIVES("Uplink = 'a' # Wi-Fi\nUPLINK: \"b\" ; the modem\n# uplink = c\n",
	      "a b ");
	GIVES("exclusive = True", "exclusive ");
	GIVES("exclusive = no\nexclusive = YES", "exclusive ");
	GIVES("exclusive = yes\nexclusive = False", "");
	GIVES("state = /a\nstate = /b#c;d # e", "/b#c;d");
	GIVES("state = '/a # \"b\"'", "/a # \"b\"");
}

#define VPN                                                                            \
	"configured interface 0 wg0; configured users 0 7; configured users 0 20-29; " \
	"configured forward lan0 wg0; configured name-server 0 0 10.9.0.1; "

static void a_vpn_is_the_same_however_it_is_spaced(void **state)
{
	(void)state;
	GIVES("vpn = wg0 users=7,20-29 share=lan0 dns=10.9.0.1", VPN);
	GIVES("vpn = 'wg0  Users = 7, 20-29\tshare=lan0, DNS=10.9.0.1'", VPN);
	GIVES("vpn = wg0 users=7 users=20-29 share=lan0 dns=10.9.0.1 # work",
	      VPN);
}

static void a_fault_is_named_with_its_line(void **state)
{
	(void)state;
	REFUSED("uplink = a\r\n\r\nuplnk = b\n", "3: 'uplnk' is not a key");
	REFUSED("uplink = a\nuplink = a\n",
		"2: --uplink a: a is an uplink already");
	REFUSED("uplink = a b\n",
		"1: --uplink a b: give the option once for each");
	REFUSED("uplink = a/b\n", "1: --uplink a/b: an interface's name has");
	REFUSED("vpn = a share=b users 7",
		"1: --vpn a share=b users 7: 'users' lacks its =");
	REFUSED("vpn = a users=7\n  share=b",
		"2: the parts of a VPN stand on its line");
	REFUSED("vpn = a users=7 ; share=b",
		"1: the parts of a VPN stand on its line");
	REFUSED("uplink a\n", "1: a line is KEY = VALUE");
	REFUSED("[daemon]\n", "1: a line is KEY = VALUE");
	REFUSED("uplink =\n", "1: uplink needs a value");
	REFUSED("uplink = 'a\"\n", "1: quotes go around the whole value");
	REFUSED("state = \xe2\x80\x9c/a\xe2\x80\x9d\n",
		"1: the value has a curly quote");
	REFUSED("exclusive = maybe\n",
		"1: exclusive is yes or no, not 'maybe'");
	REFUSED("reset = yes\n", "1: reset is only for the command line");
	REFUSED("config = /a\n", "1: config is only for the command line");
	REFUSED("probe = ftp://a\n", "1: --probe ftp://a: a URL starts with");
	REFUSED("probe-interval = 0\n",
		"1: --probe-interval 0: give 1 to 86400");
	REFUSED("dns = 0.0.0.0\n", "1: --dns 0.0.0.0: give up to 4 addresses");
	REFUSED("run-helpers-as = root\n",
		"1: --run-helpers-as root: that is root");
	REFUSED("plan = a 5Gx\n", "1: --plan a 5Gx: 5Gx is not a size");
	REFUSED("vpn = users=7\n",
		"1: --vpn users=7: the tunnel's interface comes first");
	REFUSED("vpn = a users=\n", "1: --vpn a users=: users= needs a value");
	REFUSED("vpn = a users=9-7\n",
		"1: --vpn a users=9-7: '9-7' is not a uid");
	REFUSED("vpn = a share=a\n", "1: --vpn a share=a: a is a VPN already");
	REFUSED("vpn = a users=1-9\nvpn = b users=7",
		"2: --vpn b users=7: another VPN has a uid of 7");
	REFUSED("vpn = a share=c\nvpn = b share=c",
		"2: --vpn b share=c: c shares a already");
	REFUSED("uplink = a\0\n", " this is not UTF-8 text");
	REFUSED("plan = a 5GB\n",
		"--plan needs the history that --usage keeps");
}

static void only_the_file_has_a_limit(void **state)
{
	char *bytes = malloc(CONFIG_MAX_BYTES + 1);

	(void)state;
	memset(bytes, ' ', CONFIG_MAX_BYTES + 1);
	memcpy(bytes, "uplink =", sizeof("uplink =") - 1);
	bytes[CONFIG_MAX_BYTES - 1] = 'a';
	assert_string_equal(read_bytes(bytes, CONFIG_MAX_BYTES), "a ");
	assert_string_equal(read_bytes(bytes, CONFIG_MAX_BYTES + 1),
			    " it is larger than 256 KiB");
	free(bytes);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(it_is_the_same_however_it_is_saved),
		cmocka_unit_test(it_is_the_same_however_it_is_typed),
		cmocka_unit_test(a_vpn_is_the_same_however_it_is_spaced),
		cmocka_unit_test(a_fault_is_named_with_its_line),
		cmocka_unit_test(only_the_file_has_a_limit),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
