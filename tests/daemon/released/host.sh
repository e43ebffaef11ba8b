# shellcheck shell=sh
# What the recorders and the tests of an upgrade share.

# shellcheck disable=SC2034 # for the tests
RELEASED=tests/daemon/released

# The indices are fixed, since the tables' numbers follow from them.
make_links() {
	index=100
	for name in wlan0 rmnet0 lan0 tun0 tun1; do
		index=$((index + 1))
		ip link add "$name" index "$index" up type veth peer name "to-$name"
		ip link set "to-$name" up
	done
}

own_routes() {
	for family in 4 6; do
		ip "-$family" route show table all proto 110
	done | sed 's/ linkdown//' | sort
}

# show_accounts CTL: all that the maps hold.
show_accounts() {
	$1 traffic rows
	$1 traffic totals
	for chain in dozable powersave standby; do
		$1 firewall show_chain $chain
	done
	for name in wlan0 rmnet0 later0; do
		$1 bandwidth getiquota $name
	done
}

make_gateway_links() {
	make_links
	ip -batch - <<-END
		address add 10.1.0.2/24 dev wlan0
		route add default via 10.1.0.1
		address add 2001:db8:2::2/64 dev rmnet0 nodad
		route add ::/0 via 2001:db8:2::1
		address add 10.5.0.2/24 dev lan0
		address add 10.9.0.9/32 dev tun0
	END
}

start_gateway() {
	start_daemon --config "$RELEASED/gateway/netutilsd.conf" --cgroup "$CGROUP/apps" \
		--bpffs "$BPFFS" --usage /run/usage "$@"
}

# What does not depend on the date, or on the traffic of this run.
show_gateway() {
	netutilsctl status | grep -Ev '^(packet filter|usage): '
	netutilsctl usage --json --period all --uid 1001
	netutilsctl usage --plans --json | gojq -c 'map([.interface, .cap_bytes, .warning_bytes, .start_day])'
	netutilsctl firewall show_chain datasaver
}

start_1_1_0() {
	start_gateway --vpn 'tun0 users=1001 dns=10.9.0.1' --plan 'rmnet0 5GB 15 80%' "$@"
}

show_1_1_0() {
	ask_status '.networks | map([.id, .type, .permission, (.interfaces | map(.name)), .users]) | tojson'
	netutilsctl usage --json --period all --uid 1002
	netutilsctl usage --json --period all --clients
	netutilsctl usage --plans --json | gojq -c 'map([.interface, .cap_bytes, .warning_bytes, .start_day])'
	netutilsctl firewall show_chain datasaver
}
