/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Viewings: readers' ways through files, as their calls show them.
 */
#ifndef STEADY_STREAM_VIEWING_H
#define STEADY_STREAM_VIEWING_H

#include <linux/kfifo.h>

#include "core/io_owner.h"
#include "core/stream.h"
#include "vfs/observe.h"

/* A watcher of a process hears of its descendants down to this depth. */
#define STEADY_ANCESTORS	24

#define STEADY_ANNOUNCEMENTS_MAX	1024

/**
 * struct steady_segment - one file of a viewing
 * @node: in the viewing's segments
 * @file_node: in the table of all segments
 * @viewing: that has it
 * @key: of the file
 * @number: its place among the viewing's files, from 0
 * @base: the viewing's position at which it begins; a multiple of the page size
 * @size: the file's, as last seen
 * @is_begun: its first byte has been read
 * @file: the module's own open of it, or NULL for the first, which is the stream's file
 */
struct steady_segment {
	struct list_head node;
	struct hlist_node file_node;
	struct steady_viewing *viewing;
	struct steady_file_key key;
	u32 number;
	u64 base;
	u64 size;
	bool is_begun;
	struct file *file;
};

/**
 * struct steady_viewer - who reads for a viewing
 * @owner: the process, as a stream would have it
 * @user: who opened the file
 * @is_kernel: it is a thread of the kernel, whose open files many viewers may share
 * @ancestors: the global pids of the process and its parents, as far as they go
 */
struct steady_viewer {
	struct steady_owner owner;
	kuid_t user;
	bool is_kernel;
	pid_t ancestors[STEADY_ANCESTORS];
};

/**
 * struct steady_place - where a viewing is, in the positions that its segments make up
 * @position: all before this has been read, or passed over
 * @advanced_ns: when that last moved
 * @early_start: reads that came before their turn lie from here
 * @early_end: up to here, or 0
 * @behind_ns: since when it has read only behind @position, or 0
 */
struct steady_place {
	u64 position;
	u64 advanced_ns;
	u64 early_start;
	u64 early_end;
	u64 behind_ns;
};

/**
 * struct steady_stray - a second place of a viewing, at which somebody else may be reading
 * @end: where the next read there would begin
 * @since_ns: when it was first noted, or 0 if there is none
 * @seen_ns: and last
 */
struct steady_stray {
	u64 end;
	u64 since_ns;
	u64 seen_ns;
};

/**
 * struct steady_habits - what a viewing's calls have been like; see &struct steady_viewing_info
 * @first_ns: when the first began
 * @run_from_ns: or the first since it jumped
 * @last_ns: when one last began or ended
 * @announced_ns: when watchers were last told
 * @gap_ns: as there
 * @busy_ns: as there, until @last_ns
 * @wait_ns: as there
 * @read_bytes: as there
 * @passed_bytes: as there
 * @gaps: as there
 * @waits: as there
 * @jumps: as there
 * @calls: that are under way
 * @is_reopened: STEADY_VIEWING_REOPENED
 */
struct steady_habits {
	u64 first_ns;
	u64 run_from_ns;
	u64 last_ns;
	u64 announced_ns;
	u64 gap_ns;
	u64 busy_ns;
	u64 wait_ns;
	u64 read_bytes;
	u64 passed_bytes;
	u32 gaps;
	u32 waits;
	u32 jumps;
	u32 calls;
	bool is_reopened;
};

/**
 * struct steady_viewing - one reader's way through a file or a series; under steady_observe_lock
 * @id: its key in the table of viewings, or 0 once it has been forgotten
 * @id_node: in that table
 * @node: in the list of all, the one that has been idle for longest first
 * @holders: the table, its opens, its calls and its claim
 * @opens: the open files that last read for it
 * @name: of its first file
 * @viewer: who last opened for it while it had no stream
 * @segments: by rising number; the first stays for as long as the viewing does
 * @first: that one
 * @at: the one that is being read
 * @place: where
 * @stray: and where else
 * @habits: how
 * @favour: what its reads get before it has a stream; then the bytes that are within its rate
 * @fetched: how far they have been read ahead for without one
 * @is_claimed: it has a stream, or one is being made or closed
 * @stream: the one that follows it, or NULL
 */
struct steady_viewing {
	u64 id;
	struct hlist_node id_node;
	struct list_head node;
	unsigned int holders;
	unsigned int opens;
	char *name;
	struct steady_viewer viewer;
	struct list_head segments;
	struct steady_segment first;
	struct steady_segment *at;
	struct steady_place place;
	struct steady_stray stray;
	struct steady_habits habits;
	struct steady_favour favour;
	u64 fetched;
	bool is_claimed;
	struct steady_stream *stream;
};

/**
 * struct steady_watcher - a descriptor that is told of viewings
 * @node: in the list of all, under steady_observe_lock
 * @user: whoever began to watch
 * @hears_all: they had CAP_SYS_ADMIN
 * @ancestor: a global pid, or 0
 * @readers: pollers
 * @ids: under steady_observe_lock
 */
struct steady_watcher {
	struct list_head node;
	kuid_t user;
	bool hears_all;
	pid_t ancestor;
	wait_queue_head_t readers;

	DECLARE_KFIFO(ids, u64, STEADY_ANNOUNCEMENTS_MAX);
};

/* ---- viewing.c ---- */

/* A viewing of @file by the current task, in no table, with one holder; or NULL. */
struct steady_viewing *steady_viewing_create(struct file *file, u64 position);

/* These need steady_observe_lock. */

/* The table takes the creator's hold over. Old viewings may be forgotten for it. */
void steady_viewing_add(struct steady_viewing *viewing);
void steady_viewing_forget(struct steady_viewing *viewing);
void steady_viewings_forget_all(void);
void steady_viewing_put(struct steady_viewing *viewing);

/* It has been busy just now. */
void steady_viewing_touch(struct steady_viewing *viewing);

/* Returns -ESRCH or -EPERM as a pointer, unless the viewing is @user's or they @may_all. */
struct steady_viewing *steady_viewing_find(u64 id, kuid_t user, bool may_all);

void steady_segment_add(struct steady_viewing *viewing, struct steady_segment *segment);

/* Where the segments of a file are, among others. */
struct hlist_head *steady_segments_of(const struct steady_file_key *key);

/* Its stream, if that is not revoked or given back. */
struct steady_stream *steady_viewing_stream(const struct steady_viewing *viewing);

/* Fills in all that is out. */
void steady_viewing_describe(const struct steady_viewing *viewing,
			     struct steady_viewing_info *info);

/* Tells the watchers, unless they were told a moment ago. */
void steady_viewing_announce(struct steady_viewing *viewing, u64 now);

/* These take that lock. The first returns -EMFILE if its user has too many. */
int steady_watcher_add(struct steady_watcher *watcher);
void steady_watcher_remove(struct steady_watcher *watcher);

/* ---- viewing_read.c ---- */

extern const struct steady_observer steady_viewing_observer;

/* ---- viewing_stream.c ---- */

/* These take steady_observe_lock. */

/*
 * The viewing for which @call wants a stream of @target, or an error pointer. Unless it is only a
 * @query, nobody else can have it. Moves @target to its position, and gives it @owner if it has one.
 */
struct steady_viewing *steady_viewing_claim(const struct steady_reserve *call, bool query,
					    struct steady_stream_file *target,
					    struct steady_owner *owner);

/* Gives up a claim that no stream has taken over. */
void steady_viewing_unclaim(struct steady_viewing *viewing, bool query);

/* A stream that is being granted takes the claim over, and one that is being closed lets go. */
void steady_viewing_attach(struct steady_stream *stream, struct steady_viewing *viewing);
void steady_viewing_detach(struct steady_stream *stream);

/* Its worker has ended. Gives up the claim, and the files. */
void steady_viewing_release(struct steady_stream *stream);

/* Whether the stream has waited long enough for its reader. */
bool steady_viewing_is_idle(const struct steady_stream *stream);

/* Tells the stream where its viewing is. It has @skipped if it has not read its way there. */
void steady_viewing_lead(struct steady_stream *stream, bool skipped);

/* ---- series.c ---- */

/*
 * The file that has the stream's data at @offset, with a new reference. The stream's own
 * @file, if it has no series.
 */
struct steady_source steady_series_source(struct steady_stream *stream, struct file *file,
					  u64 offset);

/* Takes from best effort others' reads of a further @file, for which the stream would wait. */
void steady_series_claim(struct steady_stream *stream, const struct file *file);

/* These need the stream's move_mutex, and its viewing to have it. */

/* Adds @file to the end. Returns -EFBIG if there are too many. */
int steady_series_append(struct steady_stream *stream, struct file *file);

/* STEADY_TUNE_JOIN. */
int steady_series_join(struct steady_stream *stream, u64 id);

/* Moves the further segments that come before this @number to @taken. Needs steady_observe_lock. */
void steady_series_take(struct steady_viewing *viewing, u32 number, struct list_head *taken);

/* Closes those. May sleep. */
void steady_series_close(struct list_head *taken);

#endif
