/* The words and rows that the commands about the accounts share. */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "base/number.h"
#include "daemon/core/daemon.h"

bool reject_word(struct call *call, const char *word, const char *wanted)
{
	char bytes[256];
	struct text shown = text_in(bytes, sizeof(bytes));

	text_add_word(&shown, word, 40);
	call_reply(call, REPLY_SYNTAX, "%s is not %s", bytes, wanted);
	return false;
}

bool read_uid(struct call *call, const char *word, uint32_t *uid)
{
	uint64_t number;

	if (!number_parse(word, strlen(word), 10, UINT32_MAX - 1, &number))
		return reject_word(call, word, "a uid");
	*uid = (uint32_t)number;
	return true;
}

bool read_permitted_uid(struct call *call, size_t at, uint32_t *uid)
{
	if (call->count <= at)
		return true;
	if (!read_uid(call, call->words[at], uid))
		return false;
	return *uid == call->peer->uid ||
	       dispatch_check_rules(call, "name another uid");
}

static void describe_client(uint64_t client, const char *address, char *words,
			    size_t size)
{
	char hardware[sizeof("00:00:00:00:00:00")] = "-";

	if (client == CLIENT_OTHER)
		strcpy(hardware, "(other)");
	else if (!(client & CLIENT_BY_ADDRESS))
		snprintf(hardware, sizeof(hardware),
			 "%02x:%02x:%02x:%02x:%02x:%02x",
			 (uint8_t)(client >> 40), (uint8_t)(client >> 32),
			 (uint8_t)(client >> 24), (uint8_t)(client >> 16),
			 (uint8_t)(client >> 8), (uint8_t)client);
	snprintf(words, size, " %s %s", hardware, *address ? address : "-");
}

void send_entry(struct call *call, const struct entry *entry,
		const char *address, const char *period)
{
	const struct amount *rx = &entry->counters.way[RX];
	const struct amount *tx = &entry->counters.way[TX];
	char name[4 * IF_NAMESIZE], owner[80] = "";
	struct text text = text_in(name, sizeof(name));

	text_add_printable(&text, entry->interface);
	if (entry->uid == UID_OF_CLIENTS)
		describe_client(entry->tag, address, owner, sizeof(owner));
	else if (entry->uid != UID_OF_TOTALS)
		snprintf(owner, sizeof(owner), " %" PRId64 " %" PRIu64 " %s",
			 entry->uid, entry->tag,
			 entry->set == SET_FOREGROUND ? "foreground"
						      : "background");
	call_reply(call, REPLY_ROW, "%s %llu %llu %llu %llu%s%s%s", name,
		   rx->bytes, rx->packets, tx->bytes, tx->packets, owner,
		   *period ? " " : "", period);
}
