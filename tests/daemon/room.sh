# shellcheck shell=sh
# A cgroup and a BPF file system for one test or benchmark in tests/sandbox.

# Prints why accounting cannot run here, if it cannot.
obstacle() {
	if "$BUILD/bin/netutilsd" --help | grep -q 'left out'; then
		echo 'this build has no traffic accounting'
	elif ! grep -q ' 4294967295$' /proc/self/uid_map; then
		echo 'loading BPF programs takes real root'
	elif ! grep -qw cgroup2 /proc/filesystems ||
		! grep -qw bpf /proc/filesystems; then
		echo 'the kernel has no cgroup2 or BPF file system'
	fi
}

# Makes $CGROUP, a child of our own, and mounts $BPFFS. The mount goes with the
# sandbox. The cgroup and all in it go when this shell exits.
make_room() {
	# Mounting cgroup2 again would reset its options for the whole machine.
	cgroups=$(findmnt -n -f -t cgroup2 -O rw -o TARGET) || {
		cgroups=/run/cgroup
		mkdir $cgroups && mount -t cgroup2 cgroup2 $cgroups || return
	}
	own=$cgroups$(sed -n 's/^0:://p' /proc/self/cgroup)
	[ -d "$own" ] || own=$cgroups
	CGROUP=$(mktemp -d "$own/netutils-test.XXXXXX") || return
	trap 'tests/daemon/remove-cgroup "$CGROUP"' EXIT
	trap 'exit 1' HUP INT TERM
	BPFFS=/run/bpf
	mkdir "$CGROUP/rest" $BPFFS && mount -t bpf bpf $BPFFS &&
		mkdir -p /run/netns && : >/run/netns/home &&
		mount --bind /proc/self/ns/net /run/netns/home
}

# become CHILD COMMAND...: replaces a subshell, in that child of $CGROUP.
become() {
	echo 0 >"$CGROUP/$1/cgroup.procs" || exit
	shift
	exec "$@"
}

# within NETNS COMMAND...
within() {
	within_name=$1
	shift
	nsenter --net="/run/netns/$within_name" "$@"
}

# wire NETNS NAME PEER_NETNS N [INDEX]: a veth pair, 10.0.N.1 and fd00:N::1 at
# this end and .2 and ::2 at the peer's. Without ARP, it carries only what a
# test sends.
wire() {
	ip -n "$1" link add "$2" ${5:+index "$5"} address 02:00:00:00:00:01 \
		type veth peer name "to$4" address 02:00:00:00:00:01 netns "$3" &&
		wire_end "$1" "$2" "$4" 1 && wire_end "$3" "to$4" "$4" 2 || return
	# A link drops packets until the kernel has noticed its carrier.
	until ip -n "$1" link show "$2" | grep -q 'state UP' &&
		ip -n "$3" link show "to$4" | grep -q 'state UP'; do
		sleep 0.05
	done
}

wire_end() {
	ip -n "$1" -batch - <<-END
		link set $2 arp off addrgenmode none
		address add 10.0.$3.$4/24 dev $2
		address add fd00:$3::$4/64 dev $2 nodad
		link set $2 up
	END
}
