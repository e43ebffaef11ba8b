#include "daemon/server/outbox.h"

#include <errno.h>
#include <string.h>
#include <sys/socket.h>

#include "base/grow.h"

bool outbox_add(struct outbox *outbox, const char *head, const char *text)
{
	size_t needed = outbox->length + strlen(head) + strlen(text) + 1;
	char *to = grow_to(outbox->bytes, &outbox->capacity, needed, 1);

	if (!to)
		return false;
	outbox->bytes = to;
	to = stpcpy(to + outbox->length, head);
	for (; *text; text++)
		*to++ = (char)((unsigned char)*text < ' ' ? '?' : *text);
	*to = '\0';
	outbox->length = needed;
	return true;
}

bool outbox_flush(struct outbox *outbox, int fd)
{
	ssize_t sent;

	if (!outbox->length)
		return true;
	sent = send(fd, outbox->bytes + outbox->sent,
		    outbox->length - outbox->sent, MSG_NOSIGNAL);
	/* A client that has stopped listening still has its requests served. */
	if (sent < 0 && errno == EPIPE)
		outbox->sent = outbox->length;
	else if (sent < 0)
		return errno == EAGAIN;
	else
		outbox->sent += (size_t)sent;
	if (outbox->sent == outbox->length)
		outbox_clear(outbox);
	return true;
}

void outbox_clear(struct outbox *outbox)
{
	free(outbox->bytes);
	*outbox = (struct outbox){ 0 };
}
