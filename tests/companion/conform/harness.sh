# shellcheck shell=sh
# What the tests of netutils-policy conform share.
# shellcheck source=tests/support/harness.sh
. tests/support/harness.sh
. tests/companion/images.sh

conform() {
	run "$BUILD/bin/netutils-policy" conform "$@"
}

failures() {
	echo "$out" | sed -n '/# TODO/d; s/^not ok [0-9]* - [a-z]*: //p'
}

# conforms NAME: the last run made every check, and all passed.
conforms() {
	contains "$1" "$status ${out##*passed,}" '0  0 failed, 0 skipped, 0 todo'
}

# fails_only NAME CHECK FINDING: the last run failed that check and no other.
fails_only() {
	equal "$1 fails one check" "$status $(failures)" "1 $2"
	contains "$1 is named" "$out" "#   $3"
}

# is_error NAME MESSAGE: the last run gave no verdict.
is_error() {
	equal "$1 gives no verdict" "$status $out" '2 '
	contains "$1 is explained" "$err" "$2"
}
