# SPDX-License-Identifier: GPL-2.0
# From {NAME: [RESULT...]} to the tables of selftests/serve/bench.
include "markdown";

def hundredths: . * 100 | round / 100;
def ms: . / 1e6 | round;

# Under steady, those admitted before the first refusal, unless any stalled. A peer's is searched for.
def best: map(select(.stalled == 0)) | max_by(.before_refusal);
def carried: if . then best.before_refusal // 0 else null end;
def shown: best // last;

def ratio($text; $least; $count; $base):
	[$text + ": at least \($least) times"] +
	if $count and $base > 0 then
		["\($count) against \($base): \($count / $base | hundredths)",
		 if $count / $base >= $least then "met" else "**MISSED**" end]
	else ["", "not run"] end;

. as $all
| (["http-io-cost", "http-deadline"] | map($all[.] | carried) | max) as $nginx
| ($all["http-steady"] | carried) as $full
| ($all["http-steady"] | if . then shown.first_byte_ms[1] else null end) as $first
| ([ratio("HTTP clients to local players"; 0.9; $all["http-steady"] | carried; $all["local-steady"] | carried),
    ratio("HTTP clients to nginx's on the best peer"; 1.5; $all["http-steady"] | carried; $nginx),
    ratio("Clients of 6 to 25 frames a second to those of all"; 1.3; $all["ranges-quarter"] | carried; $full),
    ratio("Clients of 12 to 25"; 1.3; $all["ranges-half"] | carried; $full),
    ratio("Streams of 540 kB/s to those on mq-deadline"; 1.44; $all["presto-steady"] | carried;
	  $all["presto-deadline"] | carried),
    ["First byte at capacity: within 150 ms"] +
	if $first then ["\($first) ms at most", if $first <= 150 then "met" else "**MISSED**" end]
	else ["", "not run"] end]
   | table(["Target", "Measured", "Verdict"])),

  ([to_entries[] | select(.key | startswith("drift") | not) | .key as $name | .value | shown
    | [$name, .before_refusal, "\(.admitted) of \(.offered)", .stalled, .misses,
       (.first_byte_ms | join(" / ")), (.first_frame_ms | join(" / ")),
       (.drift.units * 1000 / .played_ms * 10 | round / 10), .others_mb_s,
       (.peak_kb | if . then . * 1.024 / 1000 | round else null end)]]
   | table(["Case", "Before a refusal", "Admitted", "Stalled", "Misses", "First byte, ms: median / most",
	    "First frame, ms", "Frames a second", "Others, MB/s", "Server's memory, MB"])),

  (("quiet", "busy") as $load
   | [$all["drift-\($load)-steady"], $all["drift-\($load)-deadline"]] | select(all)
   | transpose
   | map([.[0].offered] + (map(.drift | "\(.late_units) of \(.units)",
		([.most_ns, .consecutive_ns, .aggregate_ns] | map(ms) | join(" / ")))))
   | table(["Streams, \($load)", "steady: late frames", "Drift, ms: most / consecutive / aggregate",
	    "mq-deadline: late frames", "Drift, ms"]))
