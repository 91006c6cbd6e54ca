#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# debian/ agrees with the rest of the tree. `make test-deb` tests the packages themselves.
# test: suite=build host
. "$SELFTESTS/tap.sh"
top=$PWD
. scripts/lib.sh

build_depends=$(sed -n '/^Build-Depends:/,/^[A-Z]/s/^ \([^ ,]*\).*/\1/p' debian/control |
	sed 's/^debhelper-compat$/debhelper/')

check_match "there are build dependencies" '^debhelper$' "$build_depends"
check_equal "packages.txt lists each of them" "" \
	"$(echo "$build_depends" | grep -vxF "$(packages_for build && packages_for deb)")"
check_equal "each of its libraries is among them" "" \
	"$(packages_for build | grep -e '-dev$' | grep -vxF -e libc6-dev -e "$build_depends")"
check_equal "the packages have the tools' version" "$(steadyctl --version)" \
	"steadyctl $(sed -n '1s/.*(\(.*\)).*/\1/p' debian/changelog)"
finish
