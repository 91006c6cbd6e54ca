steady-formats(5) "steady" "steady manual"
; SPDX-License-Identifier: GPL-2.0

# NAME

steady-formats - the files that steady stores

# DESCRIPTION

Every format here is at version 1. Later releases will open these files, and this
release refuses a file of a later version.

The JSON files are UTF-8. Each but the history is written under another name, synced
and renamed, so a crash leaves either the old file or the new one.

# PROFILES

A disk's profile is kept in _/var/lib/steady_, or in *$STEADY_STATE_DIR*.

```
{
  "format": "steady-profile",
  "version": 1,
  "identity": "wwid-naa.5000000000000001 MODEL",
  "measured_unix_time": 1700000000,
  "capacity_bytes": 274877906944,
  "zones": [
    { "offset_bytes": 0, "points": [
      { "size_bytes": 4096, "min_bytes_per_second": 437000,
        "mean_bytes_per_second": 775000 },
      { "size_bytes": 1048576, "min_bytes_per_second": 77000000,
        "mean_bytes_per_second": 109000000 }
    ] }
  ],
  "seeks": [
    { "distance_bytes": 8388608, "mean_ns": 5300000,
      "max_ns": 9400000 }
  ]
}
```

If writes were measured, there is also *writes*: an object like a zone, which has
*flush_ns* as well. All other fields are required, numbers are whole, and unknown
fields are ignored. Every zone has the same sizes. The remaining rules are those
of *struct steady_curve* in _<linux/steady.h>_.

The *identity* is the disk's WWID or else its serial number, and its model. A
stored profile is used only if its identity and its capacity are the disk's, so
it follows the disk to another name or port. A disk with neither a WWID nor a
serial number cannot be told from the next one that takes its name. Its profile,
_unnamed-NAME.json_, holds only until the disk is detached or the machine restarts.

A profile has at most 256 KiB. It may have a byte-order mark, CRLF, comments and
trailing commas. A damaged profile is refused with the line, field or rule at
fault. When a new measurement replaces it, it is kept as _NAME.json.damaged_.

# ENABLED DISKS

Each enabled disk has a record in the subdirectory _enabled_, with the same name
as its profile.

```
{
  "format": "steady-enabled",
  "version": 1,
  "identity": "wwid-naa.5000c500a1b2c3d4 ST8000VN004-2M21",
  "settings": { "best_effort_percent": 25, "policy": "conservative" }
}
```

*settings* is optional. It holds the settings that were given to
*steadyctl-enable*(1) without *--temporary*, under their names in
*steady-sysfs*(5). The values are whole numbers, except for a word for *policy*
and *true* or *false* for *adaptive*. The options *--memory* and *--user-memory*
apply to all disks, so they change every record that has them.

A record that cannot be used, for example because it has an unknown setting, is
reported and ignored. *steadyctl enable* and *steadyctl disable* keep it as
_NAME.json.damaged_. Stacks are not stored, but are read afresh.

# THE HISTORY

steadyd appends to _history/current.ndjson_, beside the profiles. When that has 8 MiB,
it replaces _history/previous.ndjson_. Only root can read either. Each line is one
JSON object, which is folded here:

```
{"version":1,"unix_time":1700000000,"event":"end",
 "file":"/srv/films/a.mkv","command":"mpv","pid":812,"disk":"sdb",
 "text":"stream 7 ended after 1h32m: ...","stream":7,"misses":0}
```

A line that is damaged, or of a later version, is passed over with a warning. Unknown
keys are ignored. Texts are escaped as *steadyctl*(1) describes. The first three keys
are required, and the others are there as far as they are known.

*version*, *unix_time*, *event*
	The event is a *STEADY_EVENT* of *steadyd*(8), or the daemon's *start* or *stop*.

*file*, *command*, *pid*, *disk*, *disk_alias*, *rule*, *text*
	What the line in the log is about, and what it says. A file whose name is not
	known is *inode* _NUMBER_.

*stream*, *uid*, *device*, *inode*, *rate_bytes_per_second*
	The stream, its user, its file system as _MAJOR_:_MINOR_, its file and its rate.
	Streams are numbered anew each time that the module is loaded.

*cause*, *late_ns*
	The cause in words, and the length of a stall.

*kind*, *length_ns*, *misses*, *used_bytes*, *excess_bytes*, *guessed*, *revoked*
	The figures of an *end* or of a *running* stream, as in *steadyctl-status*(1);
	whether its rate was a guess; and why it lost its reservation, if it did.

*series*, *last_file*
	Whether the stream went on from *file* to others, and the last that is known.

*count*, *reason*, *files*, *more_files*
	Of *unserved*: how often a file got no stream; *refused*, *excluded*, *small*,
	*scanned*, *copied*, *no-rate* or *unreachable*; the first 8 names; and whether
	there were more. For several files, *file* is the directory that holds them all.

# INDEXES

An index is binary, and is made of three kinds of value. A _number_ has 7 bits in
each byte, the lowest first, with the top bit set in all but its last byte. A
_difference_ is a number with its sign in the lowest bit (zigzag). A _text_ is a
number that counts bytes, followed by those bytes. The parts are, in order:

The header
	The bytes *\\x89STEADY\\n*. Then, little-endian, the version and the index's
	size in 32 bits each, and the media file's size and its modification time in
	nanoseconds in 64 bits each.

The title
	The container (a text), flags, the size of a transport packet or 0, the start
	in nanoseconds (a difference), a fragment's nanoseconds or 0, and the counts
	of tracks, fragments and units.

Each track
	The codec and the language (texts), the 15 numbers that the source lists in
	*INDEX_TRACK_NUMBERS*, and the decoder's setup (a text).

Each fragment
	Its bytes, its units, and the bytes of its base.

Each unit
	A byte with the *STEADY_UNIT_\** flags in its low half, then the track and the
	size. Each bit in the high half of that byte announces a difference: between
	the unit's offset and the end of the last unit, between its dts and the end
	of the track's last unit, between its pts and its dts, and between its
	duration and that of the track's last unit. In a transport stream, its span
	less its size follows, and its lead. In a layered title, its stored offset
	less its offset follows (a difference).

	At every 256th unit, the values that a unit is compared with are 0 again.

The end
	The CRC-32 of all that came before.

# LAYERED TITLES

A layered title, _NAME.steady_, begins with its index. Its fragments follow from
the next multiple of 4096 bytes, and have no checksum. A fragment has the same
bytes as that part of the original file, in this order:

. The base: all other tracks, the first frame, and any frames that the next
  fragment refers to.
. The other frames, in an order in which every prefix decodes. A frame comes after
  all frames that it may refer to. Of the frames that may come next, the first is
  the one that most shortens the gaps in what is shown. Frames that stand alone
  thus come as 0 4 2 6 1 3 5 7.
. The container's own bytes.

# STRIPED TITLES

Depots and titles are known by ids of 24 hexadecimal digits.

_steady-depot.json_
	The label of a depot, by which it is known wherever it is mounted. It has
	*format* (*steady-depot*), *version* and *id*.

_NAME.steady-stripes_
	The title's layout, which lies in the server's root or in etcd. It is JSON,
	with *format* (*steady-stripes*), *version*, *id*, *round_ns*, *duration_ns*,
	*modified_ns*, *bytes*, *head_bytes*, *head_crc* and *columns*. Each column is
	an array of its copies. A copy has *depot*, and *first_band* and *last_band*,
	which are the eighths of the disk that it lies in. On a single machine,
	*directories* says where the depots were.

_ID.COLUMN_
	One column, in each depot that has a copy of it. It holds its fragments in
	order, each padded with zeros to a multiple of 4096 bytes. A round in which
	no frame is due has a fragment of no bytes.

_ID.head_
	A file in each of the title's depots. It begins with *\\x89STRIPE\\n*. Then
	come little-endian words of 32 bits: the version, the counts of fragments and
	of blocks, the index's size, each fragment's size, and each block's CRC-32. A
	block is 32 KiB of a fragment, or what is left of it. The title's index follows.

# SEE ALSO

*steadyctl-profile*(1), *steadyctl-index*(1), *steadyctl-import*(1), *steadyctl-why*(1),
*steady-rules*(5), *steady-schedule*(5), *steady-cluster*(7)
