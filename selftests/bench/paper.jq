# SPDX-License-Identifier: GPL-2.0
# The report of selftests/bench/paper, from the array of its replays.

def mean: add / length;
def tenths: (. * 10 | round) as $n | "\($n / 10 | floor).\($n % 10)";
def gain: (100 * (.adaptive / .fixed - 1) | round) as $n | "\(if $n < 0 then "" else "+" end)\($n)%";
def row: "| " + join(" | ") + " |";
def target($text; $measured; $met): [$text, $measured, if $met then "met" else "**MISSED**" end] | row;

def capacity: .result.streams_at_first_refusal;
def adaptive: map(select(.result.disk.adaptive));
def fixed: map(select(.result.disk.adaptive | not));
def limits: map(.result.limit | sub("_"; " ")) | unique | join(" or ");

(map(.run) | unique | length) as $runs
| (adaptive | group_by(.run) | map(map(capacity) | max - min) | max) as $spread
| (group_by(.start_ms) | map({
	seconds: (.[0].start_ms / 1000),
	fixed: (fixed | map(capacity) | mean),
	limits: (fixed | limits),
	adaptive: (adaptive | map(capacity) | mean),
  })) as $rows
| ($rows | map(.adaptive)) as $means
| ($rows | max_by(.fixed)) as $best

| "`steadyctl plan` on the paper's disk of 50 MB/s and 10 ms, with 128 MB of buffer. Streams of",
  "128 to 1024 kB/s arrive 2 to 7 s apart and stay. A figure is the streams admitted before the",
  "first refusal, as the mean of \($runs) lists of arrivals. It is the model alone, with no IO.",
  "",
  (["Starting cycle", "Fixed", "Limited by", "Adaptive", "Gain"] | row),
  "|---|--:|---|--:|--:|",
  ($rows[] | ["\(.seconds) s", (.fixed | tenths), .limits, (.adaptive | tenths), gain] | row),
  "",
  (["Target", "Measured", "Verdict"] | row),
  "|---|---|---|",
  ($rows[] | select(.seconds == 0.5)
   | target("+55% over a fixed 0.5 s"; gain; .adaptive >= 1.55 * .fixed)),
  ($rows[] | select(.seconds == 5)
   | target("+100% over a fixed 5 s"; gain; .adaptive >= 2 * .fixed)),
  target("The same capacity from any starting cycle: means within one stream";
	 "\($means | min | tenths) to \($means | max | tenths); one list differs by at most \($spread)";
	 ($means | max - min) <= 1),
  target("No fewer than the best fixed cycle";
	 "\($means | min | tenths) against \($best.fixed | tenths) at \($best.seconds) s";
	 ($means | min) >= $best.fixed),
  "",
  "The counts differ from the paper's because both columns have steady's costs. A buffer holds a",
  "period and a cycle, where the paper counts the period alone, so memory limits a long fixed",
  "cycle twice as soon. A tenth of each cycle is kept for other IO, and 3% for error in the",
  "profile. The paper's \"kbps\" is read as kB/s, since its figures fit no other way."
