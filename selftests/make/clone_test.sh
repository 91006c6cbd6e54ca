#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# What is committed builds and installs, and serves a program outside the checkout.
# test: suite=build host timeout=600
. "$SELFTESTS/tap.sh"

if [ ! -e .git ]; then
	echo "1..0 # SKIP this is no git checkout"
	exit
fi
kernel=$(scripts/fetch linux-6.12)
clone=$TMPDIR/clone stage=$TMPDIR/stage prefix=/opt/steady
built=$O modules=modules/$(cat "$kernel/release")
unset O LD_LIBRARY_PATH MAKEFLAGS
# Other tests check the code. Unoptimised, it builds much sooner.
export KDIR="$kernel/headers" CFLAGS=-O0

run_make() {
	make -s -C "$clone" -j"$(nproc)" prefix="$prefix" CONFIG_DEBUG_INFO_BTF_MODULES= "$@"
}

# The module takes a minute to compile, and the guests' is of the same sources. Kbuild still
# needs each source and header of the borrowed objects in the clone, and links them itself.
borrow_objects() {
	flock "$built/lock" make -s -j"$(nproc)" O="$built" module >&2 || return
	mkdir -p "$clone/build/$modules"
	(cd "$built/$modules" && find kernel -type f ! -name '*steady-iosched*' |
		cpio --quiet -pd "$clone/build/$modules") || return
	find "$clone/build" -name '*.cmd' -exec sed -i "s|$built/|$clone/build/|g" {} +
	find "$clone/build" -type f -exec touch -d "$(date -Ins)" {} +
}

must git clone --quiet --depth 1 "file://$PWD" "$clone"
[ -n "$(git status --porcelain kernel uapi)" ] || must borrow_objects
check "make succeeds in a clone" run_make
check "so does make install" run_make install DESTDIR="$stage"
check_equal "the checkout stays clean" "" "$(git -C "$clone" status --porcelain)"
check_equal "only the module lies outside the prefix" \
	"./lib/modules/$(cat "$kernel/release")/updates/steady-iosched.ko" \
	"$(cd "$stage" && find . ! -type d ! -path ".$prefix/*" | sed 's/\.xz$//')"

awk -v directory="$TMPDIR" -f selftests/make/examples.awk "$clone/docs/programming.md"
rm -rf "$clone"
cd "$TMPDIR" || exit
check "steadyctl runs without the checkout" "$stage$prefix/bin/steadyctl" --version
flags=$(PKG_CONFIG_SYSROOT_DIR=$stage PKG_CONFIG_LIBDIR=$stage$prefix/lib/pkgconfig \
	pkg-config --cflags --libs libsteady)
# shellcheck disable=SC2086 # $flags is a list
check "the manual's first program builds with pkg-config" cc -Wall -Wextra -Werror -o play 1.c $flags
# With no file, it reserves nothing on this machine.
check_fails "it calls the installed library" '^no guarantee: ' \
	env LD_LIBRARY_PATH="$stage$prefix/lib" ./play
finish
