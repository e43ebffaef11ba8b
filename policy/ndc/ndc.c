#include "policy/ndc/ndc.h"

#include "base/interface_name.h"
#include "base/net_id.h"
#include "base/number.h"
#include "policy/grammar.h"
#include "policy/typo.h"

#include <string.h>

/*
 * A form is the words of a command: keywords, which netd compares exactly, and
 * a capital for each value. A word too many fits no form, since netd ignores some.
 * No form starts with a sequence number, a socket's name or `monitor`, which only
 * the ndc of Android 8 and 9 reads.
 */
static const struct form {
	char words[40];
	char op[18];
	uint8_t subject;
} forms[] = {
	{ "network create N", "create", SUBJECT_NDC_NETWORK },
	{ "network create N P", "create", SUBJECT_NDC_NETWORK },
	{ "network create N vpn B", "create-vpn", SUBJECT_NDC_NETWORK },
	{ "network create N vpn B B", "create-vpn", SUBJECT_NDC_NETWORK },
	{ "network destroy N", "destroy", SUBJECT_NDC_NETWORK },
	{ "network interface add N", "interface-add", SUBJECT_NDC_NETWORK },
	{ "network interface add N I", "interface-add", SUBJECT_NDC_NETWORK },
	{ "network interface remove N", "interface-remove",
	  SUBJECT_NDC_NETWORK },
	{ "network interface remove N I", "interface-remove",
	  SUBJECT_NDC_NETWORK },
	{ "network route add N I D", "route-add", SUBJECT_NDC_NETWORK },
	{ "network route add N I D G", "route-add", SUBJECT_NDC_NETWORK },
	{ "network route remove N I D", "route-remove", SUBJECT_NDC_NETWORK },
	{ "network route remove N I D G", "route-remove", SUBJECT_NDC_NETWORK },
	{ "network route legacy U add N I D", "route-add",
	  SUBJECT_NDC_NETWORK },
	{ "network route legacy U add N I D G", "route-add",
	  SUBJECT_NDC_NETWORK },
	{ "network route legacy U remove N I D", "route-remove",
	  SUBJECT_NDC_NETWORK },
	{ "network route legacy U remove N I D G", "route-remove",
	  SUBJECT_NDC_NETWORK },
	{ "network default set N", "default-set", SUBJECT_NDC_NETWORK },
	{ "network default clear", "default-clear", SUBJECT_NDC_NETWORK },
	{ "ipfwd status", "status", SUBJECT_NDC_IPFWD },
	{ "ipfwd enable R", "enable", SUBJECT_NDC_IPFWD },
	{ "ipfwd disable R", "disable", SUBJECT_NDC_IPFWD },
	{ "ipfwd add F T", "add", SUBJECT_NDC_IPFWD },
	{ "ipfwd remove F T", "remove", SUBJECT_NDC_IPFWD },
	/*
	 * Rules see the rest of these as one text. tether, pppd and clatd are left
	 * out, because they can start programs.
	 */
	{ "network permission *", "network", SUBJECT_NDC_OTHER },
	{ "network users *", "network", SUBJECT_NDC_OTHER },
	{ "network protect *", "network", SUBJECT_NDC_OTHER },
	{ "network follow *", "network", SUBJECT_NDC_OTHER },
	{ "network validate *", "network", SUBJECT_NDC_OTHER },
	{ "network metered *", "network", SUBJECT_NDC_OTHER },
	{ "interface *", "interface", SUBJECT_NDC_OTHER },
	{ "nat *", "nat", SUBJECT_NDC_OTHER },
	{ "bandwidth *", "bandwidth", SUBJECT_NDC_OTHER },
	{ "idletimer *", "idletimer", SUBJECT_NDC_OTHER },
	{ "resolver *", "resolver", SUBJECT_NDC_OTHER },
	{ "firewall *", "firewall", SUBJECT_NDC_OTHER },
	{ "strict *", "strict", SUBJECT_NDC_OTHER },
	{ "traffic *", "traffic", SUBJECT_NDC_OTHER },
};

/* Whether netd gets the word as it is, through any ndc or none. */
static bool travels_whole(const char *word)
{
	for (const char *c = word; *c; c++)
		if ((unsigned char)*c <= ' ' || (unsigned char)*c > '~' ||
		    *c == '"' || *c == '\\')
			return false;
	return *word != '\0';
}

static bool fits_protocol(const struct command *command,
			  struct request *request)
{
	size_t bytes = sizeof(NDC_SEQUENCE);

	for (size_t i = 0; i < command->count; i++) {
		if (!travels_whole(command->words[i]))
			return request_fail(
				request, i,
				"could split or change on its way to netd; use printable ASCII without spaces, double quotes or backslashes");
		bytes += 1 + strlen(command->words[i]);
		if (i == NDC_MAX_WORDS || bytes > NDC_MAX_BYTES)
			return request_fail(
				request, i,
				"is past netd's limit of 25 words and 1023 bytes; shorten the command");
	}
	return true;
}

/* Plain decimal only: netd reads 010 as eight, and junk as 0. */
static bool decimal(const char *text, uint64_t max, uint64_t *number)
{
	return (text[0] != '0' || !text[1]) &&
	       number_parse(text, strlen(text), 10, max, number);
}

static bool read_network(struct request *request, const char *word, size_t at)
{
	struct net_id_word network;

	if (!net_id_read(word, &network) || !network.is_plain_decimal)
		return request_fail(
			request, at,
			"is not a network; an OEM network is oem1 to oem49, or a handle with a netId of 1 to 50");
	request_add(request, FIELD_NETWORK, network.form, at);
	request_add_number(request, FIELD_NET_ID, network.id, at);
	return true;
}

/* netd pastes the name into iptables-restore's input unchecked. */
static bool read_interface(struct request *request, enum field field,
			   const char *word, size_t at)
{
	if (!is_interface_name(word))
		return request_fail(
			request, at,
			"is not an interface name: 1 to 15 letters, digits, _, . or -");
	request_add(request, field, word, at);
	return true;
}

static bool read_value(struct request *request, char letter, const char *word,
		       size_t at)
{
	uint64_t number;

	switch (letter) {
	case 'N':
		return read_network(request, word, at);
	case 'I':
		return read_interface(request, FIELD_DEV, word, at);
	case 'F':
		return read_interface(request, FIELD_FROM, word, at);
	case 'T':
		return read_interface(request, FIELD_TO, word, at);
	case 'P':
		request_add(request, FIELD_PERMISSION, word, at);
		return strcmp(word, "NETWORK") == 0 ||
		       strcmp(word, "SYSTEM") == 0 ||
		       request_fail(
			       request, at,
			       "is not a permission; give NETWORK, SYSTEM or none");
	case 'U':
		request_add(request, FIELD_UID, word, at);
		return decimal(word, UINT32_MAX, &number) ||
		       request_fail(request, at, "is not a uid in decimal");
	case 'B':
		return decimal(word, 1, &number) ||
		       request_fail(request, at, "is not 0 or 1");
	case 'D':
		request_add(request, FIELD_DESTINATION, word, at);
		return true;
	case 'G':
		request_add(request, FIELD_GATEWAY, word, at);
		return true;
	default:
		request_add(request, FIELD_NAME, word, at);
		return true;
	}
}

static bool is_value(const char *part)
{
	return *part >= 'A' && *part <= 'Z';
}

static const char *next_part(const char *part)
{
	part += strcspn(part, " ");
	return *part ? part + 1 : part;
}

/* Whether the command has the form. Raises `*fitted` to the words that fit. */
static bool has_form(const struct command *command, struct request *request,
		     const struct form *form, size_t *fitted)
{
	const char *part = form->words;
	size_t i = 0;

	for (; *part && i < command->count; part = next_part(part), i++) {
		size_t length = strcspn(part, " ");

		if (*part == '*')
			return true;
		if (is_value(part))
			continue;
		if (typo_wants(request, i))
			typo_offer(request->typo,
				   (struct typo_keyword){ .name = part,
							  .length = length });
		if (strncmp(command->words[i], part, length) != 0 ||
		    command->words[i][length])
			break;
	}
	if (i > *fitted)
		*fitted = i;
	return !*part && i == command->count;
}

static void add_arguments(const struct command *command,
			  struct request *request)
{
	const char *parts[2 * NDC_MAX_WORDS];
	size_t count = 0;

	for (size_t i = 1; i < command->count; i++) {
		if (i > 1)
			parts[count++] = " ";
		parts[count++] = command->words[i];
	}
	request_add_joined(request, FIELD_ARGUMENTS, parts, count, 1);
}

static bool read_form(const struct command *command, struct request *request,
		      const struct form *form)
{
	const char *part = form->words;

	request->subject = form->subject;
	if (form->subject == SUBJECT_NDC_OTHER) {
		request_add(request, FIELD_OP, form->op, 0);
		add_arguments(command, request);
		return true;
	}
	request_add(request, FIELD_OP, form->op, 1);
	for (size_t i = 0; *part; part = next_part(part), i++)
		if (is_value(part) &&
		    !read_value(request, *part, command->words[i], i))
			return false;
	return true;
}

bool ndc_read(const struct command *command, struct request *request)
{
	size_t fitted = 0;

	if (!fits_protocol(command, request))
		return false;
	for (size_t i = 0; i < sizeof(forms) / sizeof(*forms); i++)
		if (has_form(command, request, &forms[i], &fitted))
			return read_form(command, request, &forms[i]);
	if (fitted == command->count)
		return request_fail(
			request, NO_WORD,
			"the command ends too soon; give netd all of its words");
	if (fitted == 0)
		return request_fail(
			request, 0,
			"is not a command that vendor code may send; start with network or ipfwd");
	return request_fail(
		request, fitted,
		"is not a word that netd takes here; correct it or leave it out");
}
