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
  (select(is("H[1-46]"))
   | (select(.one_stream < .count) | "only \(.one_stream) of \(.count) viewers have one stream throughout"),
     ((if is("H1") then 300 else 1000 end) as $most
      | select(.first_bytes_ms > $most)
      | "first bytes take \(.first_bytes_ms) ms, which is over \($most) ms")),
  (select(is("H[89].*") and .refused > 0) | "the viewer is refused"),
  (select(is("H9.*") and .misses > 0) | "there are \(.misses) misses on a quiet disk");

[inputs | . + (input_filename | capture("(?<case>[^/.]+)\\.(?<file_system>[^/.]+)\\.(?<scheduler>[^/.]+)\\.json$"))]
| (map([.case, .file_system, .scheduler, "\(.stalled) of \(.count)", (.behind_ms | seconds),
	(.first_bytes_ms | seconds), own(.one_stream), (.until_stream_ms | seconds),
	own(.streams_begun), own(.refusals), .misses, (.others_mb_s | tenths)])
   | table(["Case", "File system", "Scheduler", "Stalled", "Furthest behind, s", "First bytes, s",
	    "One stream throughout", "Until it began, s", "Streams", "Refusals", "Misses", "Others, MB/s"])),
  (.[] | select(.scheduler == "steady") | "Missed: in \(.case) on \(.file_system), \(missed_targets).")
