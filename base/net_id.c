#include "base/net_id.h"

#include <string.h>

#include "base/number.h"

/* A handle has its netId in the upper half, and one of these in the lower. */
#define HANDLE_MAGIC 0xcafed00d
#define HANDLE_MAGIC_ANDROID_8 0xfacade

static bool read_digits(const char *digits, unsigned int base, uint64_t max,
			uint64_t *number, struct net_id_word *result)
{
	result->is_plain_decimal = digits[0] != '0' || !digits[1];
	return number_parse(digits, strlen(digits), base, max, number);
}

static bool read_oem(const char *digits, struct net_id_word *result)
{
	uint64_t number;

	if (!read_digits(digits, 0, NET_ID_LAST_OEM, &number, result))
		return false;
	result->form = "oem";
	result->id = (uint32_t)number + 1;
	return number > 0;
}

static bool read_handle(const char *digits, struct net_id_word *result)
{
	uint64_t handle;

	if (!read_digits(digits, 10, UINT64_MAX, &handle, result))
		return false;
	if ((uint32_t)handle != HANDLE_MAGIC &&
	    (uint32_t)handle != HANDLE_MAGIC_ANDROID_8)
		return false;
	result->form = "handle";
	result->id = (uint32_t)(handle >> 32);
	return result->id != NET_ID_UNSET && result->id <= NET_ID_LAST_OEM;
}

bool net_id_read(const char *word, struct net_id_word *result)
{
	uint64_t number;

	if (!strcmp(word, "local")) {
		*result = (struct net_id_word){ NET_ID_LOCAL, "local", true };
		return true;
	}
	if (!strncmp(word, "oem", strlen("oem")))
		return read_oem(word + strlen("oem"), result);
	if (!strncmp(word, "handle", strlen("handle")))
		return read_handle(word + strlen("handle"), result);
	if (!read_digits(word, 0, NET_ID_MAX, &number, result))
		return false;
	result->form = "number";
	result->id = (uint32_t)number;
	return true;
}

uint32_t net_id_parse(const char *word)
{
	struct net_id_word result;

	return net_id_read(word, &result) ? result.id : NET_ID_INVALID;
}
