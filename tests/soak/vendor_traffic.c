#include "tests/soak/vendor_traffic.h"

#include "tests/soak/sockets.h"

#include <err.h>
#include <string.h>
#include <unistd.h>

#define TEXT "the vendor's own"
#define END_COUNT (sizeof(ends) / sizeof(*ends))

/* Both ends of the two vendor links that tests/soak/peers connects. */
static const struct {
	enum site site;
	const char *interface;
} ends[] = {
	{ DEVICE, "oem0" },
	{ DEVICE, "rmnet_data0" },
	{ CLIENT, "oem0x" },
	{ CLIENT, "xrmnet_data0" },
};

/* Multicast needs no route or neighbour, so it outlasts most commands. */
static const char *const groups[FAMILY_COUNT] = { "239.255.77.77",
						  "ff05::7777" };
static int sockets[FAMILY_COUNT][END_COUNT];

void vendor_traffic_open(void)
{
	for (enum family family = 0; family < FAMILY_COUNT; family++) {
		for (size_t i = 0; i < END_COUNT; i++) {
			const char *name = ends[i].interface;
			int *fd = &sockets[family][i];

			if (*fd)
				close(*fd);
			*fd = socket_open(ends[i].site,
					  family == IPV4 ? AF_INET : AF_INET6,
					  SOCK_DGRAM, 0);
			if (setsockopt(*fd, SOL_SOCKET, SO_BINDTODEVICE, name,
				       (socklen_t)strlen(name)) != 0)
				err(2, "%s", name);
		}
	}
}

/* A vendor may drop its own packets, so a failure is no news. */
void vendor_traffic_send(void)
{
	for (enum family family = 0; family < FAMILY_COUNT; family++) {
		union address group = address_of(groups[family], 7777);

		for (size_t i = 0; i < END_COUNT; i++)
			sendto(sockets[family][i], TEXT, strlen(TEXT), 0,
			       &group.any, sizeof(group));
	}
}

bool vendor_traffic_is_in(const uint8_t *bytes, size_t size)
{
	return memmem(bytes, size, TEXT, strlen(TEXT));
}

bool vendor_traffic_goes_to(int family, const uint8_t *address)
{
	return address_is(family, address, groups);
}

/* Leaves out whatever could stand inside a word of a batch. */
static char *add_letters(char *end, const char *text, size_t size)
{
	for (size_t i = 0; i < size; i++)
		if (text[i] && !strchr("\\\n\r'\"", text[i]))
			*end++ = text[i];
	*end = 0;
	return end;
}

bool vendor_traffic_could_loop(const struct call *call)
{
	static char text[sizeof(call->words.at) + sizeof(call->input) + 1];
	char *end = text;
	const char *action;

	for (size_t i = 0; i < call->words.count; i++)
		end = add_letters(end, call->words.at[i],
				  strlen(call->words.at[i]));
	add_letters(end, call->input, call->input_size);
	action = strstr(text, "mirred");
	for (size_t i = 0; action && i < END_COUNT; i++)
		if (strstr(action, ends[i].interface))
			return true;
	/* tc also takes ifN for the interface whose index is N. */
	return action && strstr(action, "if1");
}
