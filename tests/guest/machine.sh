# shellcheck shell=sh
# Builds and boots a guest: Debian's kernel, this machine's own programs, and no
# network device. Its files are gathered in $root.
export PATH="$PATH:/usr/sbin:/sbin"

kernel=$BUILD/vm/kernel
work=$(mktemp -d "$BUILD/vm/guest.XXXXXX")
trap 'rm -rf "$work"' EXIT
root=$work/root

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

add_base() {
	for folder in bin sbin lib lib64; do
		mkdir -p "$root/usr/$folder"
		ln -s "usr/$folder" "$root/$folder"
	done
	mkdir -p "$root/dev" "$root/proc" "$root/run" "$root/sys" "$root/etc"
	add_program "$(command -v busybox)" /usr/bin/busybox
	ln -s ../bin/busybox "$root/usr/sbin/modprobe"
	ln -s busybox "$root/usr/bin/sh"
}

# add_modules NAME...: the kernel's modules, with those that they need.
add_modules() {
	tree=$(find "$kernel" -type d -path '*/lib/modules/*' -prune)
	base=${tree%/lib/modules/*} release=${tree##*/}
	[ -e "$tree/modules.dep" ] || depmod -b "$base" "$release"
	modprobe -C /dev/null -d "$base" -S "$release" -a --show-depends "$@" |
		awk '$1 == "insmod" { print $2 }' | sort -u >"$work/modules"
	ls "$tree"/modules.order "$tree"/modules.builtin* >>"$work/modules"
	while read -r file; do
		add "$file" "/lib/modules/${file##*/lib/modules/}"
	done <"$work/modules"
	depmod -b "$root" "$release"
}

# boot SECONDS MEGABYTES PROCESSORS KERNEL-ARGUMENTS: prints what the guest writes
# to its second serial port, apart from the kernel's console, and keeps it in
# $work/results.
boot() {
	chmod -R u+w,go+rX,go-w "$root"
	(cd "$root" && find . | cpio --quiet -o -H newc -R 0:0) >"$work/initramfs"
	timeout "$1" qemu-system-x86_64 -accel tcg -nic none -m "$2" -smp "$3" -nodefaults \
		-display none -no-reboot -serial "file:$work/console" -serial stdio \
		-kernel "$kernel"/boot/vmlinuz-* -initrd "$work/initramfs" \
		-append "console=ttyS0 quiet no_timer_check panic=-1 $4" \
		</dev/null | tee "$work/results"
}

# require_last_line PATTERN: exits unless the guest's output ends so.
require_last_line() {
	! tail -n 1 "$work/results" | grep -Eq "$1" || return 0
	echo "$0: the guest did not finish. Its console ends:" >&2
	sed "/Kernel panic/q" "$work/console" | tail -n 30 >&2
	exit 1
}
