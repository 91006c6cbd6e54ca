steadyctl-cat(1) "steady" "steady manual"
; SPDX-License-Identifier: GPL-2.0

# NAME

steadyctl-cat - play a file at a guaranteed rate

# SYNOPSIS

*steadyctl cat --rate* _RATE_ [*--mean* _RATE_ [*--statistical*]] _FILE_++
*steadyctl cat --schedule* _FILE_ [*--slot* _DURATION_] _FILE_

# DESCRIPTION

Reserves a stream and writes the file to standard output as fast as that is
read, so the decoder sets the pace. What it takes beyond the reservation is best
effort. A refusal gives the cause, and the rate that would fit.

Misses are reported as they happen, at most once a second, and so is a
revocation. The file is still written to its end. A schedule is admitted again
when the decoder pauses or runs ahead of it, and the result is reported.

A decoder that quits early is not an error. A signal ends the command and its
reservation at once.

# OPTIONS

*-r*, *--rate* _RATE_
	The rate, or its peak if it varies.

*-m*, *--mean* _RATE_
	The mean of a rate that varies.

*--statistical*
	Guarantee only the mean. The rest comes out of slack.

*-s*, *--schedule* _FILE_
	In place of a rate: the bytes that are read in each slot of time, as in
	*steady-schedule*(5).

*--slot* _DURATION_
	The length of a slot, if the schedule does not say.

*--priority* _NUMBER_
	From -100 to 100, and 0 by default. When streams must be shed, the lowest go
	first. A shed stream is reserved again once it fits. A priority above 0 needs
	*CAP_SYS_NICE*.

# EXIT STATUS

3 if the disk has no room, and 8 if some data was late or had no reservation.
*steadyctl*(1) has the rest.

# EXAMPLES

```
steadyctl cat --rate 8Mbit/s film.mkv | mpv -
```

# SEE ALSO

*steadyctl*(1), *steadyctl-record*(1), *steadyctl-run*(1)
