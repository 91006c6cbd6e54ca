# SPDX-License-Identifier: GPL-2.0
# The search for a capacity. Its whole state is the array of its trials so far, so it can resume.

def clean:
	(.stopped_at_s or .failed | not) and
	.stalled + .refused + (.recorders | .stalled + .refused) == 0;

# A contender can stall at one count and pass at a higher one, which then counts.
def most_clean: map(select(clean) | .count) | max // 0;
def least_beyond: most_clean as $clean | map(select(.count > $clean and (.failed | not)).count) | min;

def tolerance: [. * 0.04 | floor, 1] | max;

def settled: least_beyond != null and least_beyond - most_clean <= (most_clean | tolerance);

# Steps away from the hint double until the capacity lies between two trials. Nothing once settled.
def next_count($hint):
	most_clean as $low | least_beyond as $high | pow(2; length - 1) as $stride
	| if length == 0 then $hint
	  elif settled or any(.failed) then empty
	  elif $high == null then $low + ($low | tolerance) * $stride
	  elif $low == 0 then [$high - ($high * 0.96 | tolerance) * $stride, ($high / 2 | floor)] | max
	  else ($low + $high) / 2 | floor
	  end;
