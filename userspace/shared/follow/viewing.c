// SPDX-License-Identifier: GPL-2.0
#include <string.h>
#include <sys/sysmacros.h>

#include "shared/follow/viewing.h"
#include "shared/util/clock.h"

/* No film has a higher rate. */
#define UNKNOWN_BASE UINT64_C(16000000)

struct viewing_table viewing_table = {
	.watcher = -1,
	.all = TAILQ_HEAD_INITIALIZER(viewing_table.all),
};

int viewing_tune(uint64_t id, struct steady_tune *tune)
{
	tune->id = id;
	return steady_tune(viewing_table.watcher, tune, sizeof(*tune));
}

struct subject viewing_subject(const struct viewing *viewing)
{
	return (struct subject){
		.file = viewing->path,
		.comm = viewing->info.comm,
		.pid = viewing->info.pid,
		.rule = viewing->terms.name,
	};
}

struct file_id viewed_file(const struct steady_viewing_info *info)
{
	return (struct file_id){ makedev(info->fs_major, info->fs_minor), info->inode };
}

struct file_id viewing_file(const struct viewing *viewing)
{
	return viewed_file(&viewing->info);
}

uint64_t viewing_base(const struct viewing *viewing)
{
	return viewing->base ?: viewing->terms.rate ?: UNKNOWN_BASE;
}

bool viewing_is_copy(const struct viewing *viewing)
{
	const struct pace *pace = &viewing->pace;

	return pace_yields(pace) && (pace->scattered || pace->rates[0] > viewing_base(viewing));
}

struct pace_sample viewing_sample(const struct viewing *viewing)
{
	return (struct pace_sample){
		.at_ns = viewing->seen_ns,
		.read_bytes = viewing->before.read_bytes + viewing->info.read_bytes,
		.passed_bytes = viewing->before.passed_bytes + viewing->info.passed_bytes,
		.busy_ns = viewing->before.busy_ns + (int64_t)viewing->info.busy_ns,
		.jumps = viewing->before.jumps + viewing->info.jumps,
	};
}

/* Brings its path up to date with the file that is being read. */
static void follow_series(struct viewing *viewing)
{
	struct series *series = &viewing->series;
	struct words *paths = &series->paths;
	const uint32_t file = viewing->info.file;
	struct subject subject;

	if (!viewing->info.stream)
		words_free(paths);
	if (!paths->count || series->first > file)
		return;
	for (; paths->count && series->first <= file; series->first++) {
		free(viewing->path);
		viewing->path = paths->items[0];
		memmove(paths->items, paths->items + 1, --paths->count * sizeof(*paths->items));
	}
	subject = viewing_subject(viewing);
	history_begin(viewing->info.stream, &subject, viewing->is_guess);
}

void viewing_see(struct viewing *viewing, const struct steady_viewing_info *info)
{
	const bool has_gap = info->gaps != viewing->info.gaps;
	struct pace_sample sample = viewing_sample(viewing);

	if (has_gap)
		pace_add_gap(&viewing->pace, (int64_t)info->gap_ns, sample.read_bytes,
			     viewing_base(viewing));
	viewing->info = *info;
	viewing->seen_ns = clock_now_ns();
	follow_series(viewing);
}

bool viewing_refresh(struct viewing *viewing)
{
	struct steady_viewing_info info = { .id = viewing->info.id };

	if (steady_get_viewing(viewing_table.watcher, &info, sizeof(info))) {
		viewing->info.stream = 0;
		viewing->info.opens = 0;
		return false;
	}
	viewing_see(viewing, &info);
	return true;
}

void viewing_end_stream(struct viewing *viewing)
{
	if (viewing->info.stream)
		viewing_tune(viewing->info.id, &(struct steady_tune){ .tuning = STEADY_TUNE_END });
	viewing->info.stream = 0;
	follow_series(viewing);
}
