# Prints `steps` lines of shell for leak.test. No step takes a sender out of its
# VPN, or the far addresses out of a VPN that has routes.

# The generator is our own, so that a seed means the same in every awk.
function draw(limit) {
	seed = seed * 16807 % 2147483647
	return seed % limit
}

function one_of(list,    items, count) {
	count = split(list, items, "|")
	return items[1 + draw(count)]
}

function change() {
	return one_of("add|add|remove")
}

function physical_command(    id, link) {
	id = one_of("100|101")
	link = one_of("wlan0|rmnet0")
	return one_of("create " id "|create " id "|destroy " id \
		"|interface " change() " " id " " link \
		"|route " change() " " id " " link " " one_of("0.0.0.0/0|::/0") \
		"|route legacy 0 " change() " " id " " link " 198.51.100.1/32" \
		"|default set " id "|default set " id "|default clear" \
		"|permission network " one_of("set NETWORK|clear|clear") " " id)
}

function tunnel_command(    place) {
	if (draw(4) == 0)
		return "route " change() " 202 tun3 " \
			one_of("0.0.0.0/0|198.0.0.0/8 throw|198.51.100.128/25 throw|2001:db8::/32 throw|198.51.100.1/32 unreachable")
	place = one_of("200 tun0|200 tun1|201 tun2")
	if (draw(2))
		return "interface " change() " " place
	return "route " change() " " place " " (place ~ /^200/ ? "0.0.0.0/0" : "::/0")
}

function user_command() {
	return one_of("users " change() " " one_of("200|201|202") " " one_of("5-9|20000-29999") \
		"|protect " one_of("allow|deny") " 10004" \
		"|permission user " one_of("set NETWORK|clear") " " one_of("10001|10003") \
		"|create 203 vpn 0|destroy 203|users " change() " 203 10000-10009")
}

function command(    kind) {
	kind = draw(10)
	if (kind < 4)
		return "network " physical_command()
	if (kind < 8)
		return "network " tunnel_command()
	if (kind < 9)
		return "network " user_command()
	return "ipfwd " one_of("enable|disable") " test"
}

function event(    number, link) {
	number = 1 + draw(7)
	link = links[number]
	return one_of("ip link set " link " down|ip link set " link " up|ip link set " link " up" \
		"|ip link delete " link "|wire " link " " number "|wire " link " " number \
		"|ip -netns " link " link set far " one_of("down|up|up") \
		"|ip " one_of("-4|-6") " address flush dev " link "|address " link " " number \
		"|host_routes " one_of("eth0|wlan0"))
}

function damage() {
	return one_of("delete_rules|flush_rules|ip route flush table all proto 110" \
		"|ip -6 route flush table all proto 110" \
		"|ip " one_of("-4|-6") " route flush table 1200000" one_of("200|201|202"))
}

function step(    kind) {
	kind = draw(200)
	if (kind < 130)
		return "ctl " command()
	if (kind < 188)
		return event()
	if (kind < 191)
		return damage()
	if (kind < 196)
		return "ctl ipfwd status; reload"
	if (kind < 197)
		return "kill_during " command()
	if (kind < 198)
		return "while_dead " event()
	if (kind < 199)
		return "while_dead " damage()
	return "ctl ipfwd status; without_guard while_dead reload_firewall"
}

BEGIN {
	split("wlan0 rmnet0 eth0 tun0 tun1 tun2 tun3", links, " ")
	for (i = 0; i < steps; i++)
		print step()
}
