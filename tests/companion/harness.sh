# shellcheck shell=sh
# What the companion's tests add to the system tests' harness.
. tests/support/harness.sh
. tests/companion/images.sh

PATH=$WRAPPERS:$PATH
FIXTURES=$PWD/tests/companion
export FIXTURES

# json FILTER: applies it to the last output.
json() {
	jq -c "$1" "$SCRATCH/out" 2>&1
}

# object OUTPUT STRING...: an object file that holds the strings, with C's escapes.
object() {
	object_file=$1
	shift
	printf '.section .rodata\n' >"$SCRATCH/strings.s"
	printf '%s\n' "$@" | sed 's/"/\\"/g; s/\\x20/ /; s/.*/.asciz "&"/' >>"$SCRATCH/strings.s"
	as -o "$object_file" "$SCRATCH/strings.s"
}

# on_terminal COMMAND_LINE: as run, with a terminal for all three streams.
on_terminal() {
	run env -u NO_COLOR TERM=xterm script -qec "$1" /dev/null </dev/null
}

# is_printable NAME: the last output is UTF-8 with no control but newline and tab.
is_printable() {
	if cat "$SCRATCH/out" "$SCRATCH/err" | iconv -f UTF-8 -t UTF-16 \
		>/dev/null 2>&1 && [ "$(printf %s "$out$err" |
		tr -cd '\000-\010\013-\037\177')" = '' ]; then
		pass "$1"
	else
		fail "$1" "$(printf %s "$out$err" | od -c)"
	fi
}

# save_as FORM: copies standard input as people and their tools save it.
FORMS='bom crlf no-last-newline utf-16le utf-16be utf-16-without-bom'
export FORMS
save_as() {
	case $1 in
	bom) printf '\357\273\277' && cat ;;
	crlf) sed 's/$/\r/' ;;
	cr-cr-lf) sed 's/$/\r\r/' ;;
	no-last-newline) head -c -1 ;;
	utf-16le) save_as bom | save_as crlf | iconv -f UTF-8 -t UTF-16LE ;;
	utf-16be) save_as bom | iconv -f UTF-8 -t UTF-16BE ;;
	utf-16-without-bom) iconv -f UTF-8 -t UTF-16LE ;;
	esac
}

# reads_every_form SUBCOMMAND FIXTURE
reads_every_form() {
	cp "$FIXTURES/$2" "$SCRATCH/$2"
	run netutils-policy "$1" "$SCRATCH/$2"
	clean="$status $out $err"
	for form in $FORMS; do
		save_as "$form" <"$FIXTURES/$2" >"$SCRATCH/$2"
		run netutils-policy "$1" "$SCRATCH/$2"
		equal "$1 reads $2 as $form" "$status $out $err" "$clean"
	done
}
