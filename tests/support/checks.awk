# Reads the log of the test $NAME, which ended with `status`, and prints a line for
# each check: passed, failed or skipped, a tab, and which check it is.
function note(outcome, check) {
	print outcome "\t" ENVIRON["NAME"] ": " check
	count[outcome]++
	checks++
}

/^ok .*# SKIP / {
	sub(/^ok( [0-9]+)?( - )?/, "")
	sub(/ ?# SKIP /, ": ")
	note("skipped", $0)
	next
}

sub(/^not ok( [0-9]+)?( - )?/, "") {
	note("failed", $0)
	next
}

/^ok( [0-9]+)? - / {
	note("passed", "")
}

$0 == "# finished" {
	finished = 1
}

END {
	is_script = ENVIRON["NAME"] ~ /\.test( on |$)/
	if (status == 137)
		note("failed", "it was killed, or ran out of time")
	else if (is_script && !finished)
		note("failed", "it stopped early, with status " status)
	else if (status && !count["failed"])
		note("failed", "it ended with status " status)
	else if (!checks)
		note("failed", "it made no check")
}
