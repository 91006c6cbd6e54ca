#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# test: host
# Every command here stops before it would look at a disk.
. "$SELFTESTS/tools/lib.sh"

absent=$TMPDIR/absent

refuses_rate() {
	check_exit "the rate '$1' is refused" 2 "$2" steadyctl cat --rate "$1" "$absent"
}

refuses_rate 8M 'ambiguous: write 8MB/s for bytes or 8Mbit/s for bits'
refuses_rate 8Mb/s 'ambiguous: write 8MB/s .* 8Mbit/s'
refuses_rate 8mbps 'ambiguous: write 8MB/s .* 8Mbit/s'
refuses_rate 500kib/s 'ambiguous: write 500KiB/s .* 500Kibit/s'
refuses_rate 1000000 'ambiguous: write 1000000B/s .* 1000000bit/s'
refuses_rate 1,500kB/s 'ambiguous: write 1500kB/s or 1.500kB/s'
refuses_rate 1,000,000B/s 'without thousands separators'
refuses_rate 0 'too low'
refuses_rate 0MB/s 'too low'
refuses_rate 7bit/s 'too low'
refuses_rate 18446744073709551615 'too high: the most is 100GB/s'
refuses_rate 100.1GB/s 'too high'
refuses_rate 8MB/min 'unknown unit'
refuses_rate 1e6B/s 'unknown unit'
refuses_rate -1MB/s 'not a rate'
refuses_rate nan 'not a rate'
refuses_rate '' 'not a rate'
check_exit "a very long rate is refused" 2 'not a rate' \
	steadyctl cat --rate "$(printf %05000d 1)B/s" "$absent"

mkfifo "$TMPDIR/pipe"
check_exit "cat needs a rate" 2 'needs a rate' steadyctl cat "$absent"
check_exit "a mean is at most the peak" 2 'is above the peak' steadyctl cat -r 1MB/s -m 2MB/s "$absent"
check_exit "a statistical stream has a mean" 2 'needs a mean' \
	steadyctl cat -r 1MB/s --statistical "$absent"
check_exit "a schedule has no rate" 2 'has no rate' steadyctl cat -r 1MB/s -s x "$absent"
check_exit "a rate has no slots" 2 'only a schedule' steadyctl cat -r 1MB/s --slot 1s "$absent"
echo 5kB >"$TMPDIR/schedule"
check_exit "a schedule's fault is named" 2 "schedule: line 1: the size '5kB'" \
	steadyctl cat -s "$TMPDIR/schedule" --slot 1s "$TMPDIR/schedule"
check_exit "enable checks a setting first" 2 "share '0' is not a whole number from 1 to 90" \
	steadyctl enable --share 0 "$absent"
check_exit "an option needs its value" 2 'rate needs a value' steadyctl cat --rate
check_exit "cat needs a file" 2 'needs a file' steadyctl cat -r 1MB/s
check_exit "cat takes one file" 2 "'b' is a second" steadyctl cat -r 1MB/s a b
check_exit "a missing file is named" 1 'absent: No such file' steadyctl cat -r 1MB/s "$absent"
check_exit "a directory is no stream" 2 'is a directory' steadyctl cat -r 1MB/s "$TMPDIR"
check_exit "a pipe is refused at once" 2 'is a pipe' steadyctl cat -r 1MB/s "$TMPDIR/pipe"
check_exit "a name in a message stays text" 1 'a\\x1b\[2J\\x0ab: No such' \
	steadyctl cat -r 1MB/s "$TMPDIR/$(printf 'a\033[2J\nb')"

refuses_duration() {
	check_exit "the duration '$1' is refused" 2 "$2" \
		steadyctl record -r 1MB/s --segment "$1" "$absent/%N"
}

refuses_duration 90 'ambiguous: write 90s for seconds or 90min for minutes'
refuses_duration 1h30 'ambiguous: write 30s .* 30min'
refuses_duration 1:30 'ambiguous: write 1h30min or 1min30s'
refuses_duration 1,500s 'ambiguous: write 1500s or 1.500s'
refuses_duration 0s 'not from 1ms to 366 days'
refuses_duration 99999999999999999999h 'not from 1ms'
refuses_duration 500ms 'lasts at least 1s'
for text in '' -1s 30m1h '1 30s' 1month 1:30:00x; do
	refuses_duration "$text" 'not a duration'
done

# refuses_pattern SEGMENT PATTERN MESSAGE
refuses_pattern() {
	check_exit "the pattern '$2' is refused for $1" 2 "$3" \
		steadyctl record -r 1MB/s -s "$1" "$absent/$2"
}

refuses_pattern 1min cam.ts 'the same name; add %N'
refuses_pattern 1min cam%03d.ts 'the same name'
refuses_pattern 1min cam%%N.ts 'the same name'
refuses_pattern 59s %F_%H%M.ts 'the same name'
refuses_pattern 10s %F_%S.ts 'repeat its names after a minute'
refuses_pattern 10min %M.ts 'repeat its names after an hour'
refuses_pattern 1min 100% "'%' in .* is not a field"
refuses_pattern 1min %Q%N "'%Q' in .* is not a field"
refuses_pattern 1min %999N "'%999N' in .* is not a field"
refuses_pattern 1min %N/ 'names no file'
check_exit "names without a date get a warning" 1 'repeats its names after a day' \
	steadyctl record -r 1MB/s -s 1s "$absent/%H%M%S" </dev/null
check_exit "record needs a rate" 2 'needs a rate' steadyctl record "$absent"
check_exit "record needs a pattern" 2 'needs a pattern' steadyctl record -r 1MB/s
check_exit "a missing directory is not made" 1 'absent/.*: No such file' \
	steadyctl record -r 1MB/s "$absent/%F/a" </dev/null
check_exit "--scratch is for measuring" 2 'is for measuring' \
	steadyctl profile --show --scratch x "$absent"

check_exit "an unknown command is named" 2 "unknown command 'play'" steadyctl play
check_exit "an unknown option is named" 2 'unknown option --colour' steadyctl --colour
check_exit "an unknown letter is named" 2 'unknown option -x' steadyctl status -bxn
check_exit "an unknown column is named" 2 "unknown column 'speed'" steadyctl -o disk,speed
for command in enable disable profile; do
	check_exit "$command needs a disk" 2 'needs a disk' steadyctl $command
	check_exit "$command refuses a directory" 2 'not a block device' steadyctl $command "$TMPDIR"
done
check_exit "disable --all takes no disk" 2 'not both' steadyctl disable --all "$absent"
check_exit "check needs a path for a use" 2 'needs a path' steadyctl check --for reading
check_exit "that exists" 1 'absent: No such file' steadyctl check "$absent"
check_exit "and is no device" 2 'not a file or a directory' steadyctl check /dev/null
check_exit "and knows two uses" 2 'reading.*recording' steadyctl check --for writing "$absent"
check_exit "profile does one thing" 2 'only one of' steadyctl profile --load --show "$absent"
check_exit "--file is never written" 2 'needs --load or --show' steadyctl profile -f x "$absent"
check_exit "steadyd takes no operand" 2 "unknown argument 'x'" steadyd x

for command in status enable disable check profile cat record plan; do
	check_match "--help lists $command" "^  $command " "$(steadyctl --help)"
	check_match "$command has its own help" "^Usage: .*$command" "$(steadyctl $command --help)"
done
check_match "status --help lists the columns" '^  SLACK-LEAST ' "$(steadyctl status --help)"
check_match "steadyctl has a version" '^steadyctl [0-9.]+$' "$(steadyctl --version)"
check_match "steadyd has a version" '^steadyd [0-9.]+$' "$(steadyd --version)"
check_exit "a failed write is a failure" 1 'No space left' sh -c 'steadyctl --help >/dev/full'
finish
