# SPDX-License-Identifier: GPL-2.0
# steady's targets. Each is a row: the load, the target, what was measured and the verdict.
include "jobs";
include "search";

def name($jobs):
	. as $job
	| [.load, (.contender | select(. != "steady")),
	   (select([$jobs | job($job.load; $job.contender)] | length > 1) | setup)]
	| join(", ");

# A target of the job in hand. `measured` and `met` are of its trial, and `met` is null if a trial
# that it is compared with has not been run.
def target($text; measured; met):
	[.name, $text] + (result | (if . then met else null end) as $met
			  | if $met == null then ["", "not run"]
			    else [measured, if $met then "met" else "**MISSED**" end] end);

def stall_counts:
	[(.recorders | values | "\(.stalled) of \(.admitted) recorders"),
	 (select(.offered > 0) | "\(.stalled) of \(.admitted) players")]
	| join(" and ") + " stalled";

def only_busy: .refused == (.refusals.EBUSY // 0);

def no_stall:
	target("no stall, and the rest refused as busy"; "\(stall_counts), \(varied.refused) refused";
	       varied.admitted > 0 and stalls == 0 and (varied | only_busy) and
	       (.recorders == null or .refused == 0));

def all_carried:
	target("all admitted, and no stall"; "\(stall_counts), \(.refused + .recorders.refused) refused";
	       stalls == 0 and .refused + .recorders.refused == 0);

def admits($least):
	target("at least \($least) admitted"; varied.admitted_before_refusal;
	       varied.admitted_before_refusal >= $least);

def first_bytes:
	def slowest: [.first_byte_ms.max, .recorders.first_byte_ms.max] | max;
	target("first bytes within 100 ms"; "\(slowest) ms at most"; slowest != null and slowest <= 100);

# Medians of ten differ by chance, so "as fast" allows for one seek and turn.
def last_as_first:
	target("the last ten start within 15 ms of the first ten";
	       "medians \(.last_ten_first_byte_ms.median) and \(.first_ten_first_byte_ms.median) ms";
	       .last_ten_first_byte_ms.median <= .first_ten_first_byte_ms.median + 15);

def share:
	def got: .others_time_percent // .best_effort_time_percent;
	target("other work gets its share of disk time";
	       "\(got | tenths)% for a share of \(.scheduler.best_effort_percent)%";
	       got >= .scheduler.best_effort_percent);

def memory:
	def two_cycles: 2 * .admitted_rate * .scheduler.cycle_ms / 1000;
	target("buffers of at most two cycles, and 128 KiB a stream";
	       "\(.peak_buffer_bytes | mb) MB; two cycles are \(two_cycles | mb) MB";
	       .peak_buffer_bytes <= two_cycles + .admitted * 131072);

# $other has a contender and a figure, or is null.
def times($factor; $text; figure; $other):
	target("at least \($factor) times \($text)";
	       "\(figure) against \($other.figure) under \($other.contender)"
	       + if $other.figure > 0 then ": \(figure / $other.figure | hundredths) times" else "" end;
	       if $other then figure >= $factor * $other.figure else null end);

def carried: if stalls > 0 then 0 else varied.admitted_before_refusal end;

def capacities($jobs):
	({load: "busy", factor: 1.5}, {load: "mixed", factor: 1.4}, {load: "recorders", factor: 1.25})
	as {$load, $factor}
	| steady($load)
	| ([$jobs | peers($load) | finished] | "\(map(select(.)) | length) of \(length) searched") as $searched
	| times($factor; "the best peer (\($searched))"; carried; $jobs | best_peer($load; capacity)),
	  no_stall, first_bytes, share;

def accuracy($jobs):
	steady("busy", "overload")
	| [.load as $load | $jobs | job($load; "steady:unchecked") | select(finished)
	   | {contender, figure: (most_unchecked // 0)}][0] as $most
	| times(0.9; "the most that run with admission off"; carried; $most);

def throughput($factor; $jobs):
	def disk_mb_s: .disk_read_mb_s + .disk_write_mb_s | hundredths;
	.load as $load
	| times($factor; "mq-deadline's MB/s"; disk_mb_s; $jobs | best_peer($load; result | values | disk_mb_s));

def probe_within($ms):
	target("the probe's median at most \($ms) ms"; "\(.probe_ms.median) ms"; .probe_ms.median <= $ms);

def without_streams($jobs):
	(steady("sequential-1", "sequential-2", "random-1", "random-8", "random-64", "bulk-write")
	 | throughput(0.95; $jobs)),
	(steady("sequential-2-probe", "sequential-2-probe-5400") | throughput(0.97; $jobs), probe_within(60)),
	(steady("random-32-probe", "random-32-probe-5400") | throughput(0.97; $jobs), probe_within(200)),
	(steady("newcomers")
	 | target("a file's first 100 kB within 300 ms"; "\(.first_byte_ms.max) ms at most";
		  .admitted > 0 and .first_byte_ms.max <= 300)),
	(steady("real-time")
	 | target("no stall at real-time priority, with no stream"; stall_counts;
		  .admitted > 0 and .stalled == 0));

def films($jobs):
	(job("films"; "steady:schedule")
	 | times(1.8; "as many as by peak"; carried;
		 [$jobs | job("films"; "steady:peak") | result | values
		  | {contender, figure: .admitted_before_refusal}][0])),
	(job("films"; "steady:schedule", "steady:peak") | no_stall);

def xtream:
	XTREAM as $row | steady($row.load)
	| target("at least the paper's \($row.second), and no stall";
		 "\(.admitted_before_refusal), \(.stalled) stalled"; carried >= $row.second);

def shifting($jobs):
	def steps: .scheduler | [.combines, .splits, .stretches, .shrinks];
	([$jobs[] | select(.load == "shifting" and .contender != "steady") | by_stage | values]
	 | transpose | map(max)) as $best
	| steady("shifting") | by_stage as $own
	| target("combines, splits, stretches and shrinks"; "\(steps | map(tostring) | join(", ")) times";
		 steps | all(. > 0)),
	  target("no miss and no stall"; "\(.scheduler.misses) misses, \(stall_counts)";
		 .scheduler.misses == 0 and .stalled == 0),
	  target("at each stage, as many as the best fixed cycle";
		 [$own, $best] | transpose | map("\(.[0]) against \(.[1])") | join(", ");
		 if $best == [] then null else [$own, $best] | transpose | all(.[0] >= .[1]) end);

def request_ns($jobs; $contender): [$jobs | job("null-blk"; $contender) | result.request_ns][0];

def at_most($factor; $text; $other):
	target("CPU time of a request \($text)";
	       "\(.request_ns) against \($other) ns: \(.request_ns / $other | hundredths) times";
	       if $other then .request_ns <= $factor * $other else null end);

def cost($jobs):
	def slowest: .knocks | [.admission_ms.max, .refusal_ms.max] | max;
	(steady("admission")
	 | target("a verdict within 1 ms beside 1000 schedules of two hours";
		  "\(slowest) ms at most, beside \(.admitted)";
		  .admitted >= 1000 and .knocks.admitted > 0 and slowest < 1)),
	(steady("null-blk") | at_most(1.2; "within 1.2 times mq-deadline's"; request_ns($jobs; "mq-deadline"))),
	(job("null-blk"; "steady:2000")
	 | at_most(1; "no higher than with 200 streams"; request_ns($jobs; "steady:200")));

def solid_state:
	job("solid-state"; "steady", "steady:sendfile")
	| target("at least 85% of 500 MB/s, and no stall"; "\(.admitted_rate | mb) MB/s, \(stall_counts)";
		 .admitted_rate >= 0.85 * 500e6 and .stalled == 0);

def playing_targets($jobs):
	(steady("overload") | admits(50), no_stall, first_bytes, last_as_first, share, memory),
	(steady("overload-ext4", "overload-5400", "slowest-zone", "fragmented") | no_stall),
	(steady("forty")
	 | target("the probe's median at most 60 ms"; "\(.probe_ms.median) ms";
		  .admitted == .offered and .probe_ms.median <= 60)),
	(steady("greedy")
	 | target("no stall beside a player that reads ten times its rate";
		  "\(stall_counts); it got \(.greedy_mb_s) MB/s";
		  .admitted == .offered and .stalled == 0 and .greedy_mb_s > 0)),
	(steady("forty-direct", "backup", "transcoder", "library-scan", "web-server", "scrub")
	 | all_carried),
	without_streams($jobs);

def bounded_loss:
	target("every byte on the disk within the bound on loss";
	       .recorders | "\(.loss_window_ms | round) of \(.loss_bound_ms | round) ms, \(.misses) misses";
	       .recorders | .misses == 0 and .revoked == 0 and .loss_window_ms <= .loss_bound_ms);

# A write that ends before the next is due has not blocked its recorder.
def pause:
	target("no write takes 100 ms, and the late data is a miss";
	       .recorders | "\(.longest_write_ms) ms at most, \(.misses) misses";
	       .recorders | .longest_write_ms < 100 and .misses > 0);

def extents:
	target("a mean extent of at least 16 MiB"; "\(.recordings.mean_extent_bytes | mib) MiB";
	       .recordings.mean_extent_bytes >= 16 * 1048576),
	target("no space left allocated after close"; "\(.recordings.beyond_end_bytes) bytes";
	       .recordings.beyond_end_bytes == 0);

def power_cut:
	target("everything synced is intact";
	       .recordings | "\(.lost_synced_bytes) bytes of \(.synced_bytes | mib) MiB lost";
	       .recordings | .synced_bytes > 0 and .lost_synced_bytes == 0),
	target("everything older than the bound on loss is intact";
	       .recordings | "\(.lost_aged_bytes) bytes of \(.aged_bytes | mib) MiB lost";
	       .recordings | .aged_bytes > 0 and .lost_aged_bytes == 0),
	target("the file system checks clean"; if .checks_clean then "clean" else "not clean" end;
	       .checks_clean == true);

# One line for all trials that end in good order.
def intact:
	[.[] | select(ours) | result | select(.recordings and (has("checks_clean") | not)) | .recordings]
	| select(length > 0)
	| {name: "all recordings",
	   trials: [{damaged: (map(.damaged_files) | add), files: (map(.files) | add),
		     bytes: (map(.verified_bytes) | add)}]}
	| target("every byte reads back";
		 "\(.damaged) of \(.files) files differ; \(.bytes / 1e9 | tenths) GB verified";
		 .damaged == 0 and .bytes > 0);

def recording_targets:
	(steady("recorders") | bounded_loss),
	(steady("record-overload") | admits(80), no_stall, bounded_loss),
	(steady("record-eighty", "record-sync", "cameras", "tuners", "screen-capture", "small-appends")
	 | all_carried, bounded_loss),
	(steady("bursts") | all_carried),
	(steady("drive-pause") | all_carried, pause),
	(steady("ten-minutes") | all_carried, bounded_loss, extents),
	(steady("power-cut") | power_cut),
	intact;

def capacity_targets($jobs):
	capacities($jobs),
	(job("busy"; "steady:2.5GB"), steady("quiet", "syncing") | no_stall),
	(steady("copies")
	 | times(0.9; "the copies' MB/s under the best peer with no stall"; .copy_mb_s;
		 $jobs | best_peer("copies"; result | select(.stalled == 0) | .copy_mb_s)),
	   all_carried),
	accuracy($jobs), solid_state;

def combination_targets($jobs):
	shifting($jobs),
	(steady("simulation") | target("the paper's gains, from any starting cycle"; "see below"; .met));

def named: . as $jobs | map(.name = name($jobs));

def failures:
	.[] | select(.trials | any(.failed)) | [.name, "the trial runs", "", "**FAILED**"];
