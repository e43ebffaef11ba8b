# shellcheck shell=sh
# What the tests of uplinks share: far ends with a default route in `main`, a page
# to probe and a name server.
. tests/daemon/rig.sh

need_uids "uplinks, whose helpers run as another user"
# shellcheck disable=SC2034 # the tests use them
PROBE=http://$FAR4/cgi-bin/probe RESOLVER=127.0.0.55

# uplink NAME N: a far end, and the routes that a DHCP client would add.
uplink() {
	far_end "$1" "$2"
	lease "$1" "$2"
}

lease() {
	ip route add default via "10.$2.0.1" metric "$2"
	ip route add ::/0 via "2001:db8:$2::1" metric "$2"
}

# page NAME HEAD: what the far end answers to the probe, with \r\n as it is typed.
page() {
	printf 'HTTP/1.0 %b\r\n\r\n' "$2" >"/run/$1/page.new"
	mv "/run/$1/page.new" "/run/$1/page"
}

# web_server NAME: it notes each probe in /run/NAME/hits.
web_server() {
	mkdir -p "/run/$1/cgi-bin"
	page "$1" '204 No Content'
	: >"/run/$1/hits"
	printf '#!/bin/sh\necho >>/run/%s/hits\ncat /run/%s/page\n' "$1" "$1" >"/run/$1/cgi-bin/probe"
	chmod +x "/run/$1/cgi-bin/probe"
	background ip netns exec "$1" busybox httpd -f -h "/run/$1"
	await listens "$1" 80
}

hits() {
	wc -l <"/run/$1/hits"
}

listens() {
	ip netns exec "$1" ss -Hltn "sport = $2" | grep -q .
}

# name_server NAME OPTION...: dnsmasq, which logs its queries in /run/NAME.queries.
name_server() {
	server_name=$1
	shift
	background ip netns exec "$server_name" dnsmasq -k -C /dev/null -u root --pid-file= -R -h \
		--local=/test/ --local-ttl=60 --log-queries --log-facility=- "$@" 2>"/run/$server_name.queries"
	await listens "$server_name" 53
}

# block NAME RULE: the far end drops what the rule matches, until `unblock NAME`.
block() {
	ip netns exec "$1" nft "table inet block { chain in { type filter hook input priority 0; $2 drop; }; }"
}

unblock() {
	ip netns exec "$1" nft delete table inet block
}

ask_status() {
	netutilsctl status --json | gojq -r "$1"
}

# of_network ID QUERY
of_network() {
	ask_status ".networks[] | select(.id == $1) | $2"
}

prints() {
	prints_wanted=$1
	shift
	[ "$("$@")" = "$prints_wanted" ]
}

# becomes WHAT TEXT COMMAND...: waits until the command prints the text.
becomes() {
	becomes_what=$1
	shift
	await prints "$@"
	becomes_text=$1
	shift
	equal "$becomes_what" "$("$@")" "$becomes_text"
}

health() {
	of_network "$1" .health.state
}

default() {
	ask_status .default
}

servers() {
	of_network "$1" '.name_servers // [] | join(" ")'
}

monitor() {
	background netutilsctl monitor >"$SCRATCH/monitor" 2>/dev/null
	await grep -q Connected "$SCRATCH/monitor"
}

# told WHAT LINE: the monitor prints the line, or has done so.
told() {
	await grep -qxF -- "$2" "$SCRATCH/monitor"
	contains "$1" "$(cat "$SCRATCH/monitor")" "$2"
}

hex() {
	printf %s "$1" | od -An -v -tx1 | tr -d ' \n'
}

# advertise NAME SECONDS [HEX]
advertise() {
	advertise_name=$1
	shift
	ip netns exec "$advertise_name" netd-probe advertise far "$@"
}

# A far end that does not forward denies being a router, and loses its default route.
be_router() {
	ip netns exec "$1" sh -c 'echo 1 >/proc/sys/net/ipv6/conf/all/forwarding'
}

helper_of() {
	pgrep -P "$daemon" -f "netutilsd-$1"
}

# kill_helpers PATTERN: those children of the daemon, as they are at this moment.
kill_helpers() {
	pkill -KILL -P "$daemon" -f "$1"
}
