# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# What the host's scripts share. The caller sets $top to the top of the source tree.

. "${top:?}/selftests/usage.sh"

O=$(realpath -m "${O:-$top/build}")
CACHE=${XDG_CACHE_HOME:-$HOME/.cache}/steady
PATH=$PATH:/usr/sbin:/sbin
export O CACHE
# apt's own three retries are over in seven seconds. These outlast a mirror's bad two minutes.
# shellcheck disable=SC2034 # for the caller
APT_RETRIES=8

say() {
	printf '%s: %s\n' "${0##*/}" "$*" >&2
}

die() {
	say "$@"
	exit 2
}

# Prints the packages that packages.txt lists for the purpose $1.
packages_for() {
	awk -v purpose="$1" '!/^#/ { for (i = 2; i <= NF; i++) if ($i == purpose) print $1 }' \
		"$top/packages.txt"
}

# Sets $kernel_suite, $kernel_series, $kernel_flavour and $kernel_arch for the guest's kernel $1.
# shellcheck disable=SC2034 # for the caller
describe_kernel() {
	kernels=$(grep -v '^#' "$top/selftests/guest/kernels")
	read -r _ kernel_suite kernel_series kernel_flavour <<EOF
$(echo "$kernels" | awk -v name="$1" '$1 "" == name')
EOF
	case $kernel_flavour in
	'') die "the kernel is one of $(echo "$kernels" | cut -f 1 | xargs), not '$1'" ;;
	arm64*) kernel_arch=arm64 ;;
	*) kernel_arch=amd64 ;;
	esac
}

# Prints the directory in which programs are built for the kernel $1, or for `host`.
built_for() {
	case $1 in
	arm64*) echo "$O/arm64" ;;
	*) echo "$O" ;;
	esac
}

# Prints apt's sources for Debian's suite $1, such as trixie-backports, with the suites that it
# builds on. They name the mirrors that this machine uses for its own release.
debian_sources() {
	# shellcheck disable=SC2016 # apt's variables
	apt-get indextargets --no-release-info --format '$(RELEASE) $(REPO_URI)' | awk -v suite="$1" '
		function source(uri, name) {
			print "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg]", uri, name, "main"
		}
		$2 !~ /debian/ { next }
		$1 ~ /^(bookworm|trixie|(old)*stable)$/ && !main { main = $2 }
		$1 ~ /^(bookworm|trixie|(old)*stable)-security$/ { security = $2 }
		END {
			if (!main)
				exit 1
			if (split(suite, parts, "-") > 1)
				source(main, suite)
			source(main, parts[1])
			if (security)
				source(security, parts[1] "-security")
		}' || die "apt's sources name no mirror of Debian 12 or 13"
}

# Prints the path of the program $1: built, installed, or else unpacked by `scripts/fetch programs`.
find_program() {
	PATH=$O/bin:$O/libexec/steady:$PATH command -v "$1" && return
	unpacked=$("$top/scripts/fetch" programs) || return
	PATH=$unpacked/usr/bin:$unpacked/usr/sbin:$unpacked/bin:$unpacked/sbin command -v "$1"
}

# Sets $scratch to a directory in $1 that goes when the script ends.
make_scratch() {
	mkdir -p "$1"
	scratch=$(mktemp -d "$1/scratch.XXXXXX")
	trap 'rm -rf "$scratch"' EXIT
	trap 'exit 130' HUP INT TERM
}

# Brings make's targets up to date. The lock lets several scripts share a build directory.
build() {
	mkdir -p "$O"
	MAKEFLAGS='' flock "$O/lock" make -s -C "$top" -j"$(nproc)" O="$O" "$@" >&2
}

# choose_cases [NAME...]: passes the lines whose first word contains one of the names, or all.
choose_cases() {
	listed=$(cat)
	echo "$listed" | awk -v names="$*" '
		{ wanted = !split(names, name); for (i in name) wanted += index($1, name[i]) }
		wanted' | grep . || die "no case matches; they are: $(echo "$listed" | cut -d ' ' -f 1 | xargs)"
}

# in_parallel JOBS FILE FUNCTION: calls the function with the words of each line of the file.
# Each worker goes through all the lines, and takes those that no other has.
in_parallel() {
	# Background jobs ignore the terminal's interrupt, so it has to be passed on.
	trap 'trap "" TERM; kill -TERM 0; exit 130' INT
	for _ in $(seq "$1"); do
		nl "$2" | while read -r number words; do
			mkdir "$2.$number" 2>/dev/null || continue
			# shellcheck disable=SC2086 # a list
			"$3" $words </dev/null
		done &
	done
	wait
}
