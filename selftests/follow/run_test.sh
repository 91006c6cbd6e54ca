#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# test: kernel=6.1 timeout=120
# shellcheck disable=SC2016,SC2317 # scripts for other shells; functions are called by name
# steadyctl run and attach.
. "$SELFTESTS/follow/lib.sh"

add_volume ea xfs /mnt/a
must cd /mnt/a
add_films ./one.mkv ./two.mkv ./three.bin
head -c 1000000 /dev/zero >small.mkv

watch one.mkv steadyctl run --rate 8Mbit/s --
check_streams "a static program gets its rate, as the stream's owner" \
	"viewer 1000000 /mnt/a/one.mkv" command,rate,file
kill $viewer
wait $viewer 2>/dev/null
check_equal "a signal reaches it, and its stream ends with it" "143 0" "$? $(iosched ea streams)"
viewers=

steadyctl run --rate 1MB/s -- sh -c 'viewer read 100kB 3 one.mkv & viewer read 100kB 6 small.mkv &
	(viewer sendfile 100kB 6 two.mkv &); wait' >/dev/null 2>&1 &
check_streams "children and orphans get theirs, and a small file none" "/mnt/a/one.mkv /mnt/a/two.mkv"
check_streams "a stream ends when its file is closed" /mnt/a/two.mkv
wait $!

emudisk set ea timing=1
steadyctl run --rate 1MB/s -- viewer mmap 1MB 6 three.bin >/dev/null &
sleep 5
check_equal "a reader that keeps only a mapping is followed through the file" true \
	"$(streams position,ahead | awk '$1 > 3000000 && $2 > 0 { print "true" }')"
wait $!
emudisk set ea timing=0

steadyctl run --rate 1MB/s --include '*.MKV' -- sh -c 'exec 3<one.mkv 4<three.bin; sleep 2' &
sleep 1
check_equal "--include chooses files" /mnt/a/one.mkv "$(streams)"
wait $!

steadyctl run --rate 1MB/s -- sh -c \
	'for n in 1 2 3; do exec 3>$n.ts; echo data >&3; sleep 1; done; sleep 1' &
check_streams "a recorder's stream moves from segment to segment" "write 2 /mnt/a/3.ts" kind,moves,file
wait $!
check_equal "which keep their sizes" "5 5 5" "$(stat -c %s ./?.ts | xargs)"

check_exit "a refusal is told, and the program goes on" 0 \
	'one.mkv on ea, viewer.*900MB/s refused: .*would fit.*best effort' \
	steadyctl run --rate 900MB/s -- viewer read 100kB 1 one.mkv
check_exit "the status is the command's" 7 '^-r$' \
	steadyctl run -r 1MB/s sh -c 'echo "$1" >&2; exit 7' sh -r
check_exit "a command that does not exist" 127 'cannot run nonesuch' steadyctl run -r 1MB/s nonesuch
check_exit "no rate" 2 'give a rate' steadyctl run true
check_exit "no command" 2 'needs a command' steadyctl run -r 1MB/s

chmod 666 /dev/steady
watch one.mkv nsenter -S 65534 -G 65534 steadyctl run -r 1MB/s
check_streams "it needs no root" nobody user
stop_viewers

watch two.mkv
steadyctl attach --rate 2MB/s $viewer &
attach=$!
check_streams "attach finds a file that is already open" "$viewer 2000000" pid,rate
kill -KILL $attach
sleep 1
check_equal "and the stream outlives it" /mnt/a/two.mkv "$(streams)"
check_exit "another user's process is out of reach" 5 'no permission to trace' \
	as_nobody steadyctl attach -r 1MB/s $viewer
stop_viewers
check_exit "so is one that has ended" 1 'no process' steadyctl attach -r 1MB/s $viewer
finish
