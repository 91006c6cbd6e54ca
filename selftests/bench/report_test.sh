#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The benchmark's report notices each way of missing a target, and says what has not been run.
# test: suite=extra host
. "$SELFTESTS/tap.sh"

export O="$TMPDIR"
bench=$SELFTESTS/bench
jq -n -f "$bench/sample.jq" >"$TMPDIR/sample"

# Prints the jobs, once the filter has changed the sample's trials.
jobs_after() {
	jq "$1"' | to_entries | map((.key | split(" ")) as [$load, $contender] | .value | {
		$load, contender: ($contender // "steady"), fs: "xfs", cache: 0, search: (type == "array"),
		trials: ([values] | flatten | map(.load = $load))})' "$TMPDIR/sample"
}

# Prints a line for each array of jobs, with "VERDICT LOAD: TARGET;" for each target that is not met.
unmet() {
	jq -r -L "$bench" --argjson plots [] --arg method . -f "$bench/tables.jq" | awk -F ' *[|] *' '
		/^# / && NR > 1 { print "" }
		$5 ~ /MISSED|FAILED|not run/ && NF == 6 { gsub(/[*]/, ""); printf "%s %s: %s;", $5, $2, $3 }
		END { print "" }'
}

report() {
	jobs_after "$1" >"$TMPDIR/jobs"
	"$bench/report" "$TMPDIR/jobs" "$TMPDIR/out" >"$TMPDIR/page"
}

page() {
	grep -F "$1" "$TMPDIR/page"
}

check "results at the limits meet every target" report .
check_equal "all of which are judged" 61 "$(page '| met |' | wc -l)"
check_equal "the page is kept" "$(cat "$TMPDIR/page")" "$(cat "$TMPDIR/out/report.md")"
for plot in capacity misses xtream shifting; do
	check "the plot $plot is drawn" grep -q '</svg>' "$TMPDIR/out/plots/$plot.svg"
	check "and shown" page "(plots/$plot.svg)"
done
check "a peer has its bar" grep -q '>bfq-rt<' "$TMPDIR/out/plots/capacity.svg"

report '.busy.stalled = 1'
check_equal "a missed target fails the report" 1 $?
must report '{tuners: null, "busy bfq-rt": (."busy bfq-rt" | .[:1])}'
check "a job with no trial is listed" page '| tuners | steady |'
check "an unfinished search says so" page '| 80 or more, unfinished |'
check "a plot with no data is gone" test ! -e "$TMPDIR/out/plots/misses.svg"

cat >"$TMPDIR/cases" <<'EOF'
.tuners = null;not run tuners: all admitted + not run tuners: every byte
."recorders io-cost" = [];not run recorders: at least 1.25
."busy steady:unchecked" |= .[:1];not run busy: at least 0.9
."null-blk mq-deadline" = null;not run null-blk: CPU
.forty = {failed: true};FAILED forty: the trial runs + not run forty
.busy.admitted_before_refusal = 119;MISSED busy: at least 1.5 + MISSED busy: at least 0.9
."busy bfq-rt" += [."busy bfq-rt"[0] + {count: 90}];MISSED busy: at least 1.5
."busy steady:unchecked"[1].stalled = 0;not run busy: at least 0.9
."busy steady:unchecked"[1] += {stalled: 0, admitted: 134, refused: 1};MISSED busy: at least 0.9
.mixed.admitted_before_refusal = 69;MISSED mixed: at least 1.4
.mixed.stalled = 1;MISSED mixed: at least 1.4 + MISSED mixed: no stall
.recorders.recorders.admitted_before_refusal = 79;MISSED recorders: at least 1.25
.recorders.recorders.first_byte_ms.max = 101;MISSED recorders: first bytes
.recorders.best_effort_time_percent = 9.9;MISSED recorders: other work
.copies.copy_mb_s = 89;MISSED copies: at least 0.9
."copies io-cost".stalled = 0;MISSED copies: at least 0.9
."solid-state".admitted_rate -= 1;MISSED solid-state
."films steady:peak".admitted_before_refusal = 51;MISSED films, steady:schedule: at least 1.8
."xtream-c250".admitted_before_refusal = 42;MISSED xtream-c250
.shifting.scheduler.splits = 0;MISSED shifting: combines
.shifting.scheduler.misses = 1;MISSED shifting: no miss
."shifting steady:2s".stages[0].admitted = 51;MISSED shifting: at each stage
."shifting steady:1s".stages[1].admitted = 51;MISSED shifting: at each stage
.simulation.met = false;MISSED simulation
.admission.knocks.refusal_ms.max = 1;MISSED admission
.admission.admitted = 999;MISSED admission
."null-blk".request_ns = 1201;MISSED null-blk: CPU
."null-blk steady:2000".request_ns = 1001;MISSED null-blk, steady:2000: CPU
.overload.admitted_before_refusal = 49;MISSED overload: at least 50
.overload.stalled = 1;MISSED overload: at least 0.9 + MISSED overload: no stall
.overload.refusals = {ENODATA: 130};MISSED overload: no stall
."overload-ext4".admitted = 0;MISSED overload-ext4: no stall
.overload.first_byte_ms.max = 101;MISSED overload: first bytes
.overload.last_ten_first_byte_ms.median = 46;MISSED overload: the last ten
.overload.others_time_percent = 9.9;MISSED overload: other work
.overload.peak_buffer_bytes = 107e6;MISSED overload: buffers
.forty.probe_ms.median = 61;MISSED forty: the probe
.greedy.stalled = 1;MISSED greedy: no stall beside
."random-1 mq-deadline".disk_read_mb_s = 101;MISSED random-1: at least 0.95
."sequential-2-probe".disk_read_mb_s = 96.9;MISSED sequential-2-probe: at least 0.97
."sequential-2-probe".probe_ms.median = 61;MISSED sequential-2-probe: the probe
.newcomers.first_byte_ms.max = 301;MISSED newcomers
."real-time".stalled = 1;MISSED real-time
.scrub.stalled = 1;MISSED scrub: all admitted
."record-overload".recorders.admitted_before_refusal = 79;MISSED record-overload: at least 80
."record-overload".recorders.stalled = 1;MISSED record-overload: no stall
."record-overload".stalled = 1;MISSED record-overload: no stall
."record-overload".refused = 1;MISSED record-overload: no stall
."record-overload".recorders.refusals = {ETIME: 160};MISSED record-overload: no stall
."record-overload".recorders.loss_window_ms = 4001;MISSED record-overload: every byte on the disk
."record-sync".recorders.misses = 1;MISSED record-sync: every byte on the disk
."record-sync".recorders.revoked = 1;MISSED record-sync: every byte on the disk
.tuners.recorders.refused = 1;MISSED tuners: all admitted
.tuners.recordings.damaged_files = 1;MISSED all recordings: every byte reads back
."drive-pause".recorders.misses = 0;MISSED drive-pause: no write
."drive-pause".recorders.longest_write_ms = 100;MISSED drive-pause: no write
."ten-minutes".recordings.mean_extent_bytes -= 1;MISSED ten-minutes: a mean extent
."ten-minutes".recordings.beyond_end_bytes = 4096;MISSED ten-minutes: no space
."power-cut".recordings.lost_synced_bytes = 1;MISSED power-cut: everything synced
."power-cut".recordings.synced_bytes = 0;MISSED power-cut: everything synced
."power-cut".recordings.lost_aged_bytes = 1;MISSED power-cut: everything older
."power-cut".checks_clean = false;MISSED power-cut: the file system
EOF
while IFS=';' read -r change _; do
	jobs_after "$change"
done <"$TMPDIR/cases" | unmet >"$TMPDIR/unmet"
paste -d ';' "$TMPDIR/cases" "$TMPDIR/unmet" >"$TMPDIR/found"
while IFS=';' read -r change verdicts found; do
	check_match "$change" "^$(echo "$verdicts" | sed 's/ + /[^;]*;/g')[^;]*;?$" "$found"
done <"$TMPDIR/found"

finish
