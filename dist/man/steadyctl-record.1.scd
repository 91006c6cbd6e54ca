steadyctl-record(1) "steady" "steady manual"
; SPDX-License-Identifier: GPL-2.0

# NAME

steadyctl-record - record standard input at a guaranteed rate

# SYNOPSIS

*steadyctl record --rate* _RATE_ [_OPTION_]... _PATTERN_

# DESCRIPTION

Reserves the rate and writes standard input to new files, which add up to exactly
the input. A refusal takes no input and leaves no file. Misses and a revocation
are reported as they happen, and the recording goes on.

The pipe is enlarged to hold 4 s at the rate, and from 1 to 64 MiB. Without
*CAP_SYS_RESOURCE*, _fs.pipe-max-size_ is the limit. Data that waits in the pipe is
outside the bound on loss.

# OPTIONS

*-r*, *--rate* _RATE_
	The encoder's peak rate. What goes beyond it is best effort.

*-s*, *--segment* _DURATION_
	Start a new file so often, counted from the first byte. The least is *1s*.

*-l*, *--max-loss* _DURATION_
	The most that a power cut may lose, if less than the disk's own bound. A
	refusal names the tightest bound that would fit.

*--priority* _NUMBER_
	From -100 to 100, and 0 by default. When streams must be shed, the lowest go
	first. A shed stream is reserved again once it fits. A priority above 0 needs
	*CAP_SYS_NICE*.

# NAMES OF FILES

_PATTERN_ may have the fields of *strftime*(3), which stand for the local time at
which a file is due to start. *%N* is a counter from 0 with six digits, *%3N* has
three digits, and *%%* is a percent sign. Directories from the first field on are
made as needed, and those before it must exist.

A pattern is refused if it would give two segments in a row the same name, or
repeat its names within an hour. One that repeats them within a month gets a
warning. Local time repeats an hour when summer time ends, so add *%z* or *%N*, or
set *TZ=UTC*.

No file is ever overwritten. If the first name is taken, the command refuses to
start. A later name that is taken is skipped if the pattern has a counter.
Otherwise, and whenever the next file cannot be made, the command says so and goes
on in the present file until the next cut.

# CUTS

In MPEG-TS, with packets of 188, 192 or 204 bytes, a cut that is due waits for the
next key frame, so that each file plays alone. The file begins with the PAT if one
comes between that frame and the one before. The key frame depends on the input:

H.264, HEVC, and MPEG-1, 2 or 4 video
	An intra picture that brings its parameter sets or its sequence header.

H.264 or HEVC with gradual refresh
	A picture that has its parameter sets and *random_access_indicator*. It is
	shown once the refresh is complete.

Other video, or scrambled video
	A packet that has *random_access_indicator*.

Only sound
	The start of a PES packet.

Several videos or programs
	A key frame of the video with the lowest PID. The others play from their own
	next key frame.

If no key frame comes within 60 s or 256 MiB, the cut is made at a key frame of
another track, or else at any packet. Cuts wait for that video again once it has
shown a key frame. Other formats than MPEG-TS, such as Matroska, are cut at any
byte, and play only once their files are joined with *cat*(1).

No byte is moved or repeated. So a B frame that refers across the cut, or sound
whose packets lie on both sides of it, plays only in the joined files. Where the
tables come after the key frame, a player has to look ahead for them, as FFmpeg
does. While a cut is due, up to 128 KiB may wait in the pipe for up to 0.25 s.

A second thread makes the next file a few seconds ahead, and syncs and closes the
last one and its directory, so that the pipe never waits for those calls. If the
disk is slow over them, the cut comes late. A time without input makes no file.
Only *SIGKILL* or a crash can leave an empty file.

# EXIT STATUS

However it ends, the command syncs, and says how many bytes are safe and where.

*0*
	The input ended, and all of it is safe.

*3*
	The disk has no room for the rate or for the bound on loss.

*8*
	All is safe, but there was a miss or a revocation.

*9*
	The space, a quota or *ulimit -f* (*SIGXFSZ*) ran out.
	All that the command took is safe,
	and the rest is still in the pipe.

*10*
	An IO error has lost data, or may have. The file is kept, and the message says
	how many of its first bytes are safe. That count errs low, by up to twice the
	bound on loss plus 3 s. If all that was taken is safe, the status is 1.

After *SIGINT*, *SIGTERM* or *SIGHUP*, the encoder gets 1 s to finish, or until a
second signal. The command then drains the pipe and dies of the signal. Under
*nohup*(1), *SIGHUP* is ignored. *steadyctl*(1) has the other statuses.

Bytes leave a pipe, a file or a stream socket only once they have been written. A
device or a datagram socket cannot take bytes back, so if a write of its data
fails, the message says how many bytes were lost, and the status is 10.

# EXAMPLES

```
ffmpeg -i rtsp://camera/stream -c copy -f mpegts - |
    steadyctl record -r 8Mbit/s -s 10min cam/%F/%H-%M-%S.ts
```

# SEE ALSO

*steadyctl*(1), *steadyctl-cat*(1), *steady-recording*(7)
