#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# test: host
# shellcheck disable=SC2317 # functions are called by name
# steadyctl plan --arrivals.
. "$SELFTESTS/tools/lib.sh"

list=$TMPDIR/list.csv

# The disk carries one stream of 25 MB/s, and not two.
replay() {
	steadyctl plan --bandwidth 50MB/s --access 10ms --memory 128MB --arrivals "$list" "$@"
}

# answer FILTER [OPTION...]
answer() {
	filter=$1
	shift
	replay --json "$@" 2>/dev/null | jq -r "[$filter] | map(tostring) | join(\" \")"
}

write() {
	printf '%b' "$1" >"$list"
}

# same NAME TEXT
same() {
	write "$2"
	check_equal "$1" '0 25000000 null 1500 25000000 disk_time 90000 25000000 null' \
		"$(answer '.arrivals[] | .time_ns / 1e6, .rate_bytes_per_second, .refusal')"
}

same "a stream makes room as it leaves" 'time,rate,duration\n0,25MB/s,90\n1.5,25MB/s\n90,25MB/s\n'
check_equal "the totals count them" "2 1 1 disk_time 1 null" \
	"$(answer '.admitted, .refused, .most_streams, .limit, .streams_at_first_refusal, .arrivals' \
		--summary)"
check_match "the table has each" '^ +3 +1.5s read +constant +25MB/s +- disk_time' "$(replay)"
check_match "and the first refusal" 'first at line 3, with 1 stream: not enough disk' "$(replay)"
same "a header can be left out" '# a day\n0 200Mbit/s 1m30s\n\n1500ms 25MB/s\n0:01:30 25MB/s\n'
same "rows may be in any order" '90,25MB/s\n0,25MB/s,90\n1.5,25MB/s\n'
same "units may be in the headings" \
	'Peak rate [kB/s]\tDuration (min)\tSTART_MS\n25000\t1.5\t0\n25000\t\t1500\n25000\t\t90000\n'
same "a spreadsheet's file is read" \
	'\0357\0273\0277Monday;;\r\nTime;Rate;Duration\r\n0;25,0 MB/s;90\r\n;;\r\n1,5;"25 MB/s";\r\n90;25 MB/s;\r\n'
iconv -f UTF-8 -t UTF-16LE "$list" >"$list.wide"
check_exit "UTF-16 is refused" 2 'not UTF-8.*save it as UTF-8' replay --arrivals "$list.wide"

write 'time,rate,duraton\n0,25MB/s,1\n'
check_exit "a misspelt heading is mentioned" 0 'ignoring column 3' replay

printf 'slot = 10s\n0\n250000000\n' >"$TMPDIR/film.txt"
write 'time,schedule,skip,rate\n0,film.txt,10\n9,,,25MB/s\n10,,,25MB/s\n'
check_equal "a schedule is found beside the list, and ends with its last slot" \
	"schedule null constant disk_time constant null" \
	"$(answer '.arrivals[] | .reserved_by, .refusal')"
write 'time,rate,mean,kind,max_loss\n0,2MB/s,1MB/s\n0,2MB/s,1MB/s,Statistical\n0,1MB/s,,direct write\n0,1MB/s,,write,5ms\n'
check_equal "every kind can be listed" \
	"read peak false null read statistical false null write constant true null write constant false loss_bound" \
	"$(answer '.arrivals[] | .kind, .reserved_by, .direct, .refusal')"

# crowd SECONDS: 200 slow streams, so far apart.
crowd() {
	awk -v gap="$1" 'BEGIN { while (n < 200) print 1700000000 + gap * n++ ",200kB/s" }' >"$list"
}

crowd 0
together=$(answer .admitted)
crowd 2
check_range "the cycle adapts between arrivals" $((together * 3 / 2)) 200 "$(answer .admitted)"
crowd 1000
apart=$(answer '.admitted, .disk.cycle_ns')
crowd 8000000
check_equal "years of rest change nothing" "$apart" "$(answer '.admitted, .disk.cycle_ns')"

# refused PATTERN TEXT
refused() {
	write "$2"
	check_exit "refused: $1" 2 "list.csv:? $1" replay
}

refused 'has no arrivals' 'time,rate\n'
refused "line 2: the rate '8' is ambiguous" 'time,rate\n0,8\n'
refused "line 2: the rate '1,500 kB/s' is ambiguous" 'time;rate\n0;1,500 kB/s\n'
refused "line 2: the duration '1.200' is ambiguous" 'time;rate;duration\n0;1.5MB/s;1.200\n'
refused "line 1: the time '-1' is negative" '-1,1MB/s\n'
refused 'line 1: the time is above' '1700000000000,1MB/s\n'
refused 'line 2: a stream needs a rate' '0,1MB/s\n1\n'
refused 'line 1: the duration is 0' '0,1MB/s,0\n'
refused 'line 1: it has 4 cells' '0,1MB/s,5,write\n'
refused "line 2: the kind 'play' is not read, write" 'time,rate,kind\n0,1MB/s,play\n'
refused 'line 2: a stream reads or writes' 'time,rate,kind\n0,1MB/s,read-write\n'
refused 'line 2: only a schedule can be skipped' 'time,rate,skip\n0,1MB/s,5\n'
refused 'line 2: it skips all 20 s' 'time,schedule,skip\n0,film.txt,20\n'
refused 'line 2: .*list.csv: line 1: it is neither' 'time,schedule\n0,list.csv\n'

endless() {
	yes 0,1MB/s | replay --arrivals /dev/stdin
}

check_exit "an endless list is refused" 2 'line 100001: a list can have at most' endless
check_exit "streams come from the list alone" 2 'only the list' replay --rate 1MB/s
check_exit "a missing list is named" 1 'absent: No such file' replay --arrivals "$TMPDIR/absent"
finish
