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

Misses and a revocation are reported as they happen, and the file is still
written to its end. A schedule is admitted again when the decoder pauses or runs
ahead of it. A decoder that quits early is no error.

# OPTIONS

*-r*, *--rate* _RATE_
	The rate, or its peak if it varies.

*-m*, *--mean* _RATE_
	The mean of a rate that varies.

*--statistical*
	Guarantee only the mean. The rest comes out of slack.

*-s*, *--schedule* _FILE_
	In place of a rate: the bytes that are read in each slot of time, as text or
	CSV. A row has the bytes, or the time and the bytes.

*--slot* _DURATION_
	The length of a slot, if the schedule does not say.

*--priority* _NUMBER_
	From -100 to 100; 0 by default. A disk that has become too slow sheds the
	lowest first, and the stream is reserved again once it fits. Above 0 it needs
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
