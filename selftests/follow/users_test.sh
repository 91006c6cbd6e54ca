#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# test: kernel=6.1 timeout=120
# shellcheck disable=SC2317 # functions are called by name
# What a user can and cannot make the daemon do.
. "$SELFTESTS/follow/lib.sh"

as_user() {
	exec nsenter -S 65534 -G 65534 "$@"
}

add_volume ea xfs /mnt/a
add_films /mnt/a/films/one.mkv /mnt/a/home/own/two.mkv
chown -R 65534 /mnt/a/home
start_daemon

ln -s films /mnt/a/roots
as_nobody ln -s ../films /mnt/a/home/aimed
as_nobody ln -s own /mnt/a/home/moved
watch /mnt/a/films/one.mkv
watch /mnt/a/home/own/two.mkv
rule '[home]' 'path = /mnt/a/home/aimed' 'path = /mnt/a/home/moved' 'rate = 1MB/s'
check_streams "a user's link leads a rule only to their own files" /mnt/a/home/own/two.mkv
check_logged "and the other is reported" 'not following /mnt/a/home/aimed: .*user 65534'
stop_viewers

rule '[films]' 'path = /mnt/a/roots' 'user = nobody' 'rate = 1MB/s' 'probation = 2s' 'priority = 7'
watch /mnt/a/films/one.mkv as_user
check_streams "root's link leads anywhere, and root's rule sets a priority" "7 65534" priority,uid
stop_viewers

# The daemon is held while a process that its rule covers gives way to one that it does not.
watch /mnt/a/films/one.mkv as_user
first=$viewer
sleep 1
kill -STOP $daemon
stop_viewers
echo $((first - 1)) >/proc/sys/kernel/ns_last_pid
watch /mnt/a/films/one.mkv
must test "$viewer" = "$first"
sleep 2
kill -CONT $daemon
sleep 3
check_equal "the next process with a pid does not get its stream" "" "$(streams)"
stop_viewers
stop_daemon

watch /mnt/a/films/one.mkv steadyctl run --rate 1MB/s --priority -5 --
check_streams "run sets a priority" -5 priority
stop_viewers
chmod 666 /dev/steady
check_exit "a user cannot raise one" 5 'priority' as_nobody steadyctl run --rate 1MB/s --priority 1 -- true
finish
