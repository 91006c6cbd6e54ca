#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The Makefile builds and installs from a kernel's headers alone, and says what is missing.
# test: suite=build host
. "$SELFTESTS/tap.sh"

run_make() {
	MAKEFLAGS='' flock "$O/lock" make -s O="$O" "$@"
}

for series in 6.12 6.1; do
	kernel=$(scripts/fetch "linux-$series")
	release=$(cat "$kernel/release")
	stage=$TMPDIR/$series
	check "$series: make install succeeds" \
		run_make install KDIR="$kernel/headers" DESTDIR="$stage" prefix=/usr
	vermagic=$(modinfo -F vermagic "$stage/lib/modules/$release"/updates/steady-iosched.ko*)
	check_equal "$series: the module is for that kernel" "$release" "${vermagic%% *}"
	check_equal "$series: no index of modules is staged" "" "$(find "$stage" -name 'modules.dep*')"
	check "$series: steadyctl runs" "$stage/usr/bin/steadyctl" --help
done

check_fails "missing headers are named" "kernel's headers in $TMPDIR" run_make module KDIR="$TMPDIR"
check_fails "an unknown purpose is refused" "no purpose 'fun'" scripts/setup fun

finish
