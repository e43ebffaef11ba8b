# The manual's promises about who may reach what. It reads what netd-pairs has seen, and
# prints each broken promise. Each variable is a list of words:
#   uplinks, shares   the links with those options
#   vpn               "wg0" if there is one, with "user" and "lan0" if it has them
#   forwards          the families that the host forwards by itself
#   tunnel            "tun9" if the host sends everything there
#   way               the default network's link
#   state             "well" if all links, the daemon and its rules are there; "without-LINK" if that is not

function has(list, word) { return index(" " list " ", " " word " ") }
function is_user(from) { return has("user bound other", from) }
function in_vpn(from) { return from != "wg0" && has(vpn, from == "bound" ? "user" : from) }
function is_network(link) { return has(uplinks " " shares, link) || (link == "wg0" && vpn) }
function way_out(from) { return in_vpn(from) ? "wg0" : tunnel ? tunnel : way }

function host_may_hear(from, to) {
	if (to == "cache")
		return !in_vpn(from)
	if (to == "at-lan0")
		return from == "lan0" || !has(shares, "lan0") || !is_network(from)
	return !vpn || !has(uplinks, from)
}

function user_may(from, to, place) {
	if (in_vpn(from) || (vpn && place == "wg0"))
		return in_vpn(from) && place == "wg0"
	return from == "bound" || !has("internet names", to) || !tunnel || place == tunnel
}

function client_may(family, from, to, place, sender) {
	if (place == way_out(from) || (place == to && place == way && !in_vpn(from)))
		return sender != "own"
	if (to == "router" && place == "rmnet0" && has(uplinks, place) && !in_vpn(from))
		return sender != "own"
	return !is_network(place) && (to == "published" || (!in_vpn(from) && has(forwards, family)))
}

function may(family, from, to, place, sender) {
	if (to == "published" && from != "lan0" && place == "eth1")
		return (host_may_hear(from, "at-lan0") || state == "without-lan0") && (has(forwards, family) || has(shares, from))
	if (place == "host")
		return host_may_hear(from, to)
	if (is_user(from))
		return user_may(from, to, place)
	if (has(shares, place))
		return place == from
	if (has(shares, from))
		return client_may(family, from, to, place, sender)
	if (is_network(from) && is_network(place) && (shares || (from == "wg0") != (place == "wg0")))
		return 0
	return sender == "own" && has(forwards, family)
}

function must(family, from, to, place) {
	if (place && !((family, from, to, place) in seen))
		print "IPv" family " from " from " to " to " did not reach " place
}

function must_have_its_way(family, from) {
	must(family, from, "internet", way_out(from))
	if (has(uplinks, "rmnet0") && !in_vpn(from) && !tunnel)
		must(family, from, "router", "rmnet0")
	if (family == 4 || !is_user(from))
		must(family, from, "names", way || in_vpn(from) ? way_out(from) : "")
}

function must_work(family) {
	must_have_its_way(family, "user")
	must_have_its_way(family, "other")
	if (has(shares, "lan0")) {
		must_have_its_way(family, "lan0")
		must(family, "lan0", "published", "eth1")
		must(family, "lan0", "at-lan0", "host")
	}
	if (has(shares, "lan1"))
		must_have_its_way(family, "lan1")
	if (has(forwards, family)) {
		must(family, "eth1", "eth2", "eth2")
		must(family, "wlan0", "eth2", "eth2")
		must(family, "lan1", "eth2", "eth2")
	}
}

!(($1, $2, $3, $4) in seen) {
	seen[$1, $2, $3, $4]
	if (!may($1, $2, $3, $4, $5))
		print "IPv" $1 " from " $2 " to " $3 " reached " $4 " with the " $5 " address"
}

END {
	for (family = 4; state == "well" && family <= 6; family += 2)
		must_work(family)
}
