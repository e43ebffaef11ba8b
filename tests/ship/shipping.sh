# shellcheck shell=sh
# What the tests of this folder add to the system tests' harness.
. tests/support/harness.sh
umask 022
ROOT=$SCRATCH/root CHANGES=$SCRATCH/changes CHECKOUT=$SCRATCH/checkout

# as_new_user COMMAND...: without the variables that `make test` was given.
as_new_user() {
	env -i PATH=/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin \
		HOME="$SCRATCH" "$@"
}

# need NAME COMMAND...: a check without which the rest makes no sense.
need() {
	check "$@"
	[ "$status" = 0 ] || finish
}

# does_its_job WHO TOOLS COMMAND...: COMMAND TOOL-wrapper-1.0 WORD... calls a
# wrapper, whose tools are in the folder TOOLS. It leaves the network as it was.
does_its_job() {
	who=$1 tools=$2
	shift 2
	ip link add rmnet_data0 type veth peer name wlan0
	run "$@" ip-wrapper-1.0 address add 192.0.2.1/24 dev rmnet_data0
	contains "$who adds a vendor's address, in silence" \
		"$status$out$err:$(ip -br address show rmnet_data0 | awk '{ print $3 }')" \
		0:192.0.2.1/24
	run "$@" tc-wrapper-1.0 qdisc add dev rmnet_data0 ingress
	contains "$who adds its qdisc" "$(tc qdisc show dev rmnet_data0)" ingress
	run "$@" iptables-wrapper-1.0 -w -N oem_one
	run "$@" iptables-restore-wrapper-1.0 -w --noflush <<-END
		*filter
		-A oem_one -j RETURN
		COMMIT
	END
	equal "$who makes its chain, and fills it by a batch" \
		"$("$tools/iptables" -w -S oem_one | paste -sd' ')" \
		'-N oem_one -A oem_one -j RETURN'
	run "$@" ip-wrapper-1.0 address add 192.0.2.2/24 dev rmnet_data0 dev wlan0
	contains "$who refuses the platform's interface" \
		"$status $(ip address show wlan0 | grep -c inet) $(tail -n1 "$SCRATCH/err")" \
		'1 0 NetUtilsWrapper: Unexpected command: ip address add'
	"$tools/iptables" -w -F oem_one
	"$tools/iptables" -w -X oem_one
	ip link delete rmnet_data0
}

# private_root bind|overlay: makes $ROOT anew, of the machine's system folders
# and no others. In an overlay, which needs real root, writes go to $CHANGES.
private_root() {
	! mountpoint -q "$ROOT" || umount -nl "$ROOT"
	rm -rf "$CHANGES" "$CHANGES.work"
	mount_root "$1"
}

# mount_root bind|overlay: the same, with what $CHANGES already holds.
mount_root() {
	mkdir -p "$ROOT"
	mount -n -t tmpfs -o mode=755 root "$ROOT" || return
	for top in /bin /etc /lib* /sbin /usr /var; do
		if [ -L "$top" ]; then
			cp -P "$top" "$ROOT"
			continue
		fi
		mkdir -p "$ROOT$top" "$CHANGES$top" "$CHANGES.work$top"
		case $1 in
		bind) mount -n --rbind "$top" "$ROOT$top" ;;
		overlay) mount -n -t overlay overlay "$ROOT$top" \
			-o "lowerdir=$top,upperdir=$CHANGES$top,workdir=$CHANGES.work$top" ;;
		esac || return
	done
	mkdir "$ROOT/dev" "$ROOT/proc" "$ROOT/run" "$ROOT/srv" "$ROOT/sys"
	mkdir -m 1777 "$ROOT/tmp"
	for node in full null random tty urandom zero; do
		: >"$ROOT/dev/$node"
		mount -n --bind "/dev/$node" "$ROOT/dev/$node"
	done
	if [ -e /dev/net/tun ]; then
		mkdir "$ROOT/dev/net"
		: >"$ROOT/dev/net/tun"
		mount -n --bind /dev/net/tun "$ROOT/dev/net/tun"
	fi
	ln -s /proc/self/fd "$ROOT/dev/fd"
	mount -n --rbind /proc "$ROOT/proc"
}

# The root of a user namespace can mount one, but not change what root owns.
can_overlay() {
	[ -O /usr ] && private_root overlay
}

in_root() {
	as_new_user chroot "$ROOT" "$@"
}

# clone: makes $CHECKOUT from a git URL. The repository behind it has this
# tree's tracked files as they are now, so that a test needs no commit.
clone() {
	git ls-files --error-unmatch Makefile >/dev/null 2>&1 ||
		skip_rest 'a clone' 'this tree is not a git checkout'
	mkdir "$SCRATCH/origin"
	git ls-files -z | tar -c --null --ignore-failed-read -T - |
		tar -x --no-same-owner -C "$SCRATCH/origin"
	# shellcheck disable=SC2016 # the inner shell expands it
	need 'the project is cloned' as_new_user sh -ec 'cd "$1"
		git init -q
		git add -f .
		git -c user.name=test -c user.email=test@invalid commit -qm test
		git clone -q "file://$1" "$2"
		rm -rf "$1"' clone "$SCRATCH/origin" "$CHECKOUT"
}

network_state() {
	ip -d address
	for family in -4 -6; do
		ip $family rule
		ip $family route show table all
	done
	tc qdisc
	ss -Htuw --all
	for save in iptables-legacy ip6tables-legacy iptables-nft ip6tables-nft; do
		"$save-save" 2>&1 | grep -v '^#'
	done
	grep -r . /proc/sys/net/ipv4/*forward /proc/sys/net/ipv[46]/fwmark_reflect
}

# What has been written to an overlay, but for the system's own records.
written() {
	(cd "$CHANGES" && find . \( -type f -o -type l -o -name '*netutils*' \) \
		! -path './var/*' ! -path ./etc/ld.so.cache) | sort
}

uses_the_library() {
	cp tests/ship/client.c "$ROOT/tmp"
	# shellcheck disable=SC2016 # the inner shell expands it
	check 'a program builds by pkg-config' in_root sh -c \
		'cc -o /tmp/client /tmp/client.c $(pkg-config --cflags --libs libnetutils)'
	run in_root /tmp/client
	equal 'and runs, with the shared library' \
		"$out $(in_root ldd /tmp/client | grep -c "libnetutils.so.1 => /")" \
		'no daemon: No such file or directory 1'
}
