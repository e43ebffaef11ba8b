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

# compile_file MODULE SOURCE FLAG...
compile_file() (
	module=$1 source=$2
	shift 2
	mkdir -p "$OBJECTS/$module.d"
	case $source in
	*.cpp) standard=gnu++17 ;;
	*) standard=$(values "$module" c_std) ;;
	esac
	# A flag may hold a space.
	IFS='
'
	# shellcheck disable=SC2046 # lists of words
	clang -O2 -I. -std="$standard" $(values "$module" cflags) \
		$(sanitizer_flags "$module") "$@" -c "$source" \
		-o "$OBJECTS/$module.d/$(echo "$source" | tr / _).o"
)

# compile_generated MODULE FLAG...: runs its genrule, if it has one, and compiles the result.
compile_generated() (
	module=$1 genrule=$(own "$1" generated_sources)
	shift
	[ -n "$genrule" ] || exit 0
	generate "$genrule" && compile_file "$module" "$OBJECTS/$(own "$genrule" out)" "$@"
)

# compile MODULE FLAG...: its own sources and its generated ones.
compile() (
	module=$1
	shift
	for source in $(files "$module"); do
		compile_file "$module" "$source" "$@" || exit
	done
	compile_generated "$module" "$@"
)

# build_tool GENRULE: the host program that it runs.
build_tool() {
	compile "$(own "$1" tools)" && link "$(own "$1" tools)"
}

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

# for_android compile|compile_generated|compile_file ARGUMENT...
for_android() {
	"$@" -D__ANDROID__ -I/usr/include/android
}

# link_for_android MODULE FLAG...
link_for_android() {
	liblog=/usr/lib/$(cc -print-multiarch)/android
	link "$@" -L"$liblog" -Wl,-rpath,"$liblog"
}
