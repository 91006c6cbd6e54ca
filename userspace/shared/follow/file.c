// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "shared/util/clock.h"
#include "shared/follow/history.h"
#include "shared/follow/timer.h"
#include "shared/follow/process.h"

/* A file that the program leaves alone is looked at less and less often. */
#define LOOK_AGE_DIVISOR 16
#define LOOK_MIN_NS (50 * NSEC_PER_MSEC)
#define LOOK_WAITING_MAX_NS (500 * NSEC_PER_MSEC)
#define LOOK_SMALL_MAX_NS (5 * NSEC_PER_SEC)
#define LOOK_HELD_NS (250 * NSEC_PER_MSEC)
/* A program that has not read a file in this time has it open for later. */
#define FIRST_READ_NS (100 * NSEC_PER_MSEC)
/* How long a recorder has to open its next segment. The last stays open for as long. */
#define SPARE_NS (500 * NSEC_PER_MSEC)

struct file *file_new(struct process *process, int fd)
{
	struct file *file = alloc_zeroed(sizeof(*file));

	file->process = process;
	file->fd = fd;
	file->stream = -1;
	file->due_ns = NEVER;
	file->direction = DIRECTION_BOTH;
	return file;
}

void file_free(struct file *file)
{
	reserve_release(file);
	free(file->match.path);
	free(file);
}

void file_see(struct file *file, const struct statx *status)
{
	file->now = file_version_of(status);
	file->mount_id = status->stx_mnt_id;
	file->seen = file->process->surveys;
}

void file_see_mapping(struct file *file, const struct mapping *mapping)
{
	struct statx status;

	file->mapping = *mapping;
	file->is_mapped = true;
	file->seen = file->process->surveys;
	if (file->is_matched && !file->match.path)
		return;
	if (!borrowed_fd_stat(file, &status) && S_ISREG(status.stx_mode))
		file_see(file, &status);
}

bool file_is_still(const struct file *file, const struct statx *status)
{
	return is_same_file(file->now.id, file_id_of(status)) &&
	       file->mount_id == status->stx_mnt_id;
}

/* Its place may have changed, as when a player moves a window over it. */
static bool refresh_mapping(struct file *file)
{
	const struct mappings mappings = proc_read_mappings(file->process->pid);
	size_t i = 0;

	while (i < mappings.count && !is_same_file(mappings.items[i].id, file->mapping.id))
		i++;
	if (i < mappings.count)
		file_see_mapping(file, &mappings.items[i]);
	free(mappings.items);
	return i < mappings.count;
}

bool file_refresh(struct file *file)
{
	struct statx status;

	if (file->fd < 0)
		return refresh_mapping(file);
	if (borrowed_fd_stat(file, &status) || !file_is_still(file, &status))
		return false;
	file_see(file, &status);
	return true;
}

void file_close(struct file *file)
{
	if (file->direction != DIRECTION_WRITE)
		reserve_release(file);
	file->fd = -1;
	file->stage = STAGE_CLOSED;
	file->due_ns = clock_now_ns() + SPARE_NS;
}

void file_forget_rules(struct file *file)
{
	free(file->match.path);
	file->match = (struct rule_match){ 0 };
	file->is_matched = false;
	if (file->stream < 0)
		file->rate = 0;
	if (file->stage == STAGE_REFUSED)
		file->due_ns = 0;
}

const struct rule *file_rule(const struct file *file)
{
	return file->direction == DIRECTION_BOTH ? NULL : file->match.rules[file->direction];
}

struct subject file_subject(const struct file *file)
{
	const struct rule *rule = file_rule(file);

	return (struct subject){
		.file = file->match.path,
		.comm = file->process->comm,
		.pid = file->process->pid,
		.rule = rule ? rule->name : NULL,
	};
}

static void ignore(struct file *file)
{
	file->stage = STAGE_IGNORED;
	file->due_ns = NEVER;
}

static void look_later(struct file *file, enum stage stage)
{
	const int64_t now_ns = clock_now_ns(), age_ns = now_ns - file->since_ns;
	const int64_t most_ns = stage == STAGE_SMALL ? LOOK_SMALL_MAX_NS : LOOK_WAITING_MAX_NS;

	file->stage = stage;
	file->due_ns = now_ns + MIN(MAX(age_ns / LOOK_AGE_DIVISOR, LOOK_MIN_NS), most_ns);
}

/* A file that is open both ways has to show what it is for, unless it is new. */
static enum direction find_direction(const struct file *file, int flags)
{
	if ((flags & O_ACCMODE) != O_RDWR)
		return (flags & O_ACCMODE) == O_RDONLY ? DIRECTION_READ : DIRECTION_WRITE;
	if (!file->first.size || flags & O_APPEND || file->now.size != file->first.size ||
	    file->now.modified_ns != file->first.modified_ns)
		return DIRECTION_WRITE;
	return file->has_moved ? DIRECTION_READ : DIRECTION_BOTH;
}

static void observe(struct file *file, const struct borrowed_fd *borrowed)
{
	if (!file->since_ns) {
		file->since_ns = clock_now_ns();
		file->first = file->now;
		file->first_position = borrowed->position;
	}
	/* A mapping shows no position. */
	file->has_moved |= file->is_mapped || borrowed->position != file->first_position;
	file->is_watched = borrowed->is_watched && !file->is_mapped;
	file->direction = find_direction(file, borrowed->flags);
}

/* An open that was let through on the word of admission is owed its stream. */
static bool has_passed_probation(const struct file *file, const struct rule *rule)
{
	if (file->is_watched)
		return clock_now_ns() - file->since_ns >= MAX(rule->probation_ns, FIRST_READ_NS);
	if (file->direction == DIRECTION_WRITE || !rule->probation_ns)
		return true;
	if (clock_now_ns() - file->since_ns < rule->probation_ns)
		return false;
	return file->has_moved || rule->on_refusal == ON_REFUSAL_FAIL;
}

/* A reader's file may be a recording that has just begun. */
static void await_growth(struct file *file)
{
	if (file->direction == DIRECTION_WRITE || is_media_name(file->match.path))
		look_later(file, STAGE_SMALL);
	else
		ignore(file);
}

/*
 * Whether a file that the viewings will look after is owed a stream before its first read. It is
 * if its open was let through on the word of admission, or its rule has no probation.
 */
static bool is_expected(const struct borrowed_fd *borrowed, const struct rule *rule)
{
	return !borrowed->is_viewed && (!rule->probation_ns || rule->on_refusal == ON_REFUSAL_FAIL);
}

static void exclude(struct file *file)
{
	const struct subject subject = file_subject(file);

	if (!file->is_watched && file->stage != STAGE_REFUSED)
		history_unserved(&subject, UNSERVED_EXCLUDED);
	file->stage = STAGE_REFUSED;
	file->due_ns = NEVER;
}

static void advance(struct file *file, const struct borrowed_fd *borrowed)
{
	const struct rule *rule;

	observe(file, borrowed);
	rule = file_rule(file);
	if (rule && rule->is_excluded)
		exclude(file);
	else if (rule ? file->is_watched && !is_expected(borrowed, rule) :
			file->direction != DIRECTION_BOTH)
		ignore(file);
	else if (rule && !rule_covers_size(rule, file->direction, file->match.path, file->now.size))
		await_growth(file);
	else if (!rule || !has_passed_probation(file, rule) || !reserve_try(file, borrowed))
		look_later(file, STAGE_WAITING);
}

/* It was revoked, or the program has opened the file anew under the same number. */
static void start_over(struct file *file)
{
	reserve_release(file);
	ignore(file);
	file->since_ns = 0;
	file->stream_id = 0;
	file->has_moved = false;
	file->rate = 0;
}

static void keep(struct file *file, const struct borrowed_fd *borrowed)
{
	file->stage = STAGE_RESERVED;
	reserve_update(file, borrowed);
	file->due_ns = file->stream < 0 ? NEVER : clock_now_ns() + LOOK_HELD_NS;
}

static void look_through(struct file *file, const struct borrowed_fd *borrowed)
{
	const bool is_revoked = file->stream >= 0 && !stream_is_running(file->stream_id);
	const bool has_stream = borrowed->has_stream && !is_revoked;

	if (file->stage == STAGE_RESERVED && !has_stream)
		start_over(file);
	if (!has_stream && file->match.path)
		advance(file, borrowed);
	if (has_stream || file->stage == STAGE_RESERVED)
		keep(file, borrowed);
}

/* Programs map their locales, fonts and classes. */
static bool is_part_of_program(const struct file *file)
{
	return file->fd < 0 && path_within(file->match.path, "/usr") &&
	       !is_media_name(file->match.path);
}

static void ensure_matched(struct file *file)
{
	if (file->is_matched)
		return;
	file->is_matched = true;
	if (file->now.id.inode)
		file->match = match_file(file->process, borrowed_fd_link(file), file->mount_id,
					 &file->now);
	if (file->match.path && is_part_of_program(file)) {
		free(file->match.path);
		file->match = (struct rule_match){ 0 };
	}
}

static void tell_withheld(struct file *file, int error)
{
	const struct subject subject = file_subject(file);

	if (error == -EBADF || error == -ESRCH || error == -ENOENT ||
	    file->process->is_closed_to_us)
		return;
	file->process->is_closed_to_us = true;
	if (journal_admits(TOPIC_OBSTACLE))
		journal_write(TOPIC_OBSTACLE, &subject, "cannot reach the open file: %s%s",
			      strerror(-error),
			      error == -EPERM ? "; that takes the right to trace the process" : "");
}

void file_look(struct file *file)
{
	struct borrowed_fd borrowed;
	int ret;

	ensure_matched(file);
	if (!file->match.path && file->stream < 0) {
		ignore(file);
		return;
	}
	if (file->stage == STAGE_REFUSED && clock_now_ns() < file->due_ns)
		return;

	ret = borrowed_fd_get(file, &borrowed);
	if (ret) {
		tell_withheld(file, ret);
		reserve_release(file);
		ignore(file);
		return;
	}
	look_through(file, &borrowed);
	close(borrowed.fd);
}
