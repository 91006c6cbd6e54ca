#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The benchmark's report notices each way of missing a target.
# test: host
. "$SELFTESTS/tap.sh"

# Prints the targets that are missed once the filter has changed the trials, which meet them all.
missed() {
	jq -n '{
		contender: "steady", offered: 180, admitted: 50, admitted_before_refusal: 50,
		admitted_rate: 50e6, refused: 130, refusals: {EBUSY: 130}, stalled: 0,
		longest_read_ms: 1, first_byte_ms: {median: 30, max: 100},
		first_ten_first_byte_ms: {median: 30}, last_ten_first_byte_ms: {median: 45},
		probe_ms: {median: 60, max: 90}, others_mb_s: 9, others_time_percent: 10,
		peak_buffer_bytes: 100e6, disk_read_mb_s: 95, disk_write_mb_s: 0, greedy_mb_s: 5,
		scheduler: {cycle_ms: 1000, best_effort_percent: 10}
	} | {
		overload: ., "overload-ext4": ., forty: (.offered = 50), greedy: (.offered = 50),
		"random-1": (.offered = 0)
	} | with_entries(.value.load = .key)
	  | .peer = ."random-1" + {contender: "mq-deadline", disk_read_mb_s: 100}' |
		jq "$1 | [.[]]" | jq -r --arg kernel test -f "$SELFTESTS/bench/report.jq" |
		awk -F ' [|] ' '/MISSED|FAILED/ { print $2 } /\| met \|/ { met++ } END { print met }'
}

check_equal "results at the limits meet every target" 10 "$(missed .)"
while IFS=';' read -r change target; do
	check_match "$change misses" "^$target.* 9$" "$(missed "$change" | paste -s -d ' ')"
done <<'EOF'
.overload.admitted_before_refusal = 49;at least 50
.overload.stalled = 1;no stall
.overload.refusals = {ENODATA: 130};no stall
."overload-ext4".admitted = 0;no stall
.overload.first_byte_ms.max = 101;first bytes
.overload.last_ten_first_byte_ms.median = 46;the last ten
.overload.others_time_percent = 9.9;other work
.overload.peak_buffer_bytes = 107e6;buffers
.forty.probe_ms.median = 61;the probe
.greedy.stalled = 1;no stall beside
.peer.disk_read_mb_s = 101;at least 95%
.forty = {load: "forty", contender: "steady", failed: true};runs under
EOF

finish
