# shellcheck shell=sh
# Builds and boots a guest: Debian's kernel, this machine's own programs, and no
# network device. The files of its initramfs are gathered in $root.
#
# The guest has three serial ports: the kernel's console, its output, and one
# on which its init writes the exit status.
export PATH="$PATH:/usr/sbin:/sbin"

# A warning stops the kernel, so that none passes unseen. The rest saves the
# emulator work: it reuses translated code only at the same addresses.
KERNEL_ARGUMENTS='console=ttyS0 loglevel=5 panic=-1 oops=panic panic_on_warn=1
	no_timer_check mitigations=off nokaslr norandmaps init_on_alloc=0'

# new_guest VERSION: starts a root, for that kernel of the folder $KERNELS.
new_guest() {
	if [ "$(uname -m)" != x86_64 ]; then
		echo "ok - the guest # SKIP it borrows this machine's programs, and is x86-64"
		echo '# finished'
		exit 0
	fi
	kernel=${KERNELS:?run it with make}/$1
	release=$(ls "$kernel/lib/modules")
	work=$(mktemp -d "$KERNELS/guest.XXXXXX")
	trap 'rm -rf "$work"' EXIT
	trap 'exit 1' HUP INT TERM
	root=$work/root
	for folder in bin sbin lib lib64; do
		mkdir -p "$root/usr/$folder"
		ln -s "usr/$folder" "$root/$folder"
	done
	mkdir -p "$root/dev" "$root/proc" "$root/run" "$root/sys" "$root/etc"
	add_program "$(command -v busybox)" /usr/bin/busybox
	ln -s ../bin/busybox "$root/usr/sbin/modprobe"
	ln -s busybox "$root/usr/bin/sh"
}

# add FILE [AS]: copies a file into the guest.
add() {
	mkdir -p "$root$(dirname "${2-$1}")"
	cp -L "$1" "$root${2-$1}"
}

# add_program FILE [AS]: the same, with the libraries that it needs.
add_program() {
	add "$@"
	for library in $(ldd "$1" 2>/dev/null | grep -o '[[:space:]]/[^ ]*'); do
		[ -e "$root$library" ] || add "$library"
	done
}

# add_modules NAME...: the kernel's modules, with those that they need.
add_modules() {
	modprobe -C /dev/null -d "$kernel" -S "$release" -a --show-depends "$@" |
		sed -n 's/^insmod \(.*[^ ]\) *$/\1/p' | sort -u >"$work/modules"
	ls "$kernel/lib/modules/$release"/modules.order \
		"$kernel/lib/modules/$release"/modules.builtin* >>"$work/modules"
	while read -r file; do
		add "$file" "/lib/modules/${file##*/lib/modules/}"
	done <"$work/modules"
	depmod -b "$root" "$release"
}

# for_qemu PATH: as the value of an option, where a comma is doubled.
for_qemu() {
	printf '%s\n' "$1" | sed 's/,/,,/g'
}

accelerator() {
	case ${GUEST-} in
	kvm) echo '-accel kvm -cpu host' ;;
	*) echo '-accel tcg' ;;
	esac
}

# boot KERNEL_ARGUMENTS QEMU_OPTION...: prints the guest's output, and returns its
# status, or 125 if it gave none. The console's log stays in the file $CONSOLE.
boot() {
	arguments=$1 console=${CONSOLE:-$KERNELS/console}
	shift
	: >"$console"
	chmod -R u+w,go+rX,go-w "$root"
	(cd "$root" && find . | cpio --quiet -o -H newc -R 0:0) >"$work/initramfs"
	# shellcheck disable=SC2046 # a list of options
	setpriv --pdeathsig KILL qemu-system-x86_64 $(accelerator) -nic none \
		-nodefaults -display none -no-reboot "$@" \
		-serial "file:$console" -serial stdio -serial "file:$work/status" \
		-kernel "$kernel/boot/vmlinuz-$release" -initrd "$work/initramfs" \
		-append "$KERNEL_ARGUMENTS $arguments" </dev/null || return 125
	[ ! -s "$work/status" ] || return "$(tr -cd 0-9 <"$work/status")"
	echo "The guest did not finish. Its console is in $console, and ends:" >&2
	tail -n 60 "$console" | tr -d '\r' >&2
	return 125
}
