# shellcheck shell=sh
# A systemd that is booted in the private root of shipping.sh.
init='' cgroup=''

# on_system COMMAND...: on the booted system or, without one, in the bare root.
on_system() {
	if [ -n "$init" ]; then
		as_new_user nsenter --target "$init" --cgroup --ipc --mount --pid --uts "$@"
	else
		in_root "$@"
	fi
}

booted() {
	init=$(pgrep -P "$container") && on_system systemctl is-active multi-user.target
}

halt() {
	signal KILL "$container"
	await find "$cgroup" -depth -type d -exec rmdir {} +
}

boot() {
	mounted=$(findmnt -n -t cgroup2 -o TARGET | head -n1)
	cgroup=$mounted$(sed -n 's/^0:://p' /proc/self/cgroup)/netutils-test-$$
	[ -x /lib/systemd/systemd ] && [ -n "$mounted" ] && mkdir "$cgroup" || return
	tests/ship/boot "$ROOT" "$cgroup" </dev/null >"$SCRATCH/boot" 2>&1 &
	container=$!
	trap halt EXIT
	trap 'exit 1' HUP INT TERM
	await booted
	need 'systemd boots' booted
}

# prepare_root: makes a new root fit for dpkg, and leaves no unit of this machine's wanted.
prepare_root() {
	# Or a container's settings would keep a service from starting.
	rm -f "$ROOT/usr/sbin/policy-rc.d"
	# Or man-db would index every page of the machine, which takes minutes in a guest.
	rm -f "$ROOT/var/lib/man-db/auto-update"
	# A guest that an ordinary user started cannot read these, and dpkg makes them anew.
	rm -f "$ROOT"/var/lib/dpkg/lock* "$ROOT/var/lib/dpkg/triggers/Lock" "$ROOT/var/log/dpkg.log"
	rm -rf "$ROOT"/etc/systemd/system/*.wants "$ROOT"/usr/lib/systemd/system/*.wants \
		"$ROOT"/lib/systemd/system/*.wants "$ROOT/lib/systemd/system-generators"
}
