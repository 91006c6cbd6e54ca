# SPDX-License-Identifier: GPL-2.0
# Turns the array of jobs into Markdown. $plots lists the plots.
include "jobs";
include "search";
include "targets";

def row: "| " + (map(. // "" | tostring) | join(" | ")) + " |";
def table($heads; rows):
	[rows] | select(length > 0) | ($heads | row), ($heads | map("---") | row), (.[] | row), "";
def section($title; body): [body] | select(length > 0) | "## \($title)", "", .[];
def plot($name; $text): select($plots | index([$name])) | "![\($text)](plots/\($name).svg)", "";
def verdicts(rows): table(["Load", "Target for steady", "Measured", "Verdict"]; rows);

def whole: if . then round else null end;
def spread: if . then "\(.median | round) / \(.max | round)" else null end;
def among(loads): .load | IN(loads);
def ran: .[] | select(.search | not) | . as {$name} | result | values | .name = $name;
def with_stalls($count): "\($count)" + if .stalled > 0 then ", \(.stalled) stalled" else "" end;

def coverage:
	def count(jobs; $text): [jobs] | select(length > 0) | "\($text): \(length).";
	([.[].trials[].linux | values] | unique | select(length > 0) | "Linux \(join(" and "))."),
	"Complete: \(map(select(finished)) | length) of \(length) runs of a load under a contender.",
	count(.[] | select(ours and (.trials | any(.old))); "Results of steady from older sources");

def capacity_cell:
	if .trials == [] then "not run"
	elif .search and (finished | not) then
		.trials | "\(most_clean) \(least_beyond | if . then "to \(. - 1)" else "or more" end), unfinished"
	elif .search or (result | . == null or varied.refused > 0) then capacity
	else "\(capacity), all offered" end;

def capacity_table:
	table(["Load", "Contender", "Streams", "First bytes, ms: median / most",
	       "Probe, ms: median / most", "Others, MB/s", "Buffers, MB"];
	      CAPACITIES as $load | .[] | select(.load == $load and .contender != "steady:unchecked")
	      | select(.trials != [])
	      | [.load, .contender, capacity_cell] +
		(result | [(.first_byte_ms | spread), (.probe_ms | spread),
			   (.others_mb_s | if . then tenths else . end),
			   (.peak_buffer_bytes | if . > 0 then mb else null end)]));

def unchecked_table:
	table(["Admission off", "Offered", "Let in", "Stalled", "Misses", "Others, MB/s"];
	      .[] | select(.contender == "steady:unchecked") | .trials | sort_by(.count)[]
	      | select(.admitted)
	      | [.load, .offered, .admitted, .stalled, .scheduler.misses, (.others_mb_s | tenths)]);

def films_table:
	table(["Films, reserved by", "Admitted before a refusal", "In all", "Their mean rate, MB/s",
	       "Stalled", "Misses", "Buffers, MB"];
	      ran | select(.load == "films")
	      | [(.contender | ltrimstr("steady:")), .admitted_before_refusal, .admitted,
		 (.admitted_rate | mb), .stalled, .scheduler.misses, (.peak_buffer_bytes | mb)]);

def xtream_table:
	def cell($load; $contender):
		[job($load; $contender) | result
		 | if . == null then "not run"
		   else with_stalls(.admitted_before_refusal) end][0];
	table(["Load", "Paper: most that ran", "Policy 1", "Policy 2", "Policy 3", "steady, 1 s cycle",
	       "The same, statistical", "steady, defaults"];
	      XTREAM as $row | select(any(.load == $row.load))
	      | [$row[], cell($row.load; "steady:1s", "steady:statistical", "steady")]);

def shifting_table:
	[ran | select(.load == "shifting")] | select(length > 0)
	| table(["Contender", (.[0].stages[] | "Players of \(.rate | mb) MB/s"), "Misses"];
		.[] | [.contender, (.stages[] | with_stalls(.admitted)), .scheduler.misses]);

def cost_tables:
	table(["Beside schedules", "Admissions", "ms: median / most", "Refusals", "ms: median / most"];
	      def fine: if . then "\(.median) / \(.max)" else null end;
	      ran | select(.knocks)
	      | [.admitted, (.knocks | .admitted, (.admission_ms | fine), .refused, (.refusal_ms | fine))]),
	table(["On null_blk", "Streams", "CPU time of a best-effort request, ns", "Of a stream's, ns"];
	      ran | select(.request_ns) | [.contender, .streams, .request_ns, .stream_request_ns]);

def players_table(loads):
	table(["Load", "Contender", "Admitted", "Stalled", "First bytes, ms: median / most",
	       "Longest read, ms", "Probe, ms: median / most", "Others, MB/s", "Others' disk time"];
	      ran | select(loads)
	      | [.load, .contender, "\(.admitted) of \(.offered)", .stalled, (.first_byte_ms | spread),
		 (.longest_read_ms | round), (.probe_ms | spread), (.others_mb_s | tenths),
		 (.others_time_percent | if . then "\(round)%" else null end)]);

def plain_playing:
	.offered > 0 and (.recorders | not) and
	(among(CAPACITIES, XTREAM.load, "sustained", "copies", "solid-state", "films", "shifting",
	       "admission") | not);

def recording_tables:
	table(["Load", "Contender", "Recorders admitted", "Stalled", "Players stalled",
	       "Longest write, ms", "Longest sync, ms", "Furthest behind, ms", "Loss window, ms",
	       "Mean extent, MiB", "Probe's median, ms", "Others, MB/s"];
	      ran | select(.recorders) | .recorders as $r
	      | ["\(.load), \(setup)", .contender, "\($r.admitted) of \($r.offered)", $r.stalled,
		 (if .offered > 0 then "\(.stalled) of \(.admitted)" else null end),
		 ($r.longest_write_ms | round), ($r.longest_sync_ms | if . > 0 then round else null end),
		 ($r.furthest_behind_ms | round), ($r.loss_window_ms | whole),
		 (.recordings.mean_extent_bytes | mib), (.probe_ms.median | whole),
		 (.others_mb_s | tenths)]),
	table(["Power cut", "Contender", "Synced bytes lost", "Most footage lost, ms", "Checks clean"];
	      ran | select(has("checks_clean"))
	      | [setup, .contender, .recordings.lost_synced_bytes, (.recordings.longest_loss_ms | round),
		 if .checks_clean then "yes" else "no" end]);

def absent_table:
	table(["Load", "Contenders"];
	      map(select(.trials == [])) | group_by(.load)[]
	      | [.[0].load, (map(if .name | contains("cache") then "\(.contender) (\(setup))"
				   else .contender end) | join(", "))]);

named | . as $jobs
| "# Performance", "",
  "Every figure is from a single run on an emulated disk, and none is from a physical one.",
  "`make bench` wrote this page; [Benchmark](\($method)) has the loads, the contenders and the method.",
  "MB is 10^6 bytes.", "", coverage, "",
  section("Failures"; verdicts(failures)),
  section("Capacity";
	  plot("capacity"; "Streams that each contender carries"), verdicts(capacity_targets($jobs)),
	  capacity_table, players_table(among("sustained", "copies", "solid-state") and (.recorders | not)),
	  plot("misses"; "Misses against offered load"), unchecked_table),
  section("Variable rates"; verdicts(films($jobs)), films_table),
  section("XTREAM's Table 1";
	  plot("xtream"; "Streams admitted, beside the paper's"), verdicts(xtream), xtream_table),
  section("Combination";
	  plot("shifting"; "Streams at each stage, by cycle"), verdicts(combination_targets($jobs)),
	  shifting_table, (steady("simulation") | result.markdown | values)),
  section("Cost"; verdicts(cost($jobs)), cost_tables),
  section("Playing"; verdicts(playing_targets($jobs)), players_table(plain_playing)),
  section("Recording"; verdicts(recording_targets), recording_tables),
  section("Not run"; absent_table)
