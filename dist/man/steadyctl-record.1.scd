steadyctl-record(1) "steady" "steady manual"
; SPDX-License-Identifier: GPL-2.0

# NAME

steadyctl-record - record standard input at a guaranteed rate

# SYNOPSIS

*steadyctl record --rate* _RATE_ [_OPTION_]... _PATTERN_

# DESCRIPTION

Reserves the rate and writes standard input to new files, which add up to
exactly the input. No file is ever overwritten. A refusal takes no input and
leaves no file.

The end of the input, a signal, a full disk or an IO error ends it. It then
syncs, and says how many bytes are safe and where. Bytes leave a pipe only once
a file has them, so a second command can take over without a gap.

_PATTERN_ may have the fields of *strftime*(3), for a file's start in local
time, and *%N* for a counter of six digits; *%3N* has three. Directories from
the first field on are made as needed.

# OPTIONS

*-r*, *--rate* _RATE_
	The encoder's peak rate. What goes beyond it is best effort.

*-s*, *--segment* _DURATION_
	Start a new file so often; at least *1s*. MPEG-TS is cut at the next key
	frame, so that each file plays alone. A cut waits for one for at most 60 s or
	256 MiB. Other formats play only once their files are joined.

*-l*, *--max-loss* _DURATION_
	The most that a power cut may lose, if less than the disk's own bound. A
	refusal names the tightest bound that would fit.

*--priority* _NUMBER_
	From -100 to 100; 0 by default. A disk that has become too slow sheds the
	lowest first, and the stream is reserved again once it fits. Above 0 it needs
	*CAP_SYS_NICE*.

# EXIT STATUS

3 if the disk has no room, 8 after a miss or a revocation, 9 if space ran out,
and 10 if data is lost or may be. After a signal, it dies of that signal.
*steadyctl*(1) has the rest.

# EXAMPLES

```
ffmpeg -i rtsp://camera/stream -c copy -f mpegts - |
    steadyctl record -r 8Mbit/s -s 10min cam/%F/%H-%M-%S.ts
```

# SEE ALSO

*steadyctl*(1), *steadyctl-cat*(1)
