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
