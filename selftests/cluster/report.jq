# SPDX-License-Identifier: GPL-2.0
# From {NAME: [RESULT...]} to the tables of selftests/cluster/bench.
include "markdown";

def tenths: . * 10 | round / 10;
def mb: . / 1e6 | if . < 10 then tenths else round end;
def two_places: . * 100 | floor | "\(. / 100 | floor).\(. % 100 + 100 | tostring | .[1:])";
def verdict: if . then "met" else "**MISSED**" end;
def named($prefix): to_entries[] | select(.key | startswith($prefix));

(.["nodes-1"][0]) as $one
| (.["nodes-3"][0]) as $three
| (if $one and $three then $three.admitted / $one.admitted else null end) as $ratio
| ([named("nodes") | .key as $name | .value[]
    | [$name, "\(.admitted) of \(.offered)", .stalled, .misses, (.first_byte_ms | join(" / ")),
       (.booked_percent | join(", ")), (.reserved_percent | join(", ")),
       (.read_bytes | mb), (.bytes | mb), (.others_mb_s | tenths)]]
   | table(["Case", "Admitted", "Stalled", "Misses", "First byte, ms: median / most", "Booked, %",
	    "Reserved, %", "Read, MB", "Played, MB", "Other work, MB/s"])),

  ([.decision[]? | [if .range then "and a range of frame rates" elif .spare then "with a spare" else "one copy" end,
		    "\(.refused) of \(.decisions)", (.decision_us | join(" / ")),
		    (.etcd_us | map(. / 1000 | tenths) | join(" / ")), (.claim_bytes / 1000 | round)]]
   | table(["3,334 rounds", "Refused", "Decision, µs: median / 99% / most", "etcd, ms: the same", "Claim, kB"])),

  ([named("simulation") | .value[]] | sort_by(.nodes)
   | (map([.nodes, .width, .offered_percent, .wait_s, .streams, (.use_percent | tenths),
	   (.refused_percent | tenths), (.delay_s | join(" / ")), (.decision_us | round)])
      | table(["Nodes", "Width", "Offered, %", "Wait, s", "Streams", "Use of the disks, %", "Refused, %",
	       "Delay, s: median / 95% / most", "Decision, µs"])),
     (map(select(.width == 16 and .wait_s == 40)
	  | [.nodes, (.transactions_per_s | round), .renewals_per_s, (.events_per_s | round),
	     (.sent_bytes_per_s | mb), (.stored_bytes | mb), (.node_processor_percent | tenths),
	     (.node_memory_bytes | mb)])
      | table(["Nodes", "Transactions/s", "Renewals/s", "Events/s", "etcd sends, MB/s", "etcd holds, MB",
	       "A node's processor, %", "A node's copy, MB"]))),

  (.decision // empty | map(.decision_us[1]) | max
   | "99% of decisions within 1 ms: \(.) µs, \(. < 1000 | verdict)"),
  ($ratio // empty
   | "At least 2.7 times, with no stall: \(. >= 2.7 and $one.stalled + $three.stalled == 0 | verdict)",
     "3 nodes: \(two_places)x one node")
