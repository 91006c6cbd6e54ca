# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# Filling the directory $root with a layer of a guest's initramfs.

# Copies the shared libraries that the given programs need.
add_libraries() {
	LD_LIBRARY_PATH=$O/lib ldd "$@" 2>/dev/null |
		awk '/^\t/ { for (i = 1; i <= NF; i++) if ($i ~ /^\//) print $i }' | sort -u |
		grep -v "^$O/" | while read -r library; do
			[ -e "${root:?}$library" ] || install -D "$library" "$root$library"
		done
}

# Copies programs of the host, by name, with their libraries.
add_programs() {
	for program; do
		path=$(find_program "$program") || die "$program is not installed; see packages.txt"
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
		objcopy --remove-section .BTF "$copy"
	done
	cp "$kernel/lib/modules/$release"/modules.builtin* "$modules"
	: >"$modules/modules.order"
	depmod -b "$root" "$release"
}

# Writes the layer to standard output. The kernel unpacks layers that follow each other.
pack() {
	(cd "$root" && find . -mindepth 1 | cpio --quiet -o -H newc -R 0:0)
}
