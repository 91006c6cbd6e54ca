/* SPDX-License-Identifier: GPL-2.0 */
/* One viewing that a rule covers, and its way to a stream. */
#ifndef STEADY_FOLLOW_VIEWING_H
#define STEADY_FOLLOW_VIEWING_H

#include "shared/follow/history.h"
#include "shared/follow/pace.h"
#include "shared/follow/process.h"
#include "shared/follow/series.h"

/* What a viewing keeps of its rule, which may be replaced while the stream goes on. */
struct terms {
	char *name;
	bool is_auto;
	bool is_excluded;
	uint64_t rate;
	uint64_t min_size;
	int32_t priority;
	int64_t probation_ns;
};

/* The files that a viewing's stream has been given beyond the one that is read. */
struct series {
	bool is_known;
	struct series_step step;
	/* From the file with the number @first on. */
	struct words paths;
	uint32_t first;
	/* When the next was last sent to be looked up, or 0; and how often. */
	int64_t lookup_ns;
	unsigned int lookups;
};

struct viewing {
	TAILQ_ENTRY(viewing) link;
	/* As it was at @seen_ns. */
	struct steady_viewing_info info;
	int64_t seen_ns;
	/* Of the file that is being read. */
	char *path;
	struct terms terms;

	/* What the files before this one add to the totals, while a series has no stream. */
	struct pace_sample before;
	struct pace pace;
	/* As its probation began, and whether it has passed that. */
	struct pace_sample trial;
	bool has_passed;
	struct series series;
	/* A later viewing goes on in its place. */
	bool is_succeeded;

	/* The rule's rate or the file's; 0 while it is not known. */
	uint64_t base;
	/* The version that was given to the rate cache, for as long as an answer is due; or zero. */
	struct file_version probed;
	bool is_guess;
	bool is_scheduled;
	/* What its stream has. */
	int64_t lead_ns;
	bool has_had_stream;

	/* Why it has none, and when that is tried again or a higher rate is. */
	enum unserved unserved;
	int64_t retry_ns;
	/* What has been told of it. */
	bool is_refusal_told;
	/* Since when the disk has been too busy with other starts, or 0. */
	int64_t put_off_ns;
	bool is_shortage_told;
	uint32_t waits_told;
	int64_t wait_told_ns;
};

TAILQ_HEAD(viewing_list, viewing);

struct viewing_table {
	const struct follow_config *config;
	/* The module's descriptor, or -1. */
	int watcher;
	/* The one that was announced last comes last. */
	struct viewing_list all;
};

extern struct viewing_table viewing_table;

void viewing_see(struct viewing *viewing, const struct steady_viewing_info *info);

/* Asks the module again. Returns false if that has forgotten it. */
bool viewing_refresh(struct viewing *viewing);

/* Returns 0 or -errno. */
int viewing_tune(uint64_t id, struct steady_tune *tune);

struct subject viewing_subject(const struct viewing *viewing);
struct file_id viewed_file(const struct steady_viewing_info *info);
struct file_id viewing_file(const struct viewing *viewing);
struct pace_sample viewing_sample(const struct viewing *viewing);

/* The rate by which its pace is judged, also while its own is not known. */
uint64_t viewing_base(const struct viewing *viewing);

/* Whether it is a copy or a scan for certain. A viewer who is starved never rests either. */
bool viewing_is_copy(const struct viewing *viewing);

void viewing_end_stream(struct viewing *viewing);

/* Room on a full disk. Each ends one stream, and returns whether there was one to end. */

/* That of a copy or a scan on the file system. */
bool room_take_from_copy(dev_t device);
/* That, unless @viewing is no better; or the one that it has left by a seek. If it may help. */
bool room_make(const struct viewing *viewing, const struct steady_verdict *verdict);

/* The first reads, which go ahead of bulk work while the viewing is being recognised. */

void favour_grant(const struct viewing *viewing);
/* The reader has turned out to be a viewer, so its program is no scan. */
void favour_refund(const struct viewing *viewing);
void favour_end(const struct viewing *viewing);
/* For the reads of a probe, which a viewer waits for. */
void favour_probe(uint64_t id);

/* Series of files. */

/*
 * Looks whether a new viewing goes on from another that has come to the end of its file. Returns
 * that one if it has a stream, which then goes on in the new one's place.
 */
struct viewing *viewing_link(struct viewing *viewing);

/*
 * Gives its stream the next files, as far as that waits for no disk. Returns a verdict with a
 * refusal if their seeks do not fit.
 */
struct steady_verdict viewing_extend(struct viewing *viewing);

/* Opens a regular file for reading, and nothing else. May be -errno. */
int open_regular(const char *path, struct statx *status);

/* Lines that may explain a stall. Each is told only if it is news. */

void viewing_tell_late_start(const struct viewing *viewing);
void viewing_tell_shortage(struct viewing *viewing, uint64_t need, const char *cause);
void viewing_tell_wait(struct viewing *viewing);

/* Streams. */

/* Whether it reads as a viewer does, and may ask now. If not, it has the reason. */
bool viewing_deserves_stream(struct viewing *viewing, const struct pace_sample *now);

/* Sets the base of one whose rate is auto, as far as that is known. Returns its schedule, if any. */
struct steady_slots viewing_find_rate(struct viewing *viewing, int fd, const struct statx *status);

/* Takes it as far towards a stream as it can go now, or keeps the one that it has in step. */
void viewing_attend(struct viewing *viewing);

/* Looks whether the files that are being looked up for it have been found. */
void viewing_go_on(struct viewing *viewing);

#endif
