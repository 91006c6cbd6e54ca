steady-sysfs(5) "steady" "steady manual"
; SPDX-License-Identifier: GPL-2.0

# NAME

steady-sysfs - settings, counters and tracepoints of the steady IO scheduler

# SYNOPSIS

_/sys/block/DISK/queue/iosched/_

# DESCRIPTION

A disk that uses steady has these files, and each holds one value. They start
afresh when the scheduler is selected, except *memory_limit_bytes* and
*user_memory_percent*, which all disks share. To make a setting last across
boots, give it to *steadyctl-enable*(1). *steady*(7) explains the mechanisms.

# SETTINGS

*adaptive*
	With 1, the default, steady changes the cycle and the streams' periods as the
	load changes. With 0, the cycle is fixed and every period is one cycle.

*cycle_ms*
	The present length of a cycle, from 100 to 16000, and 1000 at first. A longer
	cycle carries more streams and takes more memory. Writing this file fixes the
	cycle, by setting *adaptive* to 0. If you then set *adaptive* to 1, the value
	is the cycle of a lightly loaded disk.

*cycle_min_ms*, *cycle_max_ms*
	The bounds of an adaptive cycle, from 100 to 16000. The defaults are 250 and
	2000. The minimum may not exceed the maximum.

*loss_ms*
	While *adaptive* is 1, the bound on loss of a write stream that asks for no
	tighter one. It is from 200 to 150000, and 12000 by default.

*admission*
	1 by default. With 0, no stream is refused for disk time, and *nothing is
	guaranteed*. That is meant for measuring. The memory limit still holds.

*best_effort_percent*
	The share of each cycle that is kept for IO without a reservation. It is from
	1 to 90, and 10 by default.

*policy*
	*mean*, the default, or *conservative*: the speed that admission assumes.

*memory_limit_bytes*
	The most buffer memory for the streams of all disks together. It is from 0 to
	the size of RAM, and a quarter of RAM by default.

*user_time_percent*
	The part of the streams' disk time that one user other than root may reserve.
	It is from 0 to 100, and 75 by default. 100 means no limit.

*user_memory_percent*
	The part of *memory_limit_bytes* that such a user may reserve, over all
	disks. It is from 0 to 100, and 75 by default. Each stream counts with the
	buffer that it has on a lightly loaded disk.

*user_streams*
	The most streams that such a user may have on this disk. It is from 0 to
	16384, and 12288 by default.

A lower limit on users applies to their next reservations, and leaves their
running streams alone.

# ERRORS

A write that fails changes nothing.

*EPERM*
	The writer lacks *CAP_SYS_ADMIN* in the initial user namespace.

*EINVAL*
	The value is malformed or out of range.

*EBUSY*
	The running streams do not allow the value, for one of these reasons:

	- They would no longer fit. To lower *memory_limit_bytes* or *loss_ms* below
	  what is in use, first end some streams or fix the cycle.
	- The buffers for a longer cycle cannot be filled within one present cycle.
	  Raise the cycle in smaller steps.
	- A stream with *O_DIRECT* has been told its period, so the cycle cannot change.

# COUNTERS

*state*, *bypass_reason*
	The state is *running*, or *bypassed* once the watchdog has fired. The reason
	says why it fired, or is *none*.

*profiled*
	1 once a curve is loaded, and otherwise 0.

*streams*, *combined_streams*
	The number of admitted streams, and how many of them have a period of more
	than one cycle.

*combines*, *splits*
	How often a stream's period was doubled, and how often one was halved.

*stretches*, *shrinks*
	How often steady made the cycle longer, and how often shorter.

*read_ahead_ms*
	How much earlier than usual the data of schedules is read, to cover their peaks.

*reserved_us*
	The disk time that streams have reserved in each cycle, including the sweep's
	seeks and the margin.

*slack_last_us*, *slack_least_us*
	What the last cycle had left after the streams' measured disk time and the
	share of best effort, and the least such value so far. It is negative if the
	streams took more, and 0 before the first cycle.

*cycles*
	The number of completed cycles. Cycles run only while there are streams.

*misses*
	How often a stream's data came late or outlived its bound on loss, or its
	program was held up.

*commits*
	How often steady had a file system commit the data of write streams.

*refusals*
	The number of reservations, rate changes and seeks that this disk refused.
	Queries and malformed calls do not count.

*buffer_bytes*, *buffer_reserved_bytes*
	The memory that this disk's streams hold now, and the memory that they have
	reserved.

*memory_reserved_bytes*
	The memory that is reserved on all disks. It never exceeds *memory_limit_bytes*.

*stream_time_us*
	The total disk time spent on streams. While there are write streams, it
	includes the journal.

*best_effort_time_us*
	The total disk time spent on other IO while there were streams.

*best_effort_wait_max_ms*
	The longest that a best-effort request has waited in the scheduler.

*slowness_percent*
	The time that steady now expects IO to take, as a percentage of the profile's.
	It is 100 on a sound disk.

*behind*
	1 while the disk admits nothing, because it is silent, is catching up, is too
	slow for its streams or has just shed some.

*silences*
	How often the disk stopped answering while it had streams.

*sheds*
	The number of streams that were revoked because the disk was too slow or
	memory too short.

# TRACEPOINTS

The tracepoints are in the group *steady*, and each names the disk. They are not
a stable interface.

*steady_admission*
	A reservation or a rate change was admitted or refused.

*steady_cycle*
	A cycle ended. The event has the time of streams and of best effort, and the slack.

*steady_slowness*
	*slowness_percent* changed.

*steady_period*
	A stream's period changed, or the cycle under it.

*steady_standing*
	A schedule was admitted again, was refused or has paused.

*steady_turn*
	A stream's IO ended. The event has its range, and its predicted and measured time.

*steady_dispatch*
	A request went to the disk. The event has its class and its predicted cost.

*steady_commit*
	A commit ended. The event has the number of streams that it covered, and its time.

*steady_jump*
	A reader left its buffer.

*steady_miss*
	A stream's data is late.

*steady_revoke*
	A stream lost its reservation.

Writing 1 to _/sys/kernel/debug/steady/wedge_ stops dispatch on every disk, in
order to test the watchdog. That is not a stable interface either.

# SEE ALSO

*steady*(7), *steadyctl-enable*(1), *steadyctl-status*(1), *steadyctl-metrics*(1)
