#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# test: kernel=6.12
# What steadyctl rules says of the disks and the file systems under a rule.
. "$SELFTESTS/tools/lib.sh"

# warning LINE...: of a rule with these lines.
warning() {
	printf '%s\n' '[a]' "$@" >/tmp/rules.conf
	{ ${as:-} steadyctl rules /tmp/rules.conf >/dev/null; } 2>&1
}

must mkdir -p /srv/pool
must mount -t tmpfs none /srv/pool
check_match "tmpfs carries no streams" '/srv/pool gets no stream: /srv/pool is tmpfs' \
	"$(warning path=/srv/pool rate=1MB/s)"

add_quick_disk ea
add_quick_disk eb
must mkvolume ext4 /dev/ea /srv/pool/a
must mkvolume ext4 /dev/eb /srv/pool/b
check_match "a disk has to be enabled" 'ea does not use steady; run: steadyctl enable /srv/pool/a$' \
	"$(warning path=/srv/pool/a rate=1MB/s)"
check_match "which is told of a path above it too" 'ea does not use steady' \
	"$(warning path=/srv/pool rate=1MB/s)"

must steadyctl enable /dev/ea >/dev/null 2>&1
check_equal "then there is no warning" "" "$(warning path=/srv/pool/a rate=1MB/s)"
check_equal "nor for a user" "" "$(as=as_nobody warning path=/srv/pool/a rate=1MB/s)"
check_equal "nor for a path that has one such disk below it" "" \
	"$(warning 'path=/srv/pool/*/films' path=/ rate=1MB/s)"
check_match "the other disk is still told of" 'eb does not use steady' \
	"$(warning path=/srv/pool/a path=/srv/pool/b rate=1MB/s)"

fit=$(steadyctl check -J /srv/pool/a | jq .reading.fit_bytes_per_second)
check_equal "the highest rate that fits gets no warning" "" "$(warning path=/srv/pool/a "rate=${fit}B/s")"
check_match "one beyond the disk does" 'the rate 800MB/s never fits.* at most [45][0-9.]*MB/s' \
	"$(warning path=/srv/pool/a rate=800MB/s)"
check_match "and so does a fallback" 'the fallback 800MB/s never fits' \
	"$(warning path=/srv/pool rate=auto fallback=800MB/s)"

must mount -o remount,ro /srv/pool/a
check_match "nothing is recorded on a read-only file system" 'mounted read-only' \
	"$(warning path=/srv/pool/a rate=1MB/s direction=write)"
check_equal "but it can be read" "" "$(warning path=/srv/pool/a rate=1MB/s)"
must umount /srv/pool/a /srv/pool/b /srv/pool
finish
