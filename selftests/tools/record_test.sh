#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# test: usually=6.12 timeout=240 file=selftests/tools/sample.json
# shellcheck disable=SC2317 # functions are called by name
# steadyctl record, and what status shows of it.
. "$SELFTESTS/tools/lib.sh"

# feed FILE [PIECES]: an encoder that writes 50000 bytes every 0.1 s.
feed() {
	for _ in $(seq "${2:-40}"); do
		dd bs=50000 count=1 2>/dev/null || return
		sleep 0.1
	done <"$1"
}

record() {
	steadyctl record --rate 1MB/s "$@" 2>/tmp/said
}

# start ARGUMENT...: starts a record, $recorder, of the pipe that descriptor 4 writes.
start() {
	steadyctl record --rate 1MB/s "$@" </tmp/pipe 2>/tmp/said &
	recorder=$!
	exec 4>/tmp/pipe
	must await 5 has_streams ea 1
}

# ended: waits for it with the pipe still open, and sets $result.
ended() {
	wait $recorder 2>/dev/null
	result="$? $(xargs </tmp/said)"
	exec 4>&-
}

# The checksum of files as the disk has them.
stored() {
	echo 1 >/proc/sys/vm/drop_caches
	cat "$@" | md5sum
}

first() {
	head -c "$1" /tmp/data | md5sum
}

# refused NAME STATUS MESSAGE ARGUMENT...: it also leaves no file, and all of its input.
refused() {
	name=$1 status=$2 message=$3
	shift 3
	before=$(find /mnt/a)
	check_match "$name" "^$status untouched .*$message" \
		"$(echo untouched | { record "$@"; echo "$? $(cat) $(tr '\n' ' ' </tmp/said)"; })"
	check_equal "and leaves nothing behind" "$before" "$(find /mnt/a)"
}

head -c 4000000 /dev/urandom >/tmp/data
all=$(first 2000000)
awk 'BEGIN { while (n++ < 11000) printf "G%0186d\n", n }' | head -c 2000000 >/tmp/packets
mkfifo /tmp/pipe
must emudisk add ea 7200 timing=0 write_cache=1
printf ',1G\n,40M\n' | must sfdisk -q /dev/ea
must mkvolume xfs /dev/ea1 /mnt/a
must mkvolume ext4 /dev/ea2 /mnt/small
emudisk set ea timing=1

refused "a disk without steady is refused" 4 'steadyctl enable' /mnt/a/%Y/%m/%N
must select_steady ea
must steadyctl profile --quiet --load --file /root/sample.json /dev/ea 2>/dev/null
refused "so is too high a rate" 3 'would fit now' --rate 300MB/s /mnt/a/new
refused "and too tight a bound" 3 'max-loss [0-9]+ms is the tightest' --max-loss 1ms /mnt/a/new
tightest=$(sed -n 's/.*--max-loss \([0-9]*ms\).*/\1/p' /tmp/said)
check "the bound that it offers fits" record --max-loss "$tightest" /mnt/a/new </dev/null
check "no input leaves no file" test ! -e /mnt/a/new
echo precious >/mnt/a/b2
refused "an existing file is refused" 1 'never overwritten' /mnt/a/b2

start --segment 1s --max-loss 1,5s /mnt/a/%F/%H%M%S.bin
feed /tmp/data >&4
check_match "status shows one stream that has moved" \
	'^\["write",false,1500000000,true,true,[3-9],1,true\]' \
	"$(steadyctl -J | jq -c '[(.streams[] | .kind, .direct, .max_loss_ns, .period_ns >= 1e9,
		.io_bytes >= 1000000, .moves), (.disks[] | .streams, .commits >= 0)]')"
exec 4>&-
ended
set -- /mnt/a/*/*.bin
check_range "a file is begun every second" 4 7 $#
check_equal "the files add up to the input" "$all" "$(stored "$@")"
check_match "it says where all is" \
	"^0 steadyctl: all 2000000 bytes .* in $# files, from $1 to" "$result"

feed /tmp/packets | record --segment 1s /mnt/a/ts%N
check_equal "so does MPEG-TS" "$(md5sum </tmp/packets)" "$(stored /mnt/a/ts*)"
check_match "which is cut between packets" '^( 0){3,} 56$' \
	"$(stat -c %s /mnt/a/ts* | awk '{ printf " %d", $1 % 188 }')"

{ echo one && sleep 4.5 && echo two && sleep 1 && echo three; } | record --segment 1s /mnt/a/b%1N
check_equal "a silence makes no empty files, and a taken name is skipped" \
	"b0 one b1 two b2 precious b3 three" \
	"$(cd /mnt/a && grep '' b* | tr ':\n' '  ' | xargs)$(find /mnt/a -type f -size 0)"

# A directory cannot be read, which is told while the file is open.
steadyctl record --rate 1MB/s /mnt/a/mute </tmp >&- 2>&-
check "with stderr closed, no message gets into the file" test ! -e /mnt/a/mute

start --segment 1s --max-loss 2s /mnt/a/pause%N
began=$(now)
feed /tmp/data 10 >&4
emudisk set ea pause_ms=6000
feed /tmp/data 30 >&4
check_range "a silent drive does not hold up the encoder" 3 6 $(($(now) - began))
sleep 0.2
check_range "nor is the pipe left to fill" 2000000 2001000 \
	"$(awk '$1 == "wchar:" { print $2 }' /proc/$recorder/io)"
exec 4>&-
ended
check_match "but is reported" '^8 .*data came late' "$result"
check_equal "and loses nothing" \
	"$({ head -c 500000 /tmp/data && head -c 1500000 /tmp/data; } | md5sum)" \
	"$(stored /mnt/a/pause*)"

for signal in HUP:129 INT:130 TERM:143; do
	name=${signal%:*}
	start --segment 2s "/mnt/a/$name%N"
	kill -STOP $recorder
	head -c 900001 /tmp/data >&4
	kill "-$name" $recorder
	kill -CONT $recorder
	ended
	check_match "SIG$name ends it" "^${signal#*:} .*by SIG$name .*all 900001 bytes" "$result"
	check_equal "after the pipe is drained" "$(first 900001)" "$(stored "/mnt/a/$name"*)"
done
start /mnt/a/trailer
kill -INT $recorder
sleep 0.3
(echo trailer >&4)
ended
check_equal "an encoder has time for its last words" trailer "$(cat /mnt/a/trailer)"

# leftover COMMAND...: pipes the data into it, and keeps what it leaves.
leftover() {
	head -c 2000000 /tmp/data | {
		("$@")
		echo "$? $(xargs </tmp/said)"
		cat >/tmp/rest
	}
}

limited() {
	ulimit -f 1001 && record "$@"
}

check_match "a limit on file size ends it" '^9 .*File too large .*all 512512 bytes' \
	"$(leftover limited /mnt/a/limit)"
check_equal "with the rest still in the pipe" "$all" "$(stored /mnt/a/limit /tmp/rest)"

fallocate -l 1M /mnt/small/room
fallocate -l 40M /mnt/small/ballast 2>/dev/null
rm /mnt/small/room
sync
result=$(leftover record /mnt/small/full)
check_match "a full disk ends it" \
	"^9 .*No space left .*all $(stat -c %s /mnt/small/full) bytes" "$result"
check_equal "with the rest still in the pipe" "$all" "$(stored /mnt/small/full /tmp/rest)"

rm /mnt/small/ballast /mnt/small/full
start --max-loss 2s /mnt/small/error
feed /tmp/data 10 >&4
sleep 8 # until that is known to be safe
emudisk set ea bad=0+256000000000
head -c 1000000 /tmp/data | tail -c 500000 >&4
# Sooner than a miss could tell of it.
check "an IO error is noticed while the input is still open" await 2 grep -q safe /tmp/said
ended
emudisk set ea bad=0+0
check_match "it says how much is safe" \
	'^10 .*Input/output error; the first 500000 of its 1000000' "$result"
must umount /mnt/small
must mount /dev/ea2 /mnt/small
check_equal "and so much is" "$(first 500000)" "$(head -c 500000 /mnt/small/error | md5sum)"

start --segment 1s /mnt/a/revoked%N
must steadyctl disable --force /dev/ea 2>/dev/null
feed /tmp/data >&4
exec 4>&-
ended
check_match "a revocation is reported" '^8 .*is revoked.* in [4-7] files' "$result"
check_equal "and the recording goes on" "$all" "$(stored /mnt/a/revoked*)"
finish
