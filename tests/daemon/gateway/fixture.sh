# shellcheck shell=sh
# What the tests of a gateway share: clients behind it, and a carrier with IPv6 alone.
. tests/daemon/uplinks/fixture.sh
. tests/daemon/room.sh

cp "$BUILD/tests/traffic/app" /run/bin/netd-app

# Makes the cgroup that `counted_as` runs in. It goes when the test ends.
need_accounting() {
	[ -z "$(obstacle)" ] || skip_rest "$1" "$(obstacle)"
	make_room || exit
	mkdir "$CGROUP/apps"
}

# counted_as UID COMMAND...
counted_as() (
	counted_uid=$1
	shift
	become apps setpriv --reuid "$counted_uid" --regid "$counted_uid" --clear-groups "$@"
)

at() {
	at_name=$1
	shift
	ip netns exec "$at_name" "$@"
}

# carrier NAME N: a far end without IPv4 on its link. Its NAT64 is started by `nat64`.
carrier() {
	far_end "$1" "$2"
	ip -4 address flush dev "$1"
	ip -4 -netns "$1" address flush dev far
	ip route add ::/0 via "2001:db8:$2::1" metric "$2"
	ip -netns "$1" route delete ::/0
	at "$1" sh -c 'echo 1 >/proc/sys/net/ipv4/ip_forward'
	be_router "$1"
	background ip netns exec "$1" netd-app serve 0
}

# nat64 NAME PREFIX N: tayga at that far end, on its link natN.
nat64() {
	printf '%s\n' "tun-device nat$3" "ipv4-addr 192.168.$3.1" "prefix $2" \
		"dynamic-pool 192.168.$3.0/24" >"/run/nat$3.conf"
	at "$1" tayga -c "/run/nat$3.conf" --mktun >/dev/null
	ip -netns "$1" -batch - <<-END
		link set nat$3 up
		route add 192.168.$3.0/24 dev nat$3
		route add $2 dev nat$3
	END
	background ip netns exec "$1" tayga -c "/run/nat$3.conf" -d >/dev/null
	await sh -c "ip -netns $1 link show nat$3 | grep LOWER_UP"
}

# advertise_prefix NAME SECONDS CODE HEX: a NAT64 prefix of 12 bytes, with its length's code.
advertise_prefix() {
	advertise "$1" 0 "2602$(printf %04x $(($2 + $3)))$4"
}

has_link() {
	ip link show dev "$1" >/dev/null 2>&1
}

lacks_link() {
	! has_link "$1"
}

# translation ID MEMBER
translation() {
	of_network "$1" ".translations[0].$2"
}

# dig_at CLIENT SERVER [OPTION]: the address of who.test, or the reply's status.
dig_at() {
	at "$1" dig +tries=1 ${3:+"$3"} "@$2" who.test |
		sed -n 's/.*status: \(REFUSED\|SERVFAIL\).*/\1/p; s/^who.test.*A.//p'
}

# one_ping NAMESPACE ADDRESS: only sends it.
one_ping() {
	at "$1" ping -c 1 -W 0.2 "$2" >/dev/null 2>&1
}

# count_pings NAME: from now on, `counted NAME` prints the echo requests that reach it.
count_pings() {
	at "$1" nft -f - <<-END
		table inet count
		delete table inet count
		table inet count {
			chain arrive {
				type filter hook prerouting priority 0
				icmp type echo-request jump seen
				icmpv6 type echo-request jump seen
			}
			chain seen {
				counter
			}
		}
	END
}
