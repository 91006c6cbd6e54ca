# SPDX-License-Identifier: GPL-2.0
# Turns the array of jobs into a script for gnuplot, which draws the plots that have any data.
include "jobs";

# Colours, which gnuplot takes as numbers.
def OURS: 29362; # 0072b2
def THEIRS: 10066329; # 999999
def ACCENT: 13983232; # d55e00

def quoted: "'" + gsub("'"; "''") + "'";
def data($name; rows): "$\($name) << END", (rows | map(. // "NaN" | @json) | join(" ")), "END";

# Panels are arrays of commands, and lie in rows of $columns.
def figure($name; $columns; $height; panels):
	[panels] | select(length > 0) | ([length, $columns] | min) as $columns
	| (length / $columns | ceil) as $rows
	| "set terminal svg size \(450 * $columns),\($height * $rows) font 'sans,12' noenhanced background 'white'",
	  "set output '\($name).svg'", "set multiplot layout \($rows),\($columns)",
	  (.[] | "set border 3", "set tics nomirror", "unset key", .[]),
	  "unset multiplot", "reset";

# Each bar is [label, value, colour].
def bars($title; bars):
	[bars | select(.[1])] | select(length > 0)
	| [data("bars"; .[]), "set title \($title | quoted)",
	   "set xrange [0:\(map(.[1]) | max * 1.15 + 1)]", "set yrange [\(length - 0.4):-0.6]",
	   "set style fill solid noborder", "set lmargin 22", "set border 2", "unset xtics",
	   "plot $bars using ($2/2):0:($2/2):(0.35):3:ytic(1) with boxxyerror lc rgb variable, "
	   + "'' using 2:0:2 with labels left offset 0.5,0"];

def capacity_panels:
	{busy: "Players of 1 MB/s, busy", mixed: "Players of mixed rates, busy",
	 recorders: "Recorders beside 8 players, busy", quiet: "Players of 1 MB/s, quiet",
	 syncing: "Recorders that sync, busy"} as $titles
	| CAPACITIES as $load
	| bars($titles[$load];
	       map(select(.load == $load and .contender != "steady:unchecked")
		   | [.contender + if finished then "" else ", at least" end, capacity,
		      if ours then OURS else THEIRS end])
	       | sort_by(.[1]) | reverse[]);

def misses_panel($load; $title):
	[steady($load) | capacity | values][0] as $admitted
	| [job($load; "steady:unchecked").trials[] | select(.admitted)] | sort_by(.count)
	| select(length > 0)
	| [data("misses"; .[] | [.offered, .scheduler.misses, .stalled]), "set title \($title | quoted)",
	   "set xlabel 'Players of 1 MB/s offered, with admission off'", "set key top left",
	   "set xrange [\([.[0].offered, $admitted | values] | min - 5):\([.[-1].offered, $admitted] | max + 5)]",
	   "set yrange [0:\(map(.scheduler.misses, .stalled) | max * 1.5 + 1)]",
	   data("limit"; [$admitted, (map(.scheduler.misses, .stalled) | max)]),
	   "plot $misses using 1:2 with linespoints pt 7 lc rgb \(OURS) title 'misses', "
	   + "'' using 1:3 with linespoints pt 5 lc rgb \(ACCENT) title 'players stalled'"
	   + if $admitted then ", $limit with impulses lc black title 'admitted with it on'"
	     else "" end];

def xtream_panels:
	XTREAM as $row | select([job($row.load; "steady", "steady:1s") | capacity] | any)
	| bars($row.load;
	       ["paper: most that ran", $row.most, THEIRS], ["paper: policy 2", $row.second, THEIRS],
	       (job($row.load; "steady:1s", "steady") | [.contender, capacity, OURS]));

def shifting_panels:
	map(select(.load == "shifting" and result)) | select(length > 0)
	| (.[0] | result.stages | to_entries[]) as {key: $stage, value: {$rate}}
	| bars("Players of \($rate | mb) MB/s";
	       .[] | [.contender, by_stage[$stage], if .contender == "steady" then OURS else THEIRS end]);

figure("capacity"; 2; 300; capacity_panels),
figure("misses"; 2; 320; misses_panel("busy"; "Default settings"), misses_panel("overload"; "A cycle of 1 s")),
figure("xtream"; 3; 170; xtream_panels),
figure("shifting"; 3; 220; shifting_panels)
