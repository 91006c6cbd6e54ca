# SPDX-License-Identifier: GPL-2.0
# The tables of `make bench-programs`, and the targets that were missed.

def row: "| " + (map(. // "" | tostring) | join(" | ")) + " |";
def table($headings): select(length > 0) | ($headings | row), ($headings | map("---") | row), (.[] | row), "";
def tenths: . * 10 | round / 10;
def slower($than): (. / $than - 1) * 100 | tenths;

[inputs | . + (input_filename | capture("(?<case>[^/.]+)(\\.(?<scheduler>[^/.]+))?\\.json$"))]
| map(select(.scheduler)) as $trials
| map(select(.rule)) as $costs
| ($costs | map(select(.rule == "none"))[0]) as $bare
| ($trials
   | map([.case, .scheduler, "\(.stalled) of \(.count)", .behind_ms, .start_ms, .streams, .misses,
	  (.others_mb_s | tenths)])
   | table(["Case", "Scheduler", "Stalled", "Furthest behind, ms", "Longest start, ms", "Streams",
	    "Misses", "Others, MB/s"])),
  ($costs
   | map([.rule, .cold_ms, (.cold_ms | slower($bare.cold_ms)), .warm_ms,
	  (.warm_ms | slower($bare.warm_ms)), .cold_streams + .warm_streams, .rss_kb, .pss_kb,
	  .idle_cpu_us])
   | table(["Rule", "Scan, ms", "Slower, %", "Cached scan, ms", "Slower, %", "Streams taken",
	    "Idle RSS, kB", "PSS, kB", "CPU in an idle minute, us"])),
  ($trials[] | select(.scheduler == "steady" and .stalled > 0) | "Missed: \(.case) stalls."),
  ($costs[]
   | (select((.cold_ms | slower($bare.cold_ms)) > 5) | "Missed: \(.rule) slows the scan by over 5%."),
     (select(.cold_streams + .warm_streams > 0) | "Missed: the scan takes streams under \(.rule)."),
     (select(.rss_kb > 9765) | "Missed: the daemon has over 10 MB under \(.rule)."))
