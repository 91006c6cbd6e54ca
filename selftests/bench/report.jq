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

# [load, target, measured, verdict] of the trial in hand.
def target($text; $measured; $met): [.load, $text, $measured, if $met then "met" else "**MISSED**" end];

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
	| .[] | select(.offered == 0 and .contender == "steady")
	| .load as $load | disk_mb_s as $own
	| ($trials | trial($load; "mq-deadline") | disk_mb_s) as $peer
	| target("at least 95% of mq-deadline's throughput";
		 "\(100 * $own / $peer | tenths)%"; $own >= 0.95 * $peer);

def targets:
	(steady("overload") | capacity, no_stall, start_up, share, memory),
	(steady("overload-ext4", "overload-5400", "slowest-zone", "fragmented") | no_stall),
	(steady("forty") | browsing),
	(steady("greedy") | fairness),
	throughput,
	(.[] | select(.failed) | [.load, "runs under \(.contender)", "", "**FAILED**"]);

"Linux \($kernel).", "",
table(["Load", "Target for steady", "Measured", "Verdict"]; targets),
table(["Load", "Contender", "Admitted", "Stalled", "First bytes, ms: median / most",
       "Longest read, ms", "Probe, ms: median / most", "Others, MB/s", "Others' disk time"];
      .[] | select(.offered > 0)
      | [.load, .contender, "\(.admitted) of \(.offered)", .stalled, (.first_byte_ms | times),
	 (.longest_read_ms | round), (.probe_ms | times), (.others_mb_s | tenths),
	 "\(.others_time_percent | round)%"]),
table(["Load without streams", "Contender", "MB/s"];
      .[] | select(.offered == 0) | [.load, .contender, disk_mb_s])
