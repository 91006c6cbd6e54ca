#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# test: usually=6.1 timeout=120 file=selftests/tools/sample.json
# shellcheck disable=SC2317 # functions are called by name
# steadyctl cat, and what status shows of it.
. "$SELFTESTS/tools/lib.sh"

film=/mnt/a/film

# hold FILE: starts a cat, $player, into a pipe that descriptor 4 reads.
hold() {
	rm -f /tmp/pipe
	mkfifo /tmp/pipe
	steadyctl cat --rate 4Mbit/s "$1" >/tmp/pipe 2>/tmp/said &
	player=$!
	exec 4</tmp/pipe
	must await 5 has_streams ea 1
}

refused() {
	check_exit "$1" "$2" "$3" steadyctl cat --rate "${4:-1MB/s}" $film
}

empty_columns() {
	steadyctl -J | jq -r '.[][] | to_entries[] | select(.value == null).key' | xargs
}

must emudisk add ea 7200 timing=0
must mkvolume xfs /dev/ea /mnt/a
head -c 3000001 /dev/urandom >$film
sum=$(md5sum <$film)
sync
emudisk set ea timing=1

refused "a disk without steady is refused" 4 "run 'steadyctl enable /dev/ea'"
must select_steady ea
refused "so is one without a curve" 4 "run 'steadyctl profile /dev/ea'"
must steadyctl profile --quiet --load --file /root/sample.json /dev/ea 2>/dev/null
check_exit "and a file in memory" 4 'on ext4 or XFS' steadyctl cat --rate 1MB/s /etc/passwd
refused "too high a rate is refused" 3 '300MB/s refused: not enough' 300MB/s
refused "a cycle that follows the load is not to be raised" 3 'once the cycle has adapted' 300MB/s
must steadyctl enable --cycle 1s /dev/ea 2>/dev/null
refused "a fixed one is" 3 'raise .*/cycle_ms' 300MB/s
must steadyctl enable --adaptive /dev/ea 2>/dev/null
fit=$(steadyctl cat --rate 300MB/s $film 2>&1 | sed -n 's/.*: \(.*\) would fit now.*/\1/p')
check "the rate that it offers fits" sh -c "steadyctl cat --rate '$fit' $film >/dev/null"
limit=$(iosched ea memory_limit_bytes)
echo 0 >/sys/block/ea/queue/iosched/memory_limit_bytes
refused "a lack of memory names its setting" 3 'no rate would fit.*memory_limit_bytes'
echo "$limit" >/sys/block/ea/queue/iosched/memory_limit_bytes

echo 3 >/proc/sys/vm/drop_caches
check_equal "every byte arrives, and nothing else" "$sum" \
	"$(steadyctl cat --rate 1MB/s $film 2>&1 | md5sum)"
check_exit "a full output is a failure" 1 'No space left' \
	sh -c "steadyctl cat --rate 1MB/s $film >/dev/full"

hostile=$(printf '/mnt/a/\033[2J"\n\377\303\251')
ln $film "$hostile"
hold "$hostile"
check_match "status shows the disk" '^ea +running +yes +1s +yes +1 +0 ' "$(steadyctl)"
check_match "and the stream, its name as text" \
	"ea +running +read +$player steadyctl +500kB/s +constant +admitted +1s .* /mnt/a/.x1b.2J\".x0a.xff.xc3.xa9\$" "$(steadyctl)"
check_equal "JSON has both" "[true,1,$player,\"root\",500000,$(stat -c %i $film)]" \
	"$(steadyctl --json | jq -c '[(.disks[] | .profiled, .streams),
		(.streams[] | .pid, .user, .rate_bytes_per_second, .inode)]')"
check_equal "and the name as text" '/mnt/a/\x1b[2J"\x0a\xffé' \
	"$(steadyctl --json | jq -r '.streams[].file')"
check_equal "a stream that has had no deadline has no slack" \
	"mean_bytes_per_second max_loss_ns slack_last_ns slack_least_ns" "$(empty_columns)"
check_equal "and every file in sysfs has a column" "$(ls /sys/block/ea/queue/iosched)" \
	"$(steadyctl -J | jq -r '.disks[0] | del(.disk) | keys[]')"
check_equal "columns and exact numbers can be chosen" "500000 ea" \
	"$(steadyctl --streams -nb -o rate,disk | xargs)"
check_equal "in JSON too" '{"disks":[{"cycle_ms":1000}]}' "$(steadyctl -J -o cycle | jq -c .)"
add_quick_disk eb
must select_steady eb
check_equal "a disk can be singled out" '{"disks":[{"disk":"eb"}],"streams":[]}' \
	"$(steadyctl status -J -o disk /dev/eb | jq -c .)"
check_range "a full pipe holds the reader back" 1 200000 "$(steadyctl -nb -o position | xargs)"

check_exit "a caller without the right is told" 5 'no permission to open /dev/steady' \
	as_nobody steadyctl cat --rate 1MB/s $film
check_match "but still sees the disks" '^ea ' "$(as_nobody steadyctl 2>/dev/null)"
chmod 666 /dev/steady
check_equal "with the right, it can play" "$sum" \
	"$(as_nobody steadyctl cat --rate 1MB/s $film | md5sum)"

exec 4<&-
wait $player
check_equal "a decoder that quits ends it quietly" "0 0" "$? $(iosched ea streams)$(cat /tmp/said)"

hold $film
kill $player
wait $player 2>/dev/null
check_equal "so does a signal, which the caller sees" "143 0" "$? $(iosched ea streams)"

must layout /mnt/a/long 1 8MB
hold /mnt/a/long0
head -c 500000 <&4 >/dev/null
sleep 2
check_equal "once it plays, every column but the mean and the bound on loss has a value" \
	"mean_bytes_per_second max_loss_ns" "$(empty_columns)"
emudisk set ea pause_ms=5000
cat <&4 >/dev/null
wait $player
check_match "a miss is reported" '^8 .*data came late' "$? $(cat /tmp/said)"

hold $film
check_exit "disable refuses under a stream" 3 '1 running stream;' steadyctl disable /dev/ea
check_exit "unless forced" 0 'revoked 1 stream' steadyctl disable --force /dev/ea
check "cat reports that while its pipe is full" await 3 grep -q 'is revoked' /tmp/said
check_equal "so does status" detached "$(steadyctl --streams -n -o state)"
check_equal "no data is lost" "$sum" "$(md5sum <&4)"
wait $player
check_equal "the exit status tells" 8 $?
finish
