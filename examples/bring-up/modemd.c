/*
 * A stand-in for a vendor's closed modem daemon, for docs/guides/bring-up.md. It holds
 * commands and a log message as such programs do, and only prints them.
 */
#include <stdio.h>

int main(void)
{
	puts("/system/bin/tc-wrapper-1.0");
	puts("%s -w -t mangle -N nm_marks");
	puts("/system/bin/ip-wrapper-1.0 link set %s up");
	puts("qdisc del dev ifb0 root");
	puts("tc command too long");
	return 0;
}
