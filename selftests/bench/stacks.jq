# SPDX-License-Identifier: GPL-2.0
# Turns the jobs of selftests/bench/stacks into a Markdown table.
def row: "| " + (map(. // "" | tostring) | join(" | ")) + " |";
def streams: .recorders // .;

def verdict:
	if .failed then "**FAILED**"
	elif .contender != "steady" then null
	elif (.load | startswith("capacity")) as $overloads
	     | streams | .stalled == 0 and .admitted > 0 and ($overloads or .admitted == .offered) then "met"
	else "**MISSED**" end;

["Case", "Stack", "Contender", "Admitted", "Stalled", "Longest call, ms", "Others, MB/s", "Verdict"]
	as $heads
| ($heads | row), ($heads | map("---") | row),
  (.[].trials[]
   | (.load | split(".")) + [.contender] +
     (if .failed then [null, null, null, null]
      else [(streams | "\(.admitted) of \(.offered)", .stalled,
		       ([.longest_read_ms, .longest_write_ms, .longest_sync_ms] | max | round)),
	    (.others_mb_s | round)] end) + [verdict]
   | row)
