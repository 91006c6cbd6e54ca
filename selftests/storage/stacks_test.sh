#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# usage: stacks_test.sh [CASE...]
#
# The files of cases/ share one guest, to spare the boots.
# test: kernel=6.12 memory=512
# test: program=lvm program=mdadm program=cryptsetup program=mergerfs program=mkfs.btrfs
# test: module=dm-raid module=dm-mirror module=dm-thin-pool module=dm-snapshot module=btrfs
. "$SELFTESTS/storage/lib.sh"

[ $# -gt 0 ] || set -- spans check persistence
for name; do
	note "$name"
	# shellcheck disable=SC1090 # each is checked by itself
	. "$SELFTESTS/storage/cases/$name.sh"
	must teardown
	rm -rf /var/lib/steady /run/* /dev/md /dev/vg
done
finish
