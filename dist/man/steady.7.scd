steady(7) "steady" "steady manual"
; SPDX-License-Identifier: GPL-2.0

# NAME

steady - how the steady IO scheduler admits, serves and revokes streams

# DESCRIPTION

This page states the rules and limits of the scheduler. _concepts.md_, in
_/usr/share/doc/steady-tools/docs_, introduces the ideas and has a glossary.
*steady-recording*(7) covers write streams and *O_DIRECT*, and *steady-sysfs*(5)
describes the settings that are named here.

# READ STREAMS

The program reads with *read*(2), *pread*(2) or *sendfile*(2), on the open file
that it reserved or on a duplicate of that descriptor. It may also map the file.
After 2 s without a read call, steady takes the reader to be at the last page of
the buffer that any process has mapped in.

The buffer holds at most a period and a cycle of the rate, plus 128 KiB. A large
folio that was already cached is held whole. A reader can thus run ahead of its
rate by about a cycle, and still read from memory.

When the reader starts
	Its first bytes go to the disk next, followed by what it needs until its
	first turn. On a full disk the sweep runs late for this, and the other
	streams live on their buffers' reserve. A start that waits over 0.5 s counts
	as a miss.

When it jumps
	It starts again, once the first read has shown where it is. A stream earns
	one such start in each cycle, and can save up four. Beyond that, it waits for
	the next cycle.

When it pauses, or reaches the end
	It keeps its reservation and its buffer. Its disk time goes to best effort.

When the file grows
	Each turn sees the file's present size.

When it reads faster than its rate
	It gets its rate from the buffer, and the rest as best effort.

When several streams read one file
	Each is charged in full. If another program begins a read inside a stream's
	buffer, that read is moved into the stream's turn.

A turn may take much longer than it was admitted for, for example because the
file has since been fragmented. steady finishes such a turn in slack, so that the
miss falls on that stream alone.

While a file is reserved, steady changes two things on that open file, and it
restores them afterwards. The file's own read-ahead is limited to 128 KiB, so
that it does not run ahead of steady's. The file also has *O_NOATIME*, because
updating the access time can wait for the journal. steady updates the access time
once instead.

On XFS, the open file reads without the file's lock, as every file does on ext4,
so that a program which appends to the file cannot hold the player up. On Linux
6.12 the same goes for every program that opens a file while it has a write
stream, and the module cannot be unloaded until they close it. Such a read may
see a part of a *write*(2) that is under way.

# ADMISSION

A stream is admitted only if every cycle still fits in disk time and in memory.
Before steady refuses a stream, it tries each period that the stream may have,
shorter periods for the other streams, and a shorter cycle.

A disk has at most 16,384 streams. A file in more than 131,072 pieces is refused.

Lowering a stream's rate always succeeds. Raising it goes through admission
again, and the stream's period cannot grow. A new curve or setting is refused if
the running streams would no longer fit.

## Disk time

The times come from the disk's profile. A cycle must have room for:

- each stream's IO, at the speed of the slowest place that its file touches;
- a seek and a rotation for each break in a file;
- the seeks of the sweep, and those with which the head returns from best effort;
- a margin of a few percent, which is wider if the profile's samples vary more;
- the share of best effort.

steady asks the file system once, at the reservation, where the file lies. A file
that is open for writing elsewhere, or that has data with no place on the disk
yet, may grow anywhere. It is charged for the slowest zone, and for one more
break in each IO.

## Policies

*mean*
	The default. Each IO is charged its mean time, and each stream the breaks of
	its file's worst few turns. The margin grows by three standard deviations of
	the whole sweep's time. This relies on the streams' rotational waits being
	independent. A cycle that runs over all the same takes the time from the
	share of best effort first, and then from the buffers' reserve.

*conservative*
	Each IO is charged its longest time, as if every stream waited a full
	rotation in the same cycle, and each stream the breaks of its file's worst
	turn. Fewer streams fit.

## Stacked devices

A stream has a leg on each disk that its file lies on or may grow onto. The first
leg has the buffer and makes the requests. The others reserve disk time in every
cycle, for the IO that arrives when the first leg sends it.

On a linear device, each disk is charged for the files that lie on it, and for
every recording. On a striped device, each disk is charged a whole seek and its
part of the transfer. On a mirror, each disk is charged for everything. A stream
with several legs also needs a longer buffer, and its period is always one cycle.

# THE CYCLE AND THE PERIODS

While *adaptive* is 1, steady trades memory for disk time in four kinds of step:

Combine
	One stream's period doubles, up to 8 cycles. Its next turn reads twice as much.

Split
	One stream's period halves, at once.

Stretch
	The cycle gets longer, up to *cycle_max_ms*. This takes effect once every
	stream has had a turn of the new size.

Shrink
	The cycle gets shorter at once, down to *cycle_min_ms*.

No step costs a stream a miss or its bound on loss. Memory can be freed in an
instant, but disk time can be freed only by filling larger buffers, and that
takes slack which a full disk no longer has. steady therefore enlarges buffers
early, as the disk begins to fill or when other IO wants the time, and gives the
memory back when a newcomer needs it. Where several disks have streams, each
takes memory in proportion to its load, because one disk cannot make another give
memory back.

The slowest streams are combined first, and the fastest are split first. A stream
is not combined further if its seek is already a small part of its turn, if its
turn would take too much of a cycle, or if its bound on loss is too tight for the
longer period. A stream with *O_DIRECT* is never combined, and it keeps the cycle
from changing, because its program has been told the period.

# RATES THAT VARY

A read stream without *O_DIRECT* can reserve a varying rate in three ways.

By its peak
	The peak is guaranteed, and is charged like a constant rate.

Statistically
	Disk time is reserved for the mean, and memory for the peak. The stream's
	turns move its mean, and the rest of its buffer is filled in slack, before
	best effort gets any. When a sweep is dangerously late, statistical streams
	lose their turns, so an overload falls on them first. A statistical stream
	that runs dry counts a miss.

By a schedule
	The bytes of each slot are guaranteed. *steady-schedule*(5) has the limits.

## Schedules

A stream joins its schedule at its own offset in the file. steady takes the
reader to go evenly within a slot, and at the schedule's mean rate beyond its end.

Admission adds the schedule to the others on the disk, second by second. A peak
of that sum may exceed what a cycle can carry, if the data can be read earlier. A
newcomer is refused for disk time if a peak comes too soon for that, and for
memory if the data that must be read early does not fit. During a long peak, best
effort gets only its share.

The sum holds only while each reader keeps time. A reader that jumps, or that is
over 2 s behind or ahead, is admitted again from where it is. steady notices a
jump at once, and a pause within a cycle or two. A disk readmits at most some 50
schedules a second. The result is the stream's standing:

*admitted*
	The schedule is guaranteed.

*paused*
	The reader has stopped, and is admitted again when it goes on. Until then it
	has its mean rate, as a statistical stream.

*refused*
	The schedule does not fit at its new time, and is tried again in each cycle.
	Until it fits, the stream has its mean rate, as a statistical stream.

# BEST EFFORT

IO without a reservation gets *best_effort_percent* of the disk's time, plus all
slack. That time is spread over the cycle, in several slices a second.

A request from a task that has mostly been idle goes first: between two streams'
turns, or in the middle of a long turn. The requests of busy tasks are merged,
and sent in batches of one direction and rising sectors, with reads preferred to
writes. IO that a recorder waits behind goes ahead of both kinds. That is the IO
of a program which holds the lock of the recorder's file, and all writes while
its file system is being frozen.

While there are streams, the drive is given only a little work at a time, because
nothing can be called back from it. It never has more than 512 requests at once.
steady also throttles bulk writeback itself,
in place of the kernel's writeback throttling.

With no streams, the drive gets a full queue of scattered requests, and sequential
readers take turns of up to 1 s. The queue is kept short while sequential and
scattered IO compete.

## IO priorities

The classes of *ionice*(1) count within best effort. The levels within a class do
not, as under mq-deadline. No class takes time from a stream, and a stream's IO
has no class.

Real time
	While a real-time request is queued or on the disk, other best effort waits,
	unless it is overdue. For 2 s after each one, the drive is given only a little
	other work at a time, so that the next does not wait behind a full queue. That
	can halve the throughput of scattered reads.

Idle
	An idle request waits while there is any other best effort, unless it is
	overdue. It never counts as the request of a task that asks for little.

A hard disk is kept for 3 ms after a request of a higher class, in case its task
sends another. The kernel's flusher writes buffered data back without the class of
the program that wrote it.

## Weights of cgroups

Once a cgroup that uses the disk has an *io.weight* other than 100, the cgroups
divide best effort's disk time by their weights. That is the setting *IOWeight=*
of systemd. It needs no *io.cost.qos*; leave that off, since io.cost also holds
back the IO of streams before steady sees it.

A cgroup's portion is divided among those of its children that use the disk. Its
own IO, and that of the root cgroup, counts as a child of weight 100. Time that a
cgroup does not use goes to the others. A new weight counts within about 1 s.
These limits hold:

- Weights do not hold back overdue requests or those of tasks that ask for little,
  and do not apply within the real-time and idle classes.
- A disk tells 13 cgroups apart at a time, and their top 8 levels. Any more count
  as the root cgroup.
- Buffered writes count for a cgroup only if it also has the memory controller.
  All cgroups' writeback shares one short queue, so weights divide it only roughly.
- steady reads the weights from _/sys/fs/cgroup_, where the first process must have
  cgroup v2 mounted. If they cannot be read, all are 100.

## The longest wait

With no streams, a read is overdue after 0.5 s and a write after 5 s, as under
mq-deadline, and a sequential reader's after 1 s. With streams, or behind a higher
class or another cgroup, any request is overdue after 5 s in the scheduler, and
one of the idle class after 10 s. Overdue requests go in the order of their arrival,
by turns with any real-time ones. So while the disk works, a request waits at most
until it is overdue, plus the following, to which those real-time requests add:

On a disk that keeps to its profile
	The disk time of the older requests, divided by the share. For 10 reads of
	10 ms and a share of 10%, that is 1 s.

On a slow disk
	The same, with half of the share.

On a disk that is overloaded in any way
	About 1 s for each older request, even with *admission* off.

# MEMORY

A stream reserves a period and a cycle of its rate, plus 128 KiB. A stream with
*O_DIRECT* reserves nothing. Admission keeps the sum of buffers within all of
these limits:

- All buffers stay within *memory_limit_bytes*.
- Unless that limit is over half of RAM, all buffers stay within the available
  memory and free swap, less a margin. The margin is 1/16 of RAM or 128 MiB,
  whichever is smaller.
- The buffers in a cgroup and below it stay within half of its _memory.max_ or
  _memory.high_, whichever is lower.
- One user's buffers stay within *user_memory_percent* of the first limit.

Longer periods and cycles take a cgroup's buffers only up to a quarter of its
limit. A cgroup with little memory can therefore keep its disk's cycle from
growing beyond 1 s, but it cannot make the cycle shorter than that. Memory that
the kernel does not count as available, such as ZFS's cache, is not used.

## When memory runs out

steady gives buffers back when the machine's available memory falls well below
the margin, when a cgroup's limit is lowered so far that buffers take over three
quarters of it, and when reclaim in a cgroup fails repeatedly. It first shortens
periods and the cycle, as far as the disk has the time, and then sheds streams.
With *cgroup.memory=nokmem* on the kernel's command line, steady does not learn
that reclaim in a cgroup has failed.

Ordinary reclaim, _memory.reclaim_ and dropping caches take nothing from a stream.

## Pages that are not held

Buffers are allocated outside *ZONE_MOVABLE* and CMA, so that they block neither
memory unplug nor a driver that needs contiguous memory. A part of the file that
is already cached there is dropped and read again, unless it is dirty or mapped.

The pages that stay there, and pages that another cgroup has cached, are used but
not held. steady checks them in each cycle, and reads again any that have been
reclaimed. A reader that needs such a page before then waits for the disk.

# A DISK THAT FAILS

A slow disk
	steady compares the time of the streams' requests with the profile. It
	counts the disk as slow at once if they take much longer, and after several
	observations if they take a little longer. It is stricter on a nearly full
	disk, which cannot absorb even a small loss, except beside recordings whose
	times a write cache hides. Best effort and small requests are no evidence,
	because a program could shape them to make any disk look slow.

	Every stream is then costed by the measured speed. If the streams do not fit,
	steady refuses newcomers, halves the share of best effort, and sheds streams
	once the sweep is really late. The streams that stay must refill their
	buffers, so shedding goes on until they leave the whole share free. For 10 s
	after that, a disk that is still slow admits nothing.

A silent disk
	The disk counts as silent when a request takes longer than twice its
	predicted time, plus a grace period of less than a second. Waking from
	standby is such a silence. steady admits nothing and sheds nothing meanwhile.
	If silences keep coming within seconds of each other, their time counts as
	slowness.

IO errors
	Each error goes to the program that reads or writes those blocks, and to no
	other. Read-ahead that fails, as it does during *pvmove*(8), is read once more.

Requeued, partial and lost commands
	steady sends the rest of a requeued or partial command again, and counts the
	time as slowness. After 1 s it goes on without a lost command, which it
	leaves to the driver's timeout.

After a silence or a shedding, the disk catches up for up to eight cycles. It
admits nothing, readers get larger turns with the emptiest buffers first, and
only overdue best effort runs while a stream has IO to do.

A new reader is also refused with *STEADY_REFUSAL_BEHIND* while a run of starts
has made the sweep so late that its first bytes would have to wait. That passes
within a cycle or two.

Before the machine is suspended, the cycles stop and all waiting IO goes to the
disk. Streams keep their reservations, and go on when the machine wakes.

# MISSES

A miss is counted for the stream and for its disk as soon as it is certain. Its
length counts from when a reader at its rate ran out of data, a recorder was
first held up, or data outlived its bound on loss. Its cause is one of these:

*STEADY_MISS_UNKNOWN*
	No cause is known.

*STEADY_MISS_SILENT*, *STEADY_MISS_SLOW*
	The disk did not answer, or is slower than its profile.

*STEADY_MISS_OVERLOAD*
	The disk had more to do than it had time for.

*STEADY_MISS_ERROR*
	A write or a commit failed.

*STEADY_MISS_MEMORY*
	There was no memory for the buffer.

*STEADY_MISS_PEAK*
	A statistical stream read more than its mean, and the disk had no slack.

*STEADY_MISS_FROZEN*
	A recorder's file system was frozen for over 0.5 s.

*STEADY_MISS_BLOCKED*
	Writes within a recorder's rate kept it waiting for over 1 s.

*STEADY_MISS_STACK*
	A device above the disk, such as a suspended volume, kept a player waiting
	for over 1 s.

# LIMITS ON USERS

The settings *user_time_percent*, *user_memory_percent* and *user_streams* limit
each user other than root. A stream that a rule makes counts against the user of
its program. All ids of a user namespace count as the user who made it.

A stream needs a descriptor that is open for its direction. Reserving for another
user's process needs *CAP_SYS_ADMIN*. A priority above 0 needs *CAP_SYS_NICE* or
*CAP_SYS_ADMIN*, in the initial user namespace. Each user's IO is submitted by
kernel threads of that user's own, so one user cannot block another's.

Jumps, syncs and bursts take disk time beyond a reservation, and that time is
rationed. A stream may take 1.5 times its reserved time, and can save up 30 s of
that allowance. Beyond it, all of a user's streams share 5% of the disk, with 2 s
of credit. The rest is best effort.

Streams that are closed within 10 s have a second such allowance. When a user has
spent it, new streams are refused for a while with *STEADY_REFUSAL_CHURN*.

With *user_time_percent* at 100, neither allowance applies.

# THE WATCHDOG

If steady holds requests for 3 s while the disk is idle, it revokes the disk's
streams, passes all IO straight through, and logs the reason as an error. To
start again, select another scheduler and then *steady*.

# SEE ALSO

*steadyctl*(1), *libsteady*(3), *steady-sysfs*(5), *steady-recording*(7)
