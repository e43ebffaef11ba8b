# shellcheck shell=sh
# What the daemon's system tests share: the daemon, and far ends that answer
# with their own name at addresses that all of them have.
. tests/support/harness.sh

export NETUTILS_SOCKET=/run/netutils/netd
export FAR4=198.51.100.1 FAR6=2001:db8:ffff::1 APP=10001 OTHER_APP=20001
# The test programs are sanitized in some runs, and `run` preloads into them.
export ASAN_OPTIONS="${ASAN_OPTIONS-}:verify_asan_link_order=0"
STATE=/run/netutils/state
daemon=''

# Copies, as other uids may not be able to reach the build folder.
mkdir /run/bin /run/lib
cp "$BUILD/bin/netutilsctl" "$BUILD/variants/test/netutilsd" \
	"$BUILD"/bin/netutilsd-* \
	"$BUILD"/tests/netd-probe "$BUILD"/tests/netd-peer \
	"$BUILD"/tests/netd-flood "$BUILD"/tests/netd-lacking /run/bin
cp "$BUILD"/lib/libnetutils*.so* /run/lib
chmod -R a+rX /run/bin /run/lib
PATH=/run/bin:$PATH

# Addresses are usable at once, and the host does not forward.
quiet_ipv6='echo 0 >/proc/sys/net/ipv6/conf/default/accept_dad'
sh -c "$quiet_ipv6"
for setting in ipv4/ip_forward ipv6/conf/all/forwarding \
	ipv4/conf/all/rp_filter ipv4/conf/default/rp_filter; do
	echo 0 >"/proc/sys/net/$setting"
done

# background COMMAND...: ends with the test. Sets $child.
background() {
	"$@" &
	# shellcheck disable=SC2034 # for the tests
	child=$!
}

# $LACKING names a part of the kernel that the daemon is not to find.
start_daemon() {
	${LACKING:+netd-lacking $LACKING} netutilsd --state "$STATE" "$@" 2>>"$SCRATCH/log" &
	daemon=$!
	await netutilsctl ipfwd status && return
	fail "the daemon starts" "$(cat "$SCRATCH/log")"
	finish
}

kill_daemon() {
	signal KILL "$daemon"
	wait "$daemon" 2>/dev/null
	daemon=''
}

# A sanitizer's finding shows here.
stop_daemon() {
	signal TERM "$daemon"
	if wait "$daemon"; then
		pass "the daemon ends cleanly"
	else
		fail "the daemon ends cleanly" "$(cat "$SCRATCH/log")"
	fi
	daemon=''
}

# given WORD...: a command that a test relies on.
given() {
	run netutilsctl "$@"
	[ "$status" = 0 ] || fail "netutilsctl $*" "$out $err"
}

has_uids() {
	setpriv --reuid "$APP" --regid "$APP" --clear-groups true 2>/dev/null
}

# need_uids WHAT: skips the whole test if there are no other uids.
need_uids() {
	has_uids || skip_rest "$1" "this user namespace has only one uid"
}

# as UID COMMAND...: in the group of the same number.
as() {
	as_uid=$1
	shift
	setpriv --reuid "$as_uid" --regid "$as_uid" --clear-groups "$@"
}

ask() {
	netd-probe ask "$@"
}

app() {
	as "$APP" netd-probe ask "$@"
}

other_app() {
	as "$OTHER_APP" netd-probe ask "$@"
}

# from FAR_END STEP... ADDRESS
from() {
	from_name=$1
	shift
	ip netns exec "$from_name" netd-probe ask "$@"
}

logged() {
	grep -q -- "$1" "$SCRATCH/log"
}

answers() {
	answers_name=$1
	shift
	[ "$(ask "$@")" = "$answers_name" ]
}

# reaches WHAT ANSWER COMMAND...: with each far address as its last word.
reaches() {
	reaches_what=$1 reaches_answer=$2
	shift 2
	equal "$reaches_what" "$("$@" "$FAR4") $("$@" "$FAR6")" \
		"$reaches_answer $reaches_answer"
}

is_up() {
	ip -6 -o address show dev "$1" scope link | grep -qv tentative
}

# plug INTERFACE N: a link to the far end INTERFACE; we are 10.N.0.2, it is .1.
plug() {
	ip link add "$1" type veth peer name far netns "$1"
	ip address add "10.$2.0.2/24" dev "$1"
	ip address add "2001:db8:$2::2/64" dev "$1" nodad
	ip link set "$1" up
	ip -netns "$1" -batch - <<-EOF
		link set far up
		address add 10.$2.0.1/24 dev far
		address add 2001:db8:$2::1/64 dev far nodad
		route add default via 10.$2.0.2
		route add ::/0 via 2001:db8:$2::2
	EOF
	await is_up "$1"
	await ip netns exec "$1" sh -c 'ip -6 address show dev far | grep fe80'
}

# far_end INTERFACE N [lan]: a namespace behind a new interface. But for a
# `lan`, it has the far addresses.
far_end() {
	ip netns add "$1"
	ip netns exec "$1" sh -c "$quiet_ipv6"
	ip -netns "$1" link set lo up
	if [ $# = 2 ]; then
		ip -netns "$1" address add "$FAR4" dev lo
		ip -netns "$1" address add "$FAR6" dev lo
	fi
	plug "$1" "$2"
	background ip netns exec "$1" netd-probe serve "$1"
	await ip netns exec "$1" netd-probe ask ::1
}

# join ID INTERFACE N [lan]: the interface and its routes join the network.
join() {
	given network interface add "$1" "$2"
	given network route add "$1" "$2" "10.$3.0.0/24"
	given network route add "$1" "$2" "2001:db8:$3::/64"
	[ $# = 4 ] && return
	given network route add "$1" "$2" 0.0.0.0/0 "10.$3.0.1"
	given network route add "$1" "$2" ::/0 "2001:db8:$3::1"
}

# hold NAME COMMAND...: a connection that stays, for `again NAME`.
hold() {
	hold_file=$SCRATCH/hold-$1
	shift
	rm -f "$hold_file.in"
	mkfifo "$hold_file.in"
	: >"$hold_file"
	"$@" <>"$hold_file.in" >"$hold_file" &
	await has_lines "$hold_file" 1
}

has_lines() {
	[ "$(wc -l <"$1")" -ge "$2" ]
}

# again NAME: prints what the connection gets now.
again() {
	again_lines=$(($(wc -l <"$SCRATCH/hold-$1") + 1))
	echo 1<>"$SCRATCH/hold-$1.in"
	await has_lines "$SCRATCH/hold-$1" "$again_lines"
	sed -n "${again_lines}p" "$SCRATCH/hold-$1"
}

# lacks_connections FILTER...: a thread closes those that an event has cut off, so a test waits for it.
lacks_connections() {
	! ss -Htn state established "$@" | grep -q .
}

# held NAME ADDRESS: for `reaches`, of the connections NAME-ADDRESS.
held() {
	again "$1-$2"
}

# count_at FAR_END PORT: from now on, `counted FAR_END` prints the packets to PORT.
count_at() {
	ip netns exec "$1" nft -f - <<-EOF
		table inet count {
			chain arrive {
				type filter hook prerouting priority 0
				meta l4proto { tcp, udp } th dport $2 counter
			}
		}
	EOF
}

counted() {
	ip netns exec "$1" nft list table inet count | sed -n 's/.*packets \([0-9]*\).*/\1/p'
}

# As systemd-networkd does, it spares the rules that claim to be the kernel's. It
# deletes only as many as it finds, since a running daemon puts them back.
delete_rules() {
	for family in 4 6; do
		ip "-$family" rule list protocol 110 | sed 's/.*/rule delete protocol 110/' |
			ip "-$family" -force -batch - 2>/dev/null
	done
}

# The host's own rule for `main` goes too, and is put back.
flush_rules() {
	for family in 4 6; do
		ip "-$family" rule flush
		ip "-$family" rule add priority 32766 lookup main protocol kernel
	done
	ip rule add priority 32767 lookup default protocol kernel
}

table_of() {
	echo $((1000 + $(ip -o link show dev "$1" | cut -d: -f1)))
}

# A line for each rule and each element of a map, with its table and its place.
# It reads text: for a table with flags, nft 1.0.6 makes its JSON from freed memory.
nftables_view() {
	nft --stateless list ruleset | awk '
		/^table / { table = $2 " " $3; print table; part = "-"; place = 0; next }
		/^\t[a-z].* [{]$/ { part = $1 " " $2; place = 0; print table, part; next }
		/^\t*[}]?$/ { next }
		sub(/^\t*elements = [{]/, "") { in_elements = 1 }
		in_elements {
			in_elements = !sub(/ [}]$/, "")
			gsub(/^[ \t]*|,$/, "")
			for (n = split($0, elements, ", "); n; n--)
				print table, part, "element", elements[n]
			next
		}
		{ print table, part, ++place, $0 }' | sort
}

# The settings that the daemon may borrow, where they differ from a new link's.
settings_view() (
	cd /proc/sys/net || exit
	grep -H '[^0]' ipv?/fwmark_reflect ipv4/tcp_fwmark_accept \
		ipv4/conf/*/rp_filter ipv4/conf/*/src_valid_mark \
		ipv6/conf/*/use_oif_addrs_only
	grep -H '[^1]' ipv6/conf/*/accept_ra ipv4/conf/all/accept_redirects
	ip -o link show group 110 | cut -d' ' -f2
)

# All that the daemon sets in the kernel, in an order that history cannot change.
kernel_view() {
	for family in 4 6; do
		echo "family $family"
		printf 'rule\nroute show table all\n' | ip "-$family" -batch -
	done | awk '/^family/ { family = $2 }
		/^[0-9]+:\t| proto 110 | table 12000/ { gsub(/ onlink| linkdown/, ""); print family, $0 }' |
		sort
	nftables_view
	{ iptables-legacy-save && ip6tables-legacy-save; } |
		sed -nE '/^(-A|:[a-z])/ { s/ \[.*\]$//; p; }'
	settings_view
	cat /proc/sys/net/ipv4/ip_forward /proc/sys/net/ipv6/conf/all/forwarding
}

whole_view() {
	netutilsctl status
	kernel_view
}
