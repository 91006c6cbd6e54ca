/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_FOLLOW_FILE_H
#define STEADY_FOLLOW_FILE_H

#include "shared/follow/journal.h"
#include "shared/follow/match.h"

enum stage {
	/* It needs no stream, as far as can be told now. */
	STAGE_IGNORED,
	/* It may yet grow to the rule's size. */
	STAGE_SMALL,
	/* For its probation to end, for the program to use it, or for its rate. */
	STAGE_WAITING,
	STAGE_REFUSED,
	STAGE_RESERVED,
	STAGE_CLOSED,
};

/* A file that a followed process has open, or has only mapped. */
struct file {
	LIST_ENTRY(file) link;
	struct process *process;
	/* The process's descriptor, or -1. */
	int fd;
	/* Zero unless it is only mapped. */
	struct mapping mapping;
	uint64_t mount_id;
	struct file_version now;
	/* The process's survey that last saw it. */
	unsigned long seen;

	bool is_matched;
	struct rule_match match;
	enum stage stage;
	/* When to look again, even if the process opens nothing. */
	int64_t due_ns;

	/* What it was like at the first look, which tells what the program does with it. */
	int64_t since_ns;
	struct file_version first;
	uint64_t first_position;
	bool has_moved;
	bool is_mapped;
	/* DIRECTION_BOTH while it is not known. */
	enum direction direction;

	/* The version that was given to the rate cache; zero before. */
	struct file_version probed;
	/* 0 while it is not known. */
	uint64_t rate;
	/* It is a fallback, until the probe answers. */
	bool is_rate_provisional;
	/* It is the mean of a schedule, which the rate cache has. */
	bool is_scheduled;
	uint64_t stream_id;
	/* Held only to move it or to change its rate; otherwise -1. */
	int stream;
};

struct file *file_new(struct process *process, int fd);
void file_free(struct file *file);

void file_see(struct file *file, const struct statx *status);
void file_see_mapping(struct file *file, const struct mapping *mapping);

/* Whether the descriptor, which now has @status, is the same as ever. */
bool file_is_still(const struct file *file, const struct statx *status);
/* Sees it again without a survey. Returns whether the process still has it. */
bool file_refresh(struct file *file);

/* Takes it as far towards a stream as it can go now. */
void file_look(struct file *file);

void file_close(struct file *file);
void file_forget_rules(struct file *file);

/* NULL while the direction is not known. */
const struct rule *file_rule(const struct file *file);
struct subject file_subject(const struct file *file);

#endif
