steady-recording(7) "steady" "steady manual"
; SPDX-License-Identifier: GPL-2.0

# NAME

steady-recording - what steady guarantees to write streams and direct streams

# WRITE STREAMS

A file that is open for writing makes a write stream. In the stream's turn, all
that the program has written goes to the disk as one contiguous IO. The program
may burst by a period and a cycle of its rate. What it writes beyond that is best
effort, and can be throttled.

*splice*(2) and *copy_file_range*(2) count as writes. Data that comes through a
shared mapping or through another open file is written in the same turn, counts
toward the same rate and has the same bound on loss. But only calls on the
stream's own open file are kept from blocking.

Each write sets the file's times as usual, and a time that a program sets
afterwards stays.

*fsync*(2), *fdatasync*(2) and *O_SYNC* mean what they always do, and report
write errors as ever. No disk time is reserved for them. They are served out of
slack at once, ahead of best effort.

A tied stream, or one that has moved to the next file, finishes a file after the
program has closed it. The program's *flock*(2) locks, OFD locks and leases still
end with its last *close*(2). Until the data is on the medium, the file cannot be
executed, its file system cannot be unmounted, and inotify does not report the
close.

# THE BOUND ON LOSS

Data survives a power cut from a fixed time after its write, with no call from
the program. steady writes the data out and has the file system commit the new
size, which also flushes the disk's cache. One commit serves all streams of a
file system.

While the cycle follows the load, the bound is the setting *loss_ms*. Data is
committed within a period and a cycle, which on a lightly loaded disk is much
sooner. With a fixed cycle, the bound is two cycles. A stream may ask for a
tighter bound, which limits its period.

The bound covers a file's data and size, and its name if that was made before the
data. It holds for overwrites, under fscrypt, and on ext4 without a journal,
although that needs *e2fsck*(8) after a power cut as it always does.

Data that outlives its bound, or that fails to be written, is a miss. After a
write error every cycle is a miss, until a sync has reported the error.

# WHAT A WRITE STREAM COSTS

Each turn is charged as if it lay in the disk's slowest zone, because the file
may come to lie anywhere. On a nearly full file system, all recordings do lie
there. Admission also reserves time for each file's metadata and allocations, and
for the commits of the whole disk, with their cache flushes.

A stream whose bound on loss is below two cycles needs a write and a commit of
its own, twice within each bound. The bound must also be twice as long as one
such write and commit can take.

Unless the disk's writes were measured with *steadyctl profile --scratch*, a
write is taken to cost a little more than a read, and a flush one full rotation.

# SPACE

To keep files contiguous, a stream allocates 64 MiB or 16 turns ahead of an
appending program, whichever is more. The file's size does not change. steady
stops allocating in a file that the program leaves sparse.

All streams together hold at most 1/32 of the first 4 GiB of room, and 1/8 of the
rest. That goes for the free space of the file system, and for what is left of
each user, group and project quota. So the steps get smaller as the room shrinks,
and steady gives space back when it holds too much. If a recorder's write or
*fallocate*(2) finds no room, streams give space back and the call is tried
again. Another program can find room missing only if it takes nearly all that is
left at once.

Closing or moving the stream frees what steady has allocated beyond the end of
the file. What the program has preallocated stays, with one exception: steady
cannot see a preallocation that is made through another open file during the
recording and lies wholly within the space that steady holds. If the program
extends the file over steady's blocks, as with *ftruncate*(2), they become part
of the file.

While it holds space in a file, steady keeps the extended attribute
*trusted.steady.space* on that file, and lists the file in *trusted.steady.files*
on the root directory of the file system. If a power cut, or a close during a
freeze, leaves space behind, the module frees it soon after the file system is
writable again. An encrypted file waits for its key. On ext4 the list has room
for 767 files, and further recordings get no space ahead.

# WHEN A WRITE CAN BLOCK

Writes within the rate are exempt from the throttling of dirty pages. While a
disk has write streams, its journal and metadata writes go ahead of best effort.
steady also keeps a write from needing the journal: it logs the file's times only
once in each turn, and it leaves alone the page that the program is still filling.

These waits remain. One of over 1 s, in a write within the rate, is a miss.

- Allocating ahead, or giving space back, locks the file for a few disk accesses.
  If the disk falls silent just then, the write waits with it.
- If the disk is silent for twice as long as the stream may burst, and a bulk
  writer runs, the stream's data is throttled like any other.
- On ext4 under Linux 6.1, every append logs the inode, and waits if a commit is
  writing that block just then. The wait is one journal write, or as long as the
  disk is silent.
- Reserving and moving a stream wait for the first allocation in the file.
- A sync through another open file can wait for up to a period, if background
  writeback had already sent all of the data.
- On XFS, a sync from another thread locks the file while the log is written, and
  some readers of the file hold its lock.
- A frozen file system blocks all writes.
- On a mirror, a recorder's data can wait inside md behind bulk writes, where
  steady cannot reach it. This delays the recorder's syncs.

To see a recorder's calls, the module replaces the operations of that one open
file. Until the file is closed, the module cannot be unloaded, and
*XFS_IOC_SWAPEXT* fails on that open file.

# DIRECT STREAMS

A file that is open with *O_DIRECT* makes a direct stream, in either direction.
The reservation returns an IO size and a period. The program issues one such IO
in each period, through plain calls, libaio or io_uring, and may be two ahead.

Each IO starts as soon as the disk has slack, and at the latest in the stream's
turn, so it ends within two periods. Three buffers are therefore always enough.
IO in slack seeks more than the sweep does, so best effort gets less beside
direct streams. Smaller IOs count toward the same rate, but those that are issued
one after another get only one turn in each cycle, and depend on slack.

Only IO through the reserved open file belongs to the stream, whichever thread or
child issues it. Nothing in a request, such as its priority, can claim the
reservation.

# SEE ALSO

*steady*(7), *steadyctl-record*(1), *steady_request*(3), *steady_move*(3)
