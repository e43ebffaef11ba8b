# shellcheck shell=sh
# Builds modules from the file $BLUEPRINT into $OBJECTS, as Soong would. The
# libraries are Debian's, and GNU's C++ library stands in for LLVM's.

# own MODULE PROPERTY: its values in the file, one a line. Those for a debuggable
# build count only if $DEBUGGABLE is set.
own() {
	awk -v module="\"$1\"," -v property="$2:" -v debuggable="${DEBUGGABLE-}" '
		$1 == "//" { next }
		/^}/ { inside = 0 }
		$1 == "product_variables:" && !debuggable { skipping = 1 }
		skipping { skipping = $0 != "    },"; next }
		$1 == "name:" { inside = $2 == module }
		$1 ~ /^[a-z_]+:$/ { wanted = inside && $1 == property }
		wanted && match($0, /".*"/) { print substr($0, RSTART + 1, RLENGTH - 2) }
		wanted && $2 == "true," { print "true" }
	' "$BLUEPRINT" | sed 's/\\\(.\)/\1/g'
}

# values MODULE PROPERTY: with those of its defaults first.
values() {
	own "$(own "$1" defaults)" "$2"
	own "$1" "$2"
}

# files MODULE: its srcs, with globs expanded.
files() {
	# shellcheck disable=SC2046 # Soong expands them too
	printf '%s\n' $(own "$1" srcs) | grep -vxF "$(own "$1" exclude_srcs)"
}

# The module types and properties that the file uses, one a line.
vocabulary() {
	sed -n 's/^\([a-z_]*\) {$/\1/p; s/^ *\([a-z_]*\):.*/\1/p' "$BLUEPRINT" | sort -u
}

sanitizer_flags() {
	[ -z "$(own "$1" cfi)" ] ||
		printf '%s\n' -flto -fvisibility=hidden -fsanitize=cfi -fno-sanitize-ignorelist
}

# compile MODULE FLAG...: its own sources and its generated ones.
compile() (
	module=$1
	shift
	mkdir -p "$OBJECTS/$module.d"
	# A flag may hold a space.
	IFS='
'
	for source in $(files "$module") $(own "$(own "$module" generated_sources)" out); do
		[ -e "$source" ] || source=$OBJECTS/$source
		# shellcheck disable=SC2046 # lists of words
		clang -O2 -I. -std="$(values "$module" c_std)" $(values "$module" cflags) \
			$(sanitizer_flags "$module") "$@" -c "$source" \
			-o "$OBJECTS/$module.d/$(echo "$source" | tr / _).o" || exit
	done
)

# link MODULE FLAG...: static libraries come before shared ones, and a module
# whose stl is "none" has no C++ library.
link() {
	module=$1
	shift
	[ "$(values "$module" stl | tail -n 1)" != none ] || set -- "$@" -nostdlib++
	# shellcheck disable=SC2046 # lists of words
	clang++ -O2 $(sanitizer_flags "$module") -fuse-ld=lld -o "$OBJECTS/$module" \
		-Wl,--no-undefined,--gc-sections,--fatal-warnings "$OBJECTS/$module.d"/*.o "$@" \
		-Wl,-Bstatic $(values "$module" static_libs | sed 's/^lib/-l/; s/pcre2/&-8/') \
		-Wl,-Bdynamic $(values "$module" shared_libs | sed 's/^lib/-l/')
}

# generate MODULE: runs a genrule.
generate() {
	tool=$(own "$1" tools)
	sh -c "$(own "$1" cmd | sed "s|\$(location $tool)|$OBJECTS/$tool|
		s|\$(in)|$(files "$1" | paste -sd' ')|
		s|\$(out)|$OBJECTS/$(own "$1" out)|")"
}
