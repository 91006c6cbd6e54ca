# SPDX-License-Identifier: GPL-2.0
# Invented trials that only just meet their targets, for report_test.sh.
# A key is a load and its contender, unless that is steady. An array is a search.

def playing: {
	offered: 180, admitted: 50, admitted_before_refusal: 50, admitted_rate: 50e6, refused: 130,
	refusals: {EBUSY: 130}, stalled: 0, longest_read_ms: 1, first_byte_ms: {median: 30, max: 100},
	first_ten_first_byte_ms: {median: 30}, last_ten_first_byte_ms: {median: 45},
	probe_ms: {median: 60, max: 90}, others_mb_s: 9, others_time_percent: 10, copy_mb_s: 90,
	peak_buffer_bytes: 100e6, disk_read_mb_s: 95, disk_write_mb_s: 0, greedy_mb_s: 5,
	scheduler: {cycle_ms: 1000, best_effort_percent: 10, misses: 0}
};
def admitting($count): playing + {admitted: $count, admitted_before_refusal: $count};
def all_of($count): admitting($count) + {offered: $count, refused: 0, refusals: {}};
def search($most): [all_of($most) + {count: $most}, all_of($most + 1) + {count: ($most + 1), stalled: 1}];
def staged(counts): playing + {stages: [admitting(counts) + {rate: 1e6}]};

def recording: all_of(8) + {
	others_time_percent: null, best_effort_time_percent: 10,
	recorders: {
		offered: 80, admitted: 80, admitted_before_refusal: 80, refused: 0, stalled: 0,
		first_byte_ms: {max: 100}, longest_write_ms: 99, longest_sync_ms: 0,
		furthest_behind_ms: 99, loss_bound_ms: 4000, loss_window_ms: 4000, misses: 0, revoked: 0
	},
	recordings: {
		files: 80, damaged_files: 0, verified_bytes: 9, synced_bytes: 9, lost_synced_bytes: 0,
		aged_bytes: 9, lost_aged_bytes: 0, longest_loss_ms: 0, mean_extent_bytes: 16777216,
		beyond_end_bytes: 0
	}
};
def overrecording: recording | .recorders += {refused: 160, refusals: {EBUSY: 160}};

{
	busy: admitting(120), "busy bfq-rt": search(80), "busy kyber": search(2),
	"busy steady:unchecked": search(133),
	mixed: admitting(70), "mixed bfq-rt": search(50),
	recorders: overrecording, "recorders io-cost": search(64),
	copies: all_of(40), "copies bfq-rt": (all_of(40) + {copy_mb_s: 100}),
	"copies io-cost": (all_of(40) + {copy_mb_s: 200, stalled: 1}),
	"solid-state": (playing + {admitted_rate: 425e6}),
	"films steady:peak": playing, "films steady:schedule": admitting(90),
	"xtream-c250": admitting(43),
	shifting: (staged(50, 50) | .scheduler += {combines: 1, splits: 1, stretches: 1, shrinks: 1}),
	"shifting steady:1s": staged(20, 50), "shifting steady:2s": staged(50, 20),
	simulation: {markdown: "The gains.", met: true},
	admission: (all_of(1000) + {knocks: {admitted: 1, refused: 1, admission_ms: {max: 0.99},
					     refusal_ms: {max: 0.99}}}),
	"null-blk": {request_ns: 1200}, "null-blk mq-deadline": {request_ns: 1000},
	"null-blk steady:200": {request_ns: 1000}, "null-blk steady:2000": {request_ns: 1000},
	overload: playing, "overload steady:unchecked": search(54),
	"overload-ext4": playing, forty: all_of(40), greedy: all_of(30),
	scrub: all_of(3), "random-1": all_of(0),
	"random-1 mq-deadline": (all_of(0) + {disk_read_mb_s: 100}),
	"sequential-2-probe": (all_of(0) + {disk_read_mb_s: 97}),
	"sequential-2-probe mq-deadline": (all_of(0) + {disk_read_mb_s: 100}),
	newcomers: (all_of(24) + {first_byte_ms: {median: 50, max: 300}}), "real-time": all_of(24),
	"record-overload": overrecording, "record-sync": recording, tuners: recording,
	"ten-minutes": recording, "drive-pause": (recording | .recorders.misses = 1),
	"power-cut": (recording | .checks_clean = true | .recordings.damaged_files = 80)
}
