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
		"random-1": (.offered = 0), "forty-direct": (.refused = 0)
	} + (. + {
		fs: "xfs", cache: 1, refused: 0,
		recorders: {
			offered: 80, admitted: 80, admitted_before_refusal: 80, refused: 0,
			stalled: 0, longest_write_ms: 99, longest_sync_ms: 0, furthest_behind_ms: 99,
			loss_bound_ms: 4000, loss_window_ms: 4000, misses: 0, revoked: 0
		},
		recordings: {
			files: 80, damaged_files: 0, verified_bytes: 9, synced_bytes: 9,
			lost_synced_bytes: 0, aged_bytes: 9, lost_aged_bytes: 0, longest_loss_ms: 0,
			mean_extent_bytes: 16777216, beyond_end_bytes: 0
		}
	} | {
		"record-overload": (.recorders += {refused: 160, refusals: {EBUSY: 160}}),
		"record-sync": ., tuners: ., "ten-minutes": ., "drive-pause": (.recorders.misses = 1),
		"power-cut": (.checks_clean = true | .recordings.damaged_files = 80)
	}) | with_entries(.value.load = .key)
	  | .peer = ."random-1" + {contender: "mq-deadline", disk_read_mb_s: 100}' |
		jq "$1 | [.[]]" | jq -r --arg kernel test -f "$SELFTESTS/bench/report.jq" |
		awk -F ' [|] ' '/MISSED|FAILED/ { print $2 } /\| met \|/ { met++ } END { print met }'
}

check_equal "results at the limits meet every target" 28 "$(missed .)"
check_equal "a trial that has not been run has no target" 26 "$(missed '.tuners = null')"
while IFS=';' read -r change target; do
	check_match "$change misses" "^$target.* 27$" "$(missed "$change" | paste -s -d ' ')"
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
."forty-direct".stalled = 1;all admitted
."record-overload".recorders.admitted_before_refusal = 79;at least 80
."record-overload".recorders.stalled = 1;no stall
."record-overload".stalled = 1;no stall
."record-overload".refused = 1;no stall
."record-overload".recorders.refusals = {ETIME: 160};no stall
."record-overload".recorders.loss_window_ms = 4001;every byte on the disk
."record-sync".recorders.misses = 1;every byte on the disk
."record-sync".recorders.revoked = 1;every byte on the disk
.tuners.recorders.refused = 1;all admitted
.tuners.recordings.damaged_files = 1;every byte reads back
."drive-pause".recorders.misses = 0;no write
."drive-pause".recorders.longest_write_ms = 100;no write
."ten-minutes".recordings.mean_extent_bytes -= 1;a mean extent
."ten-minutes".recordings.beyond_end_bytes = 4096;no space
."power-cut".recordings.lost_synced_bytes = 1;everything synced
."power-cut".recordings.synced_bytes = 0;everything synced
."power-cut".recordings.lost_aged_bytes = 1;everything older
."power-cut".checks_clean = false;the file system
.forty = {load: "forty", contender: "steady", failed: true};runs under
EOF

finish
