# shellcheck shell=sh
# Runs the commands of the gateway's guide. The test defines `on_device COMMAND...`.

# A file for each command and for what it prints, named by its section.
awk -v to="$SCRATCH" '/^## / { section = $2 }
	/^```/ { inside = $0 == "```console"; next }
	inside && /^# / { step = sprintf("%s/%s-%02d", to, section, ++n); printf "" >(step ".shown") }
	inside && /^[#>] / { print substr($0, 3) >(step ".command"); next }
	inside { print >(step ".shown") }' docs/guides/gateway.md

# Amounts and dates differ from run to run.
in_general() {
	sed -E 's/ +[0-9.]+ k?B/ SIZE/g; s/[0-9]{4}-[0-9]{2}-[0-9]{2}/DATE/; s/ +/ /g; s/ $//' "$1"
}

prints_as_shown() {
	on_device sh "$1" >"$SCRATCH/printed" 2>&1 &&
		[ "$(in_general "$SCRATCH/printed")" = "$(in_general "${1%command}shown")" ]
}

# follow SECTION: only a look at the status or the plans is tried again.
follow() {
	for step in "$SCRATCH/$1"-*.command; do
		if prints_as_shown "$step" || { grep -qE ' status| --plans' "$step" && await prints_as_shown "$step"; }; then
			pass "$(head -n1 "$step")"
		else
			fail "$(head -n1 "$step")" "$(cat "$SCRATCH/printed")"
		fi
		rm "$step"
	done
}
