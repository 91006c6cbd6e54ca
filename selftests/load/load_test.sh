#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The load generator reports what happened. The disk is made to do known things to it.
# test: suite=extra kernel=6.12
. "$SELFTESTS/tap.sh"

run() {
	load --ramp 1 --hold 4 "$@" ea >/tmp/result
}

field() {
	jq "$1" /tmp/result
}

must emudisk add ea timing=0
must mkvolume xfs /dev/ea /mnt/a
must cd /mnt/a
head -c 1000000 /dev/urandom >/tmp/original
must layout -s /tmp/original play 3 1MB
must layout greedy 1 8MB
must layout copy 1 16MiB
must layout library 16 1MiB
must emudisk set ea timing=1

for method in read pread direct; do
	must run --players 3 --rates 100kB --method $method --verify /tmp/original
	check_equal "players by $method get their files' bytes on time" "3 0 0" \
		"$(field '.admitted, .stalled, .wrong_pieces' | xargs)"
done
must run --players 2 --rates 100kB,50kB --method sendfile --greed 10
check_range "players keep to their rates" 700000 740000 "$(field .played_bytes)"
check_range "the greedy one takes ten times as much" 0.97 1.03 "$(field .greedy_mb_s)"
check_equal "the players' disk time is not other work's" 0 "$(field .others_time_percent)"

printf damage | dd of=play1 bs=1 seek=50000 conv=notrunc,fsync status=none
must run --players 3 --rates 100kB --verify /tmp/original
check_equal "a wrong byte is noticed" 1 "$(field .wrong_pieces)"

(sleep 3.5 && emudisk set ea pause_ms=2500) &
must run --players 3 --rates 100kB --method direct --probe
check_equal "a silent disk stalls every player" 3 "$(field .stalled)"
check_range "the probe feels it" 2100 2600 "$(field .probe_ms.max)"

(sleep 3.5 && emudisk set ea pause_ms=2500) &
must run --players 3 --rates 100kB --method direct --until-stall
check_range "a load can end at its first stall" 3.9 4.2 "$(field .stopped_at_s)"

must run --rates 100kB,50kB --stages 2,1 --hold 1
check_equal "each stage has its own players and rate" "2 100000 1 50000" \
	"$(field '.stages[] | .admitted, .rate' | xargs)"
check_range "those of the first leave as the second begins" 360000 400000 \
	"$(field '.stages[0].played_bytes')"

printf '%s\n' 'slot = 1s' 10000 190000 >/tmp/film
must run --players 1 --films /tmp/film --ramp 0 --hold 1
check_match "a player follows its film, not the mean rate" '^(10000|190000)$' "$(field .played_bytes)"
check_equal "files are sized for the hold and what is spare" "800000 750000" \
	"$(load --sizes --players 2 --rates 100kB --ramp 1 --hold 4 --spare 3 ea | xargs)"

must run --players 3 --reserve
check_equal "refused players are counted, and do not play" "0 3 3 0" \
	"$(field '.admitted, .refused, .refusals.ENODEV, .played_bytes' | xargs)"

must run --scans 1
check_range "a scan keeps the disk busy" 98 101 "$(field .others_time_percent)"
check_range "its rate is that of random reads" 4.5 5.5 "$(field .scan_mb_s)"

must emudisk set ea timing=0
must cd /
must umount /mnt/a
must emudisk set ea power=off preset=wd400bb timing=0 power=on
must mkvolume xfs /dev/ea /mnt/a
must cd /mnt/a
must layout copy 1 16MiB
must emudisk set ea timing=1
must run --copies 1
check_range "a copy reads from the disk each time round" 27 31.5 "$(field .copy_mb_s)"
must run --copies 1 --inside --hold 1
check_range "so does one inside the players' process" 25 31.5 "$(field .copy_mb_s)"
must run --scrub --hold 1
check_range "a scrub reads the device in order" 27 31.5 "$(field .disk_read_mb_s)"
check_fails "missing files are an error" 'play0: No such file' run --players 1

finish
