/* Where an IPv4 address stands in an IPv6 one (RFC 6052). BPF programs use it too. */
#ifndef BASE_NAT64_H
#define BASE_NAT64_H

/* The lengths that a prefix may have, in the order of their codes in RFC 8781. */
#define NAT64_LENGTHS                  \
	{                              \
		96, 64, 56, 48, 40, 32 \
	}

/* The index of the IPv4 address's byte 0 to 3. Byte 8 is reserved, and passed over. */
static inline unsigned int nat64_place(unsigned int length, unsigned int byte)
{
	unsigned int place = length / 8 + byte;

	return length <= 64 && place >= 8 ? place + 1 : place;
}

#endif
