# SPDX-License-Identifier: GPL-2.0
# The tables of `make bench-habits`, and the targets that were missed.

def row: "| " + (map(. // "" | tostring) | join(" | ")) + " |";
def table($headings): select(length > 0) | ($headings | row), ($headings | map("---") | row), (.[] | row), "";
def tenths: . * 10 | round / 10;
def seconds: if . then . / 10 | round / 100 else . end;
def is($pattern): .case | test("^(\($pattern))$");
def own(figure): if .scheduler == "steady" then figure else null end;

def missed_targets:
  (select(.stalled > 0) | "\(.stalled) of \(.count) viewers stall"),
  (select(.failed > 0) | "\(.failed) viewers fail"),
  (select(.unexplained > 0) | "the log does not explain the stalls of \(.unexplained) viewers"),
  (select(.case != "H5" and .one_stream < .count)
   | "only \(.one_stream) of \(.count) viewers have one stream throughout"),
  (select(is("H[1-46]"))
   | (if is("H1") then 300 else 1000 end) as $most
   | select(.first_bytes_ms > $most)
   | "first bytes take \(.first_bytes_ms) ms, which is over \($most) ms"),
  (select(is("H[89].*") and .refused > 0) | "the viewer is refused"),
  (select(is("H9.*") and .misses > 0) | "there are \(.misses) misses on a quiet disk");

def missed_by_crowd($local):
  (select($local == null) | "nothing is compared, for local-crowd has not run"),
  (select(.failed > 0) | "\(.failed) viewers fail"),
  (select($local and .carried < 0.9 * $local) | "\(.carried) are carried, which is under 90% of \($local)"),
  (select(.stalled_with_stream > 0) | "\(.stalled_with_stream) viewers stall who were never refused"),
  (select(.silently_refused > 0) | "\(.silently_refused) viewers have no stream, and are not logged as refused"),
  (select(.unexplained > 0) | "the log does not explain the stalls of \(.unexplained) viewers");

def slower($what): (.auto[$what] / .none[$what] - 1) * 100 | tenths;

[inputs | . + (input_filename | capture("(?<case>[^/.]+)(\\.(?<file_system>[^/.]+)\\.(?<scheduler>[^/.]+))?\\.json$"))]
| map(select(is("scan"))) as $scans
| map(select(is(".*-crowd.*"))) as $crowds
| (. - $scans - $crowds) as $trials
| ($crowds | map(select(is("local-crowd") and .scheduler == "steady"))[0].carried) as $local
| ($trials
   | map([.case, .file_system, .scheduler, "\(.stalled) of \(.count)", (.behind_ms | seconds),
	  (.first_bytes_ms | seconds), own(.one_stream), (.until_stream_ms | seconds),
	  own(.streams_begun), own(.refusals), .misses, (.others_mb_s | tenths)])
   | table(["Case", "File system", "Scheduler", "Stalled", "Furthest behind, s", "First bytes, s",
	    "One stream throughout", "Until it began, s", "Streams", "Refusals", "Misses", "Others, MB/s"])),
  ($crowds
   | map([.case, .scheduler, "\(.count - .stalled) of \(.count)", own(.carried), own(.stalled_with_stream),
	  own(.refusals_logged), .misses, (.others_mb_s | tenths), (.cpu_idle_percent | round)])
   | table(["Case", "Scheduler", "Did not stall", "Carried on one stream", "Stalled, never refused",
	    "Logged as refused", "Misses", "Others, MB/s", "CPU idle, %"])),
  ($scans
   | map([.films, .none.cold_ms, .auto.cold_ms, slower("cold_ms"), .none.warm_ms, .auto.warm_ms,
	  slower("warm_ms"), .auto.cold_streams + .auto.warm_streams])
   | table(["Films", "Scan with no rule, ms", "With auto, ms", "Slower, %", "Cached with no rule, ms",
	    "With auto, ms", "Slower, %", "Streams taken"])),
  ($trials[] | select(.scheduler == "steady") | "Missed: in \(.case) on \(.file_system), \(missed_targets)."),
  ($crowds[] | select(.scheduler == "steady") | "Missed: in \(.case), \(missed_by_crowd($local))."),
  ($scans[]
   | (select(slower("cold_ms") > 5) | "Missed: a rule with auto slows the scan by over 5%."),
     (select(.auto.cold_streams + .auto.warm_streams > 0) | "Missed: the scan takes streams."))
