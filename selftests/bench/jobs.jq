# SPDX-License-Identifier: GPL-2.0
# What the report and the plots ask of the array of jobs. A job is a load under a contender on one
# file system, and has the trials that have been run: at most one, unless it is a search.
include "search";

def tenths: . * 10 | round / 10;
def hundredths: . * 100 | round / 100;
def mib: . / 1048576 | tenths;
def mb: . / 1e6 | tenths;

def ours: .contender | startswith("steady");
def setup: "\(.fs), cache \(if .cache == 1 then "on" else "off" end)";
def job($load; $contender): .[] | select(.load == $load and .contender == $contender);
def steady($load): job($load; "steady");
def peers($load): .[] | select(.load == $load and (ours | not));

def finished: if .search then .trials | settled else .trials != [] end;

# The trial that stands for a job: of a search, the highest with no stall. Otherwise null.
def result:
	if .search then .trials | map(select(clean)) | max_by(.count)
	else .trials[0] | select(.failed | not) // null end;

def stalls: .stalled + .recorders.stalled;
def varied: .recorders // .;

# The streams that a job carries, or null if that is not known. A stall under admission leaves none.
def capacity:
	if .search then .trials | if any(clean) or settled then most_clean else null end
	else result | if . == null then null elif stalls > 0 then 0
		      else varied.admitted_before_refusal end
	end;

# With admission off, memory still refuses streams. Those that it let in may all have run.
def most_unchecked: [.trials[] | select(.admitted and stalls == 0) | .admitted] | max;

def best_peer($load; figure):
	[peers($load) | {contender, figure: figure} | select(.figure)] | max_by(.figure);

def CAPACITIES: "busy", "mixed", "recorders", "quiet", "syncing";

# Table 1 of the XTREAM paper: the most that ran there, and what its three policies admitted.
def XTREAM:
	["c250", 44, 39, 43], ["c1000", 20, 14, 15], ["c2000", 12, 9, 10],
	["v250", 44, 30, 34, 43], ["v1000", 23, 11, 12, 15], ["v2000", 11, 7, 8, 10],
	["h250", 44, 39, 43], ["h1000", 16, 14, 15], ["h2000", 10, 9, 10]
	| {load: "xtream-\(.[0])", most: .[1], first: .[2], second: .[3], third: .[4]};

# The streams at each stage. A stall spoils that stage.
def by_stage: result | if . then .stages | map(if .stalled > 0 then 0 else .admitted end) else null end;
