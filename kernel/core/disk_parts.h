/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_CORE_DISK_PARTS_H
#define STEADY_CORE_DISK_PARTS_H

#include <linux/interrupt.h>
#include <linux/kfifo.h>
#include <linux/rbtree.h>
#include <linux/workqueue.h>

#include "core/request.h"
#include "model/slowdown.h"
#include "model/weight.h"

struct cgroup_subsys_state;

/* The parts of &struct steady_disk, which names the file that owns each. */

#define STEADY_ESTIMATE_ZONES	32

/**
 * struct steady_estimate - the curve, cut down for use on every request
 * @access_ns: time to reach a place, by the highest bit of its distance in sectors
 * @mib_ns: time to transfer a MiB
 * @random_ns: time to reach a random place
 * @zone_bits: a zone has 2 to this power of sectors
 * @zone_mib_ns: @mib_ns, in each zone
 */
struct steady_estimate {
	u32 access_ns[64];
	u64 mib_ns;
	u64 random_ns;
	unsigned int zone_bits;
	u32 zone_mib_ns[STEADY_ESTIMATE_ZONES];
};

/**
 * struct steady_inflight - the requests that the disk has
 * @count: how many
 * @lanes: how many of each lane
 * @cost_ns: their predicted time
 * @sequential_bytes: the size of the sequential ones
 * @scattered: how many of best effort are not sequential
 * @generation: the bit that new requests get
 * @elders: requests with the other bit
 * @elders_since_ns: when the last of those was dispatched
 * @head: where the last request that was dispatched ends
 * @charged_ns: the disk's time has been charged to requests up to here; ahead of the
 *	clock while its cache has writes to put on the medium
 * @completed_ns: when it last completed one, or began after being idle
 * @mixed_until_ns: sequential and scattered IO count as competing until then
 * @sequential_ns: when the disk last had much sequential IO
 * @scattered_ns: and several scattered requests
 * @favoured_until_ns: more favoured reads are expected until then
 * @light_since_ns: since when the disk has had a light request
 * @light_done_ns: when it last completed one
 */
struct steady_inflight {
	unsigned int count;
	unsigned int lanes[STEADY_LANES];
	u64 cost_ns;
	u64 sequential_bytes;
	unsigned int scattered;
	bool generation;
	unsigned int elders;
	u64 elders_since_ns;
	sector_t head;
	u64 charged_ns;
	u64 completed_ns;
	u64 mixed_until_ns;
	u64 sequential_ns;
	u64 scattered_ns;
	u64 favoured_until_ns;
	u64 light_since_ns;
	u64 light_done_ns;
};

/**
 * struct steady_write_cache - what a disk's writes show of its cache
 * @head: where the last request that it completed ends
 * @score: rises with each write that is too quick to have reached the medium
 */
struct steady_write_cache {
	sector_t head;
	unsigned int score;
};

#define STEADY_TASK_SET_BITS	6
#define STEADY_TASK_WAYS	4

/**
 * struct steady_task - a recent sender of best-effort IO
 * @pid: its thread
 * @thread: the same; only to be compared
 * @requests: not yet finished
 * @heavy: its last request was
 * @credit_ns: disk time that it may still use as a light task
 * @idle_since_ns: when @requests last fell to 0
 * @end: where its last request ends
 */
struct steady_task {
	pid_t pid;
	const struct task_struct *thread;
	unsigned int requests;
	bool heavy;
	u64 credit_ns;
	u64 idle_since_ns;
	sector_t end;
};

struct steady_tasks {
	struct steady_task sets[1 << STEADY_TASK_SET_BITS][STEADY_TASK_WAYS];
};

enum {
	STEADY_PARTY_ROOT,	/* the root cgroup, and those for which there is no room */
	STEADY_PARTY_REALTIME,
	STEADY_PARTY_IDLE,
	STEADY_PARTY_CGROUPS,	/* the first of the other cgroups */
	STEADY_PARTIES = 16,
};

/**
 * struct steady_party - a class of IO priority, or a cgroup, that sends best-effort IO
 * @requests: queued or in flight
 * @left_ns: when one of them last finished
 * @id: its cgroup's, or 0
 * @lineage: the weights, as they were last read
 * @reread_ns: when they are next to be read
 * @unread: the cgroup, with a reference, while the worker has yet to read them
 * @portion: what the weights come to, or 0 while they do not count
 * @clock_ns: its disk time, divided by @portion
 */
struct steady_party {
	unsigned int requests;
	u64 left_ns;
	u64 id;
	struct steady_lineage lineage;
	u64 reread_ns;
	struct cgroup_subsys_state *unread;
	u32 portion;
	u64 clock_ns;
};

/**
 * struct steady_parties - the parties of a disk; a set of them has a bit for each
 * @present: those that have requests, or have just had
 * @outranked: those of them that wait for a higher class
 * @ahead: those whose heavy IO waits for other cgroups
 * @expect_betters: a higher class than is being served has lately used the disk
 * @weighted: so has a cgroup with a weight
 * @clock_ns: that of the cgroup which is furthest behind
 * @realtime_until_ns: real-time IO is expected until then
 * @busy_until_ns: and any but idle IO; may be read without the disk's lock
 * @work: reads weights; holds a reference on the disk
 * @all: the parties
 */
struct steady_parties {
	unsigned long present;
	unsigned long outranked;
	unsigned long ahead;
	bool expect_betters;
	bool weighted;
	u64 clock_ns;
	u64 realtime_until_ns;
	u64 busy_until_ns;
	struct work_struct work;
	struct steady_party all[STEADY_PARTIES];
};

/**
 * struct steady_best_effort - the light and the heavy lane
 * @light: the favoured ones and then the others, each by arrival
 * @last_favoured: the place in @light that parts them
 * @nr_light: how many the others are
 * @light_lead_ns: how far light requests have got ahead of waiting heavy ones
 * @fifo: heavy reads and writes, by arrival
 * @writes: how many of those are writes, and not of the idle class
 * @throttled: tasks that wait for that to fall
 * @sorted: the same, by sector
 * @position: where the last heavy read and write ended
 * @direction: of the current batch
 * @party: of its last request
 * @batch_count: its requests so far
 * @batch_ns: their predicted time
 * @read_batches: batches of reads since writes began to wait
 * @expecting: the batch's last request was a reader's that is likely to go on
 * @reader: the task of the batch's last request, or NULL; only to be compared
 * @was_overdue: the last request that was taken was
 * @longest_wait: that any request has had, in jiffies
 */
struct steady_best_effort {
	struct list_head light;
	struct list_head *last_favoured;
	unsigned int nr_light;
	u64 light_lead_ns;
	struct list_head fifo[2];
	unsigned int writes;
	wait_queue_head_t throttled;
	struct rb_root sorted[2];
	sector_t position[2];
	unsigned int direction;
	unsigned int party;
	unsigned int batch_count;
	u64 batch_ns;
	unsigned int read_batches;
	bool expecting;
	const struct steady_task *reader;
	bool was_overdue;
	u64 longest_wait;
};

/**
 * struct steady_checkpoints - metadata on its way from the journal to its place
 * @queue: its requests, by arrival
 * @count: how many those are; may be read without the disk's lock
 * @throttled: tasks that wait for that to fall
 * @served_ns: when one was last dispatched, or the queue was empty
 * @batch_left: how many more go before the head leaves them
 */
struct steady_checkpoints {
	struct list_head queue;
	unsigned int count;
	wait_queue_head_t throttled;
	u64 served_ns;
	unsigned int batch_left;
};

/**
 * struct steady_dispatch - the choice between lanes
 * @direct: requests that go ahead of all lanes: requeued, or on a bypassed disk
 * @startup: the startup lane, by arrival
 * @journal: the journal lane, by arrival
 * @checkpoints: metadata on its way to its place; it follows @journal
 * @owed_ns: disk time that best effort is owed under its share; negative if ahead
 * @updated_ns: when @owed_ns and @served_ns were brought up to date
 * @served_ns: when each lane was last served or empty; the light one stands for both
 *	of best effort
 * @choice: the last that was made between the lanes
 * @expect_until_ns: until then, the disk waits for the journal lane
 * @run_id: the stream of the last request dispatched, or 0
 * @run_ns: the predicted time of that stream's requests in a row
 */
struct steady_dispatch {
	struct list_head direct;
	struct list_head startup;
	struct list_head journal;
	struct steady_checkpoints checkpoints;
	s64 owed_ns;
	u64 updated_ns;
	u64 served_ns[STEADY_LANES];
	struct steady_choice choice;
	u64 expect_until_ns;
	u64 run_id;
	u64 run_ns;
};

/**
 * struct steady_cycle - the streams' schedule; it runs while there are any
 * @start_ns: when this cycle's sweep was planned
 * @end_ns: when the cycle ends
 * @length_ns: its nominal length
 * @review_ns: when the order of the sweep is next looked at
 * @pace_ns: the time from @start_ns in which the sweep should be done
 * @work_ns: the predicted time of the whole sweep
 * @left_ns: that of its rest
 * @journal_left_ns: what the journal lane may take when there is no spare time
 * @streams: how many the sweep has
 * @rests: how many read streams it has not
 * @waiting: streams whose turn has not begun, in the order of the sweep
 * @resting: read streams with no turn, that have yet to let go of what has been played
 * @serving: streams in their turn
 * @in_slack: streams with IO to do outside a turn, mostly by arrival
 * @watched: streams whose reader may be about to show up elsewhere
 * @off_schedule: streams whose reader has left its schedule
 * @stalled: streams that have missed, and are still waiting
 * @read_early_ns: the disk time of what schedules had read early, as the last cycle ended
 * @wanted_until_ns: until then, best effort is taken to want all the time that it can get
 * @stream_ns: disk time that streams have used in this cycle
 * @best_effort_ns: and all other IO
 * @starts_ns: the part of @stream_ns that filled the buffers of newcomers, outside turns
 * @last_starts_ns: the same, of the last cycle
 * @count: cycles completed
 * @misses: of all streams
 * @slack_last_ns: of the last cycle
 * @slack_least_ns: of any cycle
 * @stream_total_ns: the sum of @stream_ns over earlier cycles
 * @best_effort_total_ns: and of @best_effort_ns
 */
struct steady_cycle {
	u64 start_ns;
	u64 end_ns;
	u64 length_ns;
	u64 review_ns;
	u64 pace_ns;
	u64 work_ns;
	u64 left_ns;
	u64 journal_left_ns;
	unsigned int streams;
	unsigned int rests;
	struct list_head waiting;
	struct list_head resting;
	struct list_head serving;
	struct list_head in_slack;
	struct list_head watched;
	struct list_head off_schedule;
	struct list_head stalled;
	u64 read_early_ns;
	u64 wanted_until_ns;
	u64 stream_ns;
	u64 best_effort_ns;
	u64 starts_ns;
	u64 last_starts_ns;
	u64 count;
	u64 misses;
	s64 slack_last_ns;
	s64 slack_least_ns;
	u64 stream_total_ns;
	u64 best_effort_total_ns;
};

/**
 * struct steady_health - how a disk keeps to its profile; under its lock
 * @slowdown: what has been measured
 * @slowness: what the disk's curve is now made for; written under the mutex too
 * @overdrawn: the streams do not fit under that curve; likewise
 * @catching_up: the most cycles for which streams still have best effort's time
 * @is_shedding: it has shed streams, and not caught up since; written under the mutex too
 * @misses_seen: the disk's, when it was last asked whether it is late
 * @silences: how often it has fallen silent under streams
 * @is_after_silence: it has not caught up since the last time
 * @sheds: streams that were revoked for its slowness, or for want of memory
 * @shed_ns: when the last of them was
 */
struct steady_health {
	struct steady_slowdown slowdown;
	u32 slowness;
	bool overdrawn;
	unsigned int catching_up;
	bool is_shedding;
	u64 misses_seen;
	u64 silences;
	bool is_after_silence;
	u64 sheds;
	u64 shed_ns;
};

/**
 * struct steady_commit - a disk's write streams and their commits
 * @writers: the admitted write streams
 * @bounced: write streams whose data comes in other pages, as from dm-crypt
 * @deferred: write streams on a stack, such as a mirror, that writes from its own thread
 * @next_look_ns: they are not looked at again before this
 * @running: a commit is under way
 * @began_ns: when the last one began
 * @ended_ns: and ended
 * @due_ns: when the oldest data in the one that is under way outlives its bound
 * @slowest_ns: the longest that one has taken, fading
 * @count: commits so far
 */
struct steady_commit {
	struct list_head writers;
	unsigned int bounced;
	unsigned int deferred;
	u64 next_look_ns;
	bool running;
	u64 began_ns;
	u64 ended_ns;
	u64 due_ns;
	u64 slowest_ns;
	u64 count;
};

/**
 * struct steady_blockers - a disk's streams whose programs wait behind other IO
 * @streams: those whose file's lock is waited for, or whose file system is being frozen
 * @next_look_ns: the streams are not looked at again before this
 */
struct steady_blockers {
	struct list_head streams;
	u64 next_look_ns;
};

/*
 * The disk is given no more requests than this, so that there is room for all of their
 * completions.
 */
#define STEADY_INFLIGHT_MAX	512

/**
 * struct steady_completions - requests that have finished, and are yet to be counted
 * @lock: for @ring; see lock.h
 * @ring: the oldest first
 * @tasklet: counts them
 */
struct steady_completions {
	spinlock_t lock; /* see above */
	DECLARE_KFIFO_PTR(ring, struct steady_completion);
	struct tasklet_struct tasklet;
};

/**
 * struct steady_watchdog - notices when steady itself holds a disk up
 * @work: runs while we keep an idle disk waiting
 * @stuck_since_ns: when we began to keep an idle disk waiting, or 0
 * @stuck_ns: for how long we have been seen to
 * @reason: why it fired; under the disk's mutex
 */
struct steady_watchdog {
	struct delayed_work work;
	u64 stuck_since_ns;
	u64 stuck_ns;
	char reason[96];
};

#endif
