#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# What steadyctl why makes of stored histories. monitor/history has the daemon write them.
# test: host
. "$SELFTESTS/tools/lib.sh"

must cd "$TMPDIR"
here=$(pwd -P)
now=$(date +%s)
export STEADY_STATE_DIR="$here/state" STEADY_RULES="$here/rules.conf" LC_ALL=C.UTF-8
history=state/history/current.ndjson
mkdir -p state/history films/show films-2
touch films/good.mkv films/late.mkv films/fast.mkv films/unseen.mkv films-2/other.mkv \
	films/show/index.m3u8
ln -s films shortcut

# record SECONDS-AGO EVENT FILE [MEMBERS]
record() {
	printf '{"version":1,"unix_time":%s,"event":"%s","file":"%s","command":"mpv","pid":7,%s%s}\n' \
		$((now - $1)) "$2" "$here/$3" '"disk":"sdx","disk_alias":"/srv, MODEL","text":"said"' \
		"${4:+,$4}" >>$history
}

# stream SECONDS-AGO EVENT FILE ID MISSES EXCESS [MEMBERS]: it ran for ten minutes.
stream() {
	record "$1" "$2" "$3" "\"stream\":$4,\"misses\":$5,\"excess_bytes\":$6,\"used_bytes\":8388608,$(
		)\"length_ns\":600000000000,\"rate_bytes_per_second\":1000000${7:+,$7}"
}

# past ARGUMENT...: the causes that the history gives.
past() {
	steadyctl why --json "$@" | jq -r '.answers[].cause' |
		grep -vxE 'not-enabled|not-guaranteed|remark|no-daemon|no-rule|short-history' | xargs
}

# says NAME PATTERN ARGUMENT...
says() {
	says_name=$1 says_pattern=$2
	shift 2
	check_match "$says_name" "$says_pattern" "$(steadyctl why "$@" 2>&1)"
}

check_equal "with no history there is no record" no-record "$(past films/good.mkv)"

stream 400000 end films/unseen.mkv 1 0 0
stream 9000 end films/good.mkv 2 0 0
record 8300 miss films/late.mkv '"stream":3,"late_ns":2500000000,"cause":"the disk was silent"'
record 8200 miss films/late.mkv '"stream":3,"late_ns":1000000000,"cause":"the disk was silent"'
stream 8000 end films/late.mkv 3 5 0
stream 7000 end films/fast.mkv 4 0 2097152 '"guessed":true,"rule":"films"'
record 6100 miss films/show/part40.ts '"stream":5,"cause":"the disk was slow"'
stream 6000 end films/show/part8.ts 5 1 0 "\"series\":true,\"last_file\":\"$here/films/show/part120.ts\""
record 5000 refusal films-2/other.mkv '"cause":"not enough disk time is left"'
stream 4100 running films/long.mkv 6 0 0
stream 4000 end films/long.mkv 6 0 0
record 3000 unserved films "\"count\":3000,\"reason\":\"scanned\",\"cause\":\"a scan\",$(
	)\"files\":[\"$here/films/good.mkv\"],\"more_files\":true"
record 2500 note films-2/waits.mkv '"text":"a read waited for 3s: no room"'
record 2400 note films-2/waits.mkv '"text":"a read waited for 1.25s: no room"'
stream 2200 end films-2/pooled.mkv 8 0 0 '"command":"mergerfs"'
stream 2000 end 'films/\\x1b[2J.mkv' 7 0 0

says "a clean stream clears the disk, even beside a scan" \
	'^It had a stream and no miss, so the disk was not the cause' films/good.mkv
says "misses are summed up by cause, with the disk's name" \
	'late by up to 2.5s on sdx \(/srv, MODEL\) 2 times, last at .*: the disk was silent' films/late.mkv
check_equal "and do not clear it" missed "$(past films/late.mkv)"
says "nor do bytes beyond the rate" \
	'mpv took 2MiB of its 8MiB beyond its rate of 1MB/s, which was a guess.*rule .films.' films/fast.mkv
check_equal "nor does a stream through mergerfs" "pooled partly-served" "$(past films-2/pooled.mkv)"
says "a refusal has its cause" 'refused on sdx .* once, at .*: not enough disk time' films-2/other.mkv
says "notes that differ in a figure are one answer" 'noted 2 times, last at .*1.25s' films-2/waits.mkv
check_equal "a link leads to the file" missed "$(past shortcut/late.mkv)"
check_equal "a deleted segment has the misses of its series" missed "$(past films/show/part99.ts)"
check_equal "and their cause" "miss end" \
	"$(steadyctl why -J films/show/part99.ts | jq -r '.events[].event' | xargs)"
check_equal "one beyond its end is only guessed at" "uncertain missed" "$(past films/show/part121.ts | cut -d ' ' -f -2)"
check_equal "a playlist stands for its directory" missed "$(past films/show/index.m3u8)"
check_equal "a directory has all below it, and not its namesake's" \
	"missed missed beyond-rate partly-served unserved" "$(past films/)"
check_equal "a file may be among those that were only counted" "uncertain unserved" \
	"$(past films/unseen.mkv)"
says "a stream that outlived a daemon counts once" '^It had a stream and' films/long.mkv
says "a name stays text, and is escaped once" '  /.*/films/\\x1b\[2J.mkv, mpv\[7\]: said$' \
	"$(printf 'films/\033[2J.mkv')"
says "without a file, all are summed up" '^3000 files matched a rule and got no stream'

check_equal "--since leaves out what is older" "no-record earlier" "$(past -S 10min films/late.mkv)"
check_equal "or looks further back" served "$(past --since 5d films/unseen.mkv)"
check_equal "--until takes a stream that ran then" served \
	"$(past --until "$(date -d "@$((now - 9300))" '+%F %T')" films)"
check_equal "yesterday begins at midnight" "$(date -d 'yesterday 0:00' +%s)" \
	"$(steadyctl why -J -S yesterday | jq .since_unix_time)"
for time in soon 2026-02-30 21:30:00; do
	check_exit "$time is no time" 2 'is not a time' steadyctl why --since $time
done
check_exit "a period has to have begun" 2 'in the future' steadyctl why --since 2999-01-01
check_exit "an unknown file is an error" 1 'does not exist' steadyctl why absent.mkv

says "a file may have no rule" '^No rule covers this file' films/good.mkv
printf '%s\n' '[fast]' "path = $here/films/fast.mkv" 'rate = none' \
	'[films]' "path = $here/films/*.mkv" 'program = mpv' 'rate = 1MB/s' >rules.conf
says "or be excluded" '^Rule .fast. excludes it, by rate = none' films/fast.mkv
says "or be covered for some programs" '^Rule .films. covers it only for some programs' films/good.mkv
check_equal "a directory is covered by a pattern in it" 0 "$(steadyctl why films | grep -c '^No rule')"

mv $history state/history/previous.ndjson
printf '%s\n' '{"version":1,"unix_ti' '[]' '{"version":2,"unix_time":1,"event":"end"}' >$history
record 30 note films/good.mkv '"rule":"\u001b[2J"'
printf '{"version":1,"unix_time":%s,"event":"%s"}\n' $((now - 1000)) stop $((now - 100)) start >>$history
for _ in $(seq 25); do
	record 20 revocation films/good.mkv '"cause":"it was shed"'
done
check_exit "damaged lines are counted" 0 'passed over 3 damaged lines' steadyctl why
check_exit "and those of a later release" 0 'passed over 1 line .* later release' steadyctl why
check_equal "the rest of both files is read" "revoked partly-served unserved narrow-rule" \
	"$(past films/good.mkv 2>/dev/null)"
says "a time without the daemon is told" '^steadyd started at .*, and was last heard of at'
check_equal "the list is cut short, unless all is asked for" "20 27" \
	"$(steadyctl why films/good.mkv 2>&1 | grep -c '^  ') $(steadyctl why -a films/good.mkv 2>&1 | grep -c '^  ')"
finish
