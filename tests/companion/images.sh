# shellcheck shell=sh
# Makes images with the formats' own programs.
export TMPDIR=/run/tmp
mkdir "$TMPDIR"

# pack FORMAT FOLDER FILE [OPTION...]: the options are for mke2fs or mkfs.erofs.
pack() {
	pack_format=$1 pack_folder=$2 pack_file=$(realpath -m "$3")
	shift 3
	rm -f "$pack_file"
	case $pack_format in
	ext4)
		mke2fs -q -t ext4 -b 4096 -O ^has_journal -E no_copy_xattrs -d "$pack_folder" "$@" \
			"$pack_file" $(($(du -sk "$pack_folder" | cut -f 1) + 2048))k >/dev/null
		;;
	erofs) mkfs.erofs --quiet -x-1 "${@:--zlz4}" "$pack_file" "$pack_folder" ;;
	sparse | sparse-erofs)
		set -- ext4
		[ "$pack_format" = sparse ] || set -- erofs
		(pack "$1" "$pack_folder" "$SCRATCH/raw")
		img2simg "$SCRATCH/raw" "$pack_file"
		;;
	zip)
		(cd "$pack_folder" && zip -qry "$SCRATCH/packing.zip" .)
		mv "$SCRATCH/packing.zip" "$pack_file"
		;;
	apex | capex)
		set -- "$(mktemp -d "$SCRATCH/apex.XXXXXX")"
		if [ "$pack_format" = apex ]; then
			(pack ext4 "$pack_folder" "$1/apex_payload.img")
		else
			(pack apex "$pack_folder" "$1/original_apex")
		fi
		echo demo >"$1/apex_manifest.pb"
		pack zip "$1" "$pack_file"
		;;
	esac
}

# set_attribute EXT4_IMAGE PATH NAME VALUE
set_attribute() {
	debugfs -w -R "ea_set $2 $3 $4" "$1" 2>/dev/null
}
