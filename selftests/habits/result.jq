# SPDX-License-Identifier: GPL-2.0
# Makes a trial's result from lines of "/tmp/viewers/NUMBER:JSON" and what the witness saw.

# The witness looks 20 times a second.
def WITNESS_MS: 100;
def TROUBLE: "missed|refused|revoked|no stream|no room|cannot|read waited|[1-9][0-9]* miss|iB beyond its rate";

def lines: split("\n")[] | select(. != "");
def count(condition): map(select(condition)) | length;

# The viewer that each inode is for.
([$inodes | lines | capture("^(?<key>\\d+) \($media)/(?<value>\\d+)[./]") | .value |= tonumber]
 | from_entries) as $owners
| ($events | map(.viewer = $owners["\(.inode)"])) as $events
| ([lines | capture("/(?<key>\\d+):(?<value>.*)") | .value |= fromjson] | from_entries) as $played
| [$log | lines | select(test(TROUBLE))] as $troubles
| [range($count) as $number
   | ($events | map(select(.viewer == $number))) as $own
   | ($own | map(select(.stream))) as $streams
   | ($troubles | map(select(contains("\($media)/\($number)" + (".", "/"))))) as $lines
   | {viewer: $number} + ($played["\($number)"] // {failed: true, stalled: true})
   | .streams = ($streams | length)
   | .refusals = ($own | count(.refusal))
   | .misses = ($streams | map(.misses) | add // 0)
   | .jumps = ($streams | map(.jumps) | add // 0)
   | .rate = $streams[-1].rate
   | .until_stream_ms = (if .streams > 0 and .asked_ms then $streams[0].began_ms - .asked_ms else null end)
   | .one_stream = (.streams == 1 and (.failed | not) and $streams[0].ended_ms + WITNESS_MS >= .ended_ms)
   | .logged = ($lines != [])
   # An open that is failed leaves no refusal in the module.
   | .refusal_logged = any($lines[]; test("refused"))]
| {$count,
   stalled: count(.stalled),
   failed: count(.failed),
   unexplained: count(.stalled and (.logged | not)),
   behind_ms: map(.behind_ms) | max,
   first_bytes_ms: map(.first_bytes_ms) | max,
   one_stream: count(.one_stream),
   carried: count(.one_stream and (.stalled | not)),
   stalled_with_stream: count(.stalled and .streams > 0 and .refusals == 0),
   silently_refused: count(.streams == 0 and (.refusal_logged | not)),
   until_stream_ms: map(.until_stream_ms) | max,
   streams_begun: ($events | count(.stream)),
   others_streams: ($events | count(.stream and .viewer == null)),
   refusals: ($events | count(.refusal)),
   refused: count(.refusals > 0 or .refusal_logged),
   refusals_logged: count(.refusal_logged),
   $misses,
   cpu_idle_percent: $others[0].cpu_idle_percent,
   others_mb_s: $others[0].others_mb_s,
   viewers: .}
