# SPDX-License-Identifier: GPL-2.0
# Turns the jobs of selftests/bench/full into a Markdown table, with a row for the runs of each load.
def row: "| " + (map(. // "" | tostring) | join(" | ")) + " |";
def span(f): map(f // empty) | if length == 0 then null elif min == max then min else "\(min) to \(max)" end;
def tenths: . * 10 | round / 10;
def name: .load | split(".")[0];
def trouble_s: [.kept.last_stall_s, .kept.last_miss_s] | max;

def is_met:
	if name | startswith("instant") then .kept.players > 0 and trouble_s <= 10
	else .stalled + (.recorders.stalled // 0) + .scheduler.misses + .scheduler.sheds == 0 and
	     trouble_s == 0 and .best_effort_time_percent >= .scheduler.best_effort_percent end;

["Load", "File system", "Write cache", "Runs", "Admitted", "Shed", "Stalled, of those kept",
 "Last miss or stall of a kept player, s", "Misses", "Others' disk time, %", "Others, MB/s",
 "Longest probe, s", "CPU idle, %", "Verdict"] as $heads
| ($heads | row), ($heads | map("---") | row),
  ([.[].trials[]] | group_by([name, .fs, .cache])[]
   | (.[0] | [name, .fs, ["off", "on"][.cache]]) + [length] +
     if any(.failed) then [range(9) | null] + ["**FAILED**"]
     else [span(.admitted + (.recorders.admitted // 0)), span(.scheduler.sheds),
	   span(.kept.stalled + (.recorders.stalled // 0)), span(trouble_s | select(. > 0) | tenths),
	   span(.scheduler.misses), span(.best_effort_time_percent | tenths),
	   span(.others_mb_s | tenths), span(.probe_ms.max / 1000 | tenths),
	   span(.cpu_idle_percent | round), if all(is_met) then "met" else "**MISSED**" end] end
   | row)
