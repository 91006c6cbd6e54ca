# SPDX-License-Identifier: GPL-2.0
# Turns the array of a run's trials into Markdown. A target shows only if its trials ran.

def row: "| " + (map(tostring) | join(" | ")) + " |";
def table($heads; rows):
	[rows] | select(length > 0) | ($heads | row), ($heads | map("---") | row), (.[] | row), "";
def tenths: . * 10 | round / 10;
def times: if . then "\(.median | round) / \(.max | round)" else "" end;

def trial($load; $contender):
	.[] | select(.load == $load and .contender == $contender and (.failed | not));
def steady($load): trial($load; "steady");
def disk_mb_s: .disk_read_mb_s + .disk_write_mb_s;
def mib: . / 1048576 | tenths;
def setup: "\(.fs), cache \(if .cache == 1 then "on" else "off" end)";
def name: if .recorders then "\(.load), \(setup)" else .load end;
def without_streams: .offered == 0 and (.recorders | not);

# [load, target, measured, verdict] of the trial in hand.
def target($text; $measured; $met): [name, $text, $measured, if $met then "met" else "**MISSED**" end];

def no_stall:
	target("no stall, and the rest refused as busy";
	       "\(.stalled) of \(.admitted) stalled, \(.refused) refused";
	       .admitted > 0 and .stalled == 0 and .refused == (.refusals.EBUSY // 0));

def capacity:
	target("at least 50 admitted"; .admitted_before_refusal; .admitted_before_refusal >= 50);

# Medians of ten differ by chance, so "as fast" allows for one seek and turn.
def start_up:
	target("first bytes within 100 ms"; "\(.first_byte_ms.max) ms at most";
	       .admitted > 0 and .first_byte_ms.max <= 100),
	target("the last ten start within 15 ms of the first ten";
	       "medians \(.last_ten_first_byte_ms.median) and \(.first_ten_first_byte_ms.median) ms";
	       .last_ten_first_byte_ms.median <= .first_ten_first_byte_ms.median + 15);

def share:
	target("other work gets its \(.scheduler.best_effort_percent)% of disk time";
	       "\(.others_time_percent | tenths)%";
	       .others_time_percent >= .scheduler.best_effort_percent);

def memory:
	(2 * .admitted_rate * .scheduler.cycle_ms / 1000) as $cycles
	| target("buffers of at most two cycles, and 128 KiB a stream";
		 "\(.peak_buffer_bytes / 1e6 | tenths) MB; two cycles are \($cycles / 1e6 | tenths) MB";
		 .peak_buffer_bytes <= $cycles + .admitted * 131072);

def browsing:
	target("the probe's median at most 60 ms"; "\(.probe_ms.median) ms";
	       .admitted == .offered and .probe_ms.median <= 60);

def fairness:
	target("no stall beside a player that reads ten times its rate";
	       "\(.stalled) of \(.admitted) stalled; it got \(.greedy_mb_s) MB/s";
	       .admitted == .offered and .stalled == 0 and .greedy_mb_s > 0);

def throughput:
	. as $trials
	| .[] | select(without_streams and .contender == "steady")
	| .load as $load | disk_mb_s as $own
	| ($trials | trial($load; "mq-deadline") | disk_mb_s) as $peer
	| target("at least 95% of mq-deadline's throughput";
		 "\(100 * $own / $peer | tenths)%"; $own >= 0.95 * $peer);

def stalls:
	"\(.recorders.stalled) of \(.recorders.admitted) recorders"
	+ (if .offered > 0 then " and \(.stalled) of \(.admitted) players" else "" end) + " stalled";
def none_stalled: .refused == 0 and .stalled == 0 and .recorders.stalled == 0;

def recording_capacity:
	target("at least 80 recorders admitted"; .recorders.admitted_before_refusal;
	       .recorders.admitted_before_refusal >= 80),
	target("no stall, and the rest refused as busy"; stalls;
	       none_stalled and (.recorders | .refused == (.refusals.EBUSY // 0)));

def all_recorded:
	target("all admitted, and no stall"; "\(stalls), \(.refused + .recorders.refused) refused";
	       none_stalled and .recorders.refused == 0);

def all_direct:
	target("all admitted, and no stall"; "\(.stalled) of \(.admitted) stalled, \(.refused) refused";
	       .refused == 0 and .stalled == 0);

def bounded_loss:
	.recorders as $r
	| target("every byte on the disk within the bound on loss";
		 "\($r.loss_window_ms | round) of \($r.loss_bound_ms | round) ms, \($r.misses) misses";
		 $r.misses == 0 and $r.revoked == 0 and $r.loss_window_ms <= $r.loss_bound_ms);

# A write that ends before the next is due has not blocked its recorder.
def pause:
	target("no write takes 100 ms, and the late data is a miss";
	       "\(.recorders.longest_write_ms) ms at most, \(.recorders.misses) misses";
	       .recorders | .longest_write_ms < 100 and .misses > 0);

def extents:
	target("a mean extent of at least 16 MiB"; "\(.recordings.mean_extent_bytes | mib) MiB";
	       .recordings.mean_extent_bytes >= 16 * 1048576),
	target("no space left allocated after close"; "\(.recordings.beyond_end_bytes) bytes";
	       .recordings.beyond_end_bytes == 0);

def power_cut:
	.recordings as $r
	| target("everything synced is intact";
		 "\($r.lost_synced_bytes) bytes of \($r.synced_bytes | mib) MiB lost";
		 $r.synced_bytes > 0 and $r.lost_synced_bytes == 0),
	  target("everything older than the bound on loss is intact";
		 "\($r.lost_aged_bytes) bytes of \($r.aged_bytes | mib) MiB lost";
		 $r.aged_bytes > 0 and $r.lost_aged_bytes == 0),
	  target("the file system checks clean"; if .checks_clean then "clean" else "not clean" end;
		 .checks_clean);

# One line for all trials that end in good order.
def intact:
	map(select(.contender == "steady" and .recordings and (has("checks_clean") | not))
	    | .recordings)
	| select(length > 0)
	| {load: "all recordings", damaged: (map(.damaged_files) | add), files: (map(.files) | add),
	   bytes: (map(.verified_bytes) | add)}
	| target("every byte reads back";
		 "\(.damaged) of \(.files) files differ; \(.bytes / 1e9 | tenths) GB verified";
		 .damaged == 0 and .bytes > 0);

def recording_targets:
	(steady("record-overload") | recording_capacity, bounded_loss),
	(steady("record-eighty", "record-sync", "cameras", "tuners", "screen-capture", "small-appends")
	 | all_recorded, bounded_loss),
	(steady("bursts") | all_recorded),
	(steady("drive-pause") | all_recorded, pause),
	(steady("ten-minutes") | all_recorded, bounded_loss, extents),
	(steady("power-cut") | power_cut),
	intact;

def coverage:
	(map(select(. == null)) | length | select(. > 0) | "\(.) of the chosen trials have not been run."),
	(map(select(.old)) | length | select(. > 0) | "\(.) results are from older sources."),
	(map(select(.recorders and .contender != "steady") | setup) | unique | select(length > 0)
	 | "With recorders, the peers ran on: \(join("; ")). `-p` runs them wherever steady runs.");

def targets:
	(steady("overload") | capacity, no_stall, start_up, share, memory),
	(steady("overload-ext4", "overload-5400", "slowest-zone", "fragmented") | no_stall),
	(steady("forty") | browsing),
	(steady("forty-direct") | all_direct),
	(steady("greedy") | fairness),
	throughput,
	recording_targets,
	(.[] | select(.failed) | ["\(.load), \(setup)", "runs under \(.contender)", "", "**FAILED**"]);

"Linux \($kernel).", coverage, "",
(map(values) |
table(["Load", "Target for steady", "Measured", "Verdict"]; targets),
table(["Load", "Contender", "Admitted", "Stalled", "First bytes, ms: median / most",
       "Longest read, ms", "Probe, ms: median / most", "Others, MB/s", "Others' disk time"];
      .[] | select(.offered > 0 and (.recorders | not))
      | [.load, .contender, "\(.admitted) of \(.offered)", .stalled, (.first_byte_ms | times),
	 (.longest_read_ms | round), (.probe_ms | times), (.others_mb_s | tenths),
	 "\(.others_time_percent | round)%"]),
table(["Load without streams", "Contender", "MB/s"];
      .[] | select(without_streams) | [.load, .contender, disk_mb_s]),
table(["Load", "Contender", "Recorders admitted", "Stalled", "Players stalled", "Longest write, ms",
       "Longest sync, ms", "Furthest behind, ms", "Loss window, ms", "Mean extent, MiB",
       "Probe's median, ms", "Others, MB/s"];
      .[] | select(.recorders) | .recorders as $r
      | [name, .contender, "\($r.admitted) of \($r.offered)", $r.stalled,
	 (if .offered > 0 then "\(.stalled) of \(.admitted)" else "" end),
	 ($r.longest_write_ms | round), ($r.longest_sync_ms | if . > 0 then round else "" end),
	 ($r.furthest_behind_ms | round), ($r.loss_window_ms | if . then round else "" end),
	 (.recordings.mean_extent_bytes | mib), (.probe_ms | if . then .median | round else "" end),
	 (.others_mb_s | tenths)]),
table(["Power cut", "Contender", "Synced bytes lost", "Most footage lost, ms", "Checks clean"];
      .[] | select(has("checks_clean"))
      | [setup, .contender, .recordings.lost_synced_bytes, (.recordings.longest_loss_ms | round),
	 if .checks_clean then "yes" else "no" end]))
