/* The codes that start the daemon's lines. */
#ifndef DAEMON_CLIENT_PROTOCOL_CODES_H
#define DAEMON_CLIENT_PROTOCOL_CODES_H

enum reply_code {
	REPLY_ROW = 110, /* more follows */
	REPLY_OK = 200,
	REPLY_FORWARDING = 211,
	REPLY_QUOTA = 220,
	REPLY_CLATD = 223,
	REPLY_FAILED = 400,
	REPLY_SYNTAX = 500,
	REPLY_PARAMETER = 501,
	REPLY_NO_PERMISSION = 502,
	BROADCAST_INTERFACE = 600,
	BROADCAST_QUOTA = 601,
	BROADCAST_ADDRESS = 614,
	BROADCAST_NAME_SERVERS = 615,
	BROADCAST_ROUTE = 616,
	/* These are not netd's. */
	BROADCAST_NETWORK = 650,
	BROADCAST_DEFAULT = 651,
	BROADCAST_PLAN = 652
};

/* The start of the 400 reply to any command that has waited in vain for iptables. */
#define WAITING_FOR_LOCK "Waiting for the xtables lock"

/* In the final reply of `usage rows`, between the period that was asked for and the first whole one. */
#define INCOMPLETE_BEFORE " incomplete before "

#endif
