// SPDX-License-Identifier: GPL-2.0
/*
 * Taking reads out of best effort for a viewing, whose they are not until it has a stream.
 */
#include "sched/api.h"
#include "stream/api.h"
#include "vfs/api.h"

/* Without streams, best effort has all of the disk's time, and the light lane comes first. */
bool steady_favour_may_go_first(const struct steady_disk *disk, struct request *rq)
{
	return steady_disk_has_streams(disk) && steady_rq_can_be_favoured(rq);
}

static void steady_favour_from(struct steady_disk *disk, struct list_head *list,
			       const struct address_space *mapping, bool is_first, u64 now)
{
	struct request *rq, *next;

	list_for_each_entry_safe(rq, next, list, queuelist) {
		if (steady_rq(rq)->of_stream || steady_rq_range(rq).mapping != mapping)
			continue;
		if (is_first && steady_favour_may_go_first(disk, rq)) {
			steady_best_effort_remove(disk, rq);
			steady_task_release(steady_rq(rq), now);
			steady_turn_add_early(disk, rq);
			steady_disk_run(disk);
		} else {
			steady_best_effort_favour(disk, rq);
		}
	}
}

void steady_favour_queued(struct steady_disk *disk, const struct address_space *mapping,
			  bool is_first, u64 now)
{
	steady_favour_from(disk, &disk->best_effort.light, mapping, is_first, now);
	steady_favour_from(disk, &disk->best_effort.fifo[READ], mapping, is_first, now);
}
