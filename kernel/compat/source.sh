# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
#
# The block layer's headers from a package of the kernel's source. Read by block-private.sh.

# A source is that of the headers if these files are the same in both.
COMMON_FILES='include/linux/blk-mq.h include/linux/blk_types.h include/linux/blkdev.h'

version_of()
{
	awk '/^(VERSION|PATCHLEVEL|SUBLEVEL) =/ { printf "%s%s", dot, $3; dot = "." }' "$1/Makefile"
}

# Copies the headers of the source $1, a directory or an archive, to the directory $2.
copy_source()
{
	tree=$1
	if [ -f "$1" ]; then
		tree=$(mktemp -d "${scratch:?}/source.XXXXXX")
		# shellcheck disable=SC2046,SC2086 # lists
		tar -x -f "$1" -C "$tree" --strip-components=1 --wildcards --no-wildcards-match-slash \
			$(printf '*/%s ' Makefile 'block/*.h' $COMMON_FILES) || return
	fi
	[ -r "$tree/block/elevator.h" ] || return
	other_source=$1
	[ "$(version_of "$tree")" = "$(version_of "${srctree:?}")" ] || return
	for file in $COMMON_FILES; do
		cmp -s "$tree/$file" "$srctree/$file" || return
	done
	find "$tree/block/" -maxdepth 1 -name '*.h' -exec install -D -m 644 -t "$2" {} +
}

# Leaves the headers in the directory $1, or else the reason in $why_no_source.
# shellcheck disable=SC2034 # for the caller
find_source()
{
	version=$(version_of "$srctree") other_source=
	package=linux-source-${version%.*}
	if [ -n "${STEADY_SOURCE:-}" ]; then
		copy_source "$STEADY_SOURCE" "$1" ||
			die "STEADY_SOURCE=$STEADY_SOURCE is not the source of ${release:?}"
		return
	fi

	candidates=$(find "${objtree:?}/.." /usr/src -maxdepth 1 -name "${package}[.-]*" -o \
		-name "$package" 2>/dev/null | sort)
	for candidate in $candidates; do
		copy_source "$candidate" "$1" && return
	done
	why_no_source="${other_source:+$other_source is of another release. }Install $package"
	why_no_source="$why_no_source of version $version, or set STEADY_SOURCE to that source"
	return 1
}
