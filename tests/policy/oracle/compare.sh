# shellcheck shell=sh
# What the oracle's scripts share. oracle.c describes the method.
. tests/support/harness.sh

# compare LIBRARY TOOL STEM: tries the tails of up to $TAIL words.
compare() {
	env STEM="$3" LD_PRELOAD="$BUILD/oracle/$1.so" "$2" </dev/null
}

# compare_all TOOL
compare_all() {
	runs=0 compared=0
	grep '^[^#]' "tests/policy/oracle/$1.stems" >"$SCRATCH/stems"
	while read -r stem; do
		check "$1 $stem" compare oracle "$1" "$stem"
		read -r run_count _ compared_count _ <<-END
			$(echo "$out" | tail -n 1)
		END
		runs=$((runs + run_count)) compared=$((compared + compared_count))
	done <"$SCRATCH/stems"
	echo "# $1 ran $runs commands, and the messages of $compared were compared"
}
