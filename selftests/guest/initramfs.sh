# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# Filling the directory $root with a layer of a guest's initramfs.

# Says where the files for a guest with the kernel $1 come from: Debian's are under $system, and
# the project's under $built.
choose_system() {
	describe_kernel "$1"
	built=$(built_for "$1") system='' triplet=x86_64-linux-gnu
	[ "${kernel_arch:?}" = amd64 ] ||
		system=$("${top:?}/scripts/fetch" arm64) triplet=aarch64-linux-gnu
}

# Sets $library to the library $1, as built or under the root $2. Some lie in a folder of their own.
find_library() {
	for library in "$built/lib/$1" "$2/usr/lib/$triplet/$1" "$2/lib/$triplet/$1" \
		"$2/usr/lib/$triplet"/*/"$1"; do
		[ ! -e "$library" ] || return 0
	done
	return 1
}

# Copies a library to where the loader looks without being told.
copy_library() {
	find_library "$1" "$system" ||
		{ [ -z "$system" ] && find_library "$1" "$("$top/scripts/fetch" programs)"; } ||
		die "the library $1 is not installed; see packages.txt"
	install -D "$library" "${root:?}/usr/lib/$1"
}

# Copies the loader and the libraries that the given files need. ldd would run them, which it
# cannot do with those of another architecture.
add_libraries() {
	while [ $# -gt 0 ]; do
		needed=$(LC_ALL=C readelf -dlW "$@" 2>/dev/null |
			sed -nE 's/.*(\(NEEDED\).*\[|program interpreter: )(.*)\]$/\2/p' | sort -u)
		set --
		for name in $needed; do
			case $name in
			/*) [ -e "$root$name" ] || install -D "$system$name" "$root$name" ;;
			*) [ -e "$root/usr/lib/$name" ] || { copy_library "$name" && set -- "$@" "$library"; } ;;
			esac
		done
	done
}

find_guest_program() {
	if [ -z "$system" ]; then
		find_program "$1"
	else
		PATH=$built/bin:$built/libexec/steady:$system/usr/bin:$system/usr/sbin command -v "$1"
	fi
}

# Copies programs, by name, with their libraries.
add_programs() {
	for program; do
		path=$(find_guest_program "$program") ||
			die "there is no $program for $kernel_arch; see packages.txt"
		install -D "$path" "$root/usr/bin/${program##*/}"
		add_libraries "$path"
	done
}

# Copies modules of the kernel in $kernel, with those that they need, to $modules.
# Unpacking a module, and checking its signature and its BTF, take seconds under emulation.
add_modules() {
	release=$(cat "${kernel:?}/release")
	modules=$root/lib/modules/$release
	mkdir -p "$modules"
	needed=$(modprobe -C /dev/null -d "$kernel" -S "$release" -a --show-depends "$@")
	echo "$needed" | awk '$1 == "insmod" { print $2 }' | sort -u | while read -r module; do
		copy=$modules/$(basename "$module" .xz)
		xz -dcf "$module" >"$copy"
	done
	# shellcheck disable=SC2016 # for the inner shell
	"$top/scripts/toolchain" "${kernel##*/linux-}" sh -ec \
		'for module; do "${CROSS_COMPILE-}objcopy" --remove-section .BTF "$module"; done' \
		sh "$modules"/*.ko
	cp "$kernel/lib/modules/$release"/modules.builtin* "$modules"
	: >"$modules/modules.order"
	depmod -b "$root" "$release"
}

# Writes the layer to standard output. The kernel unpacks layers that follow each other.
pack() {
	(cd "$root" && find . -mindepth 1 | cpio --quiet -o -H newc -R 0:0)
}
