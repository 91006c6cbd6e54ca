// SPDX-License-Identifier: GPL-2.0
/*
 * The worker that reads the weights of the cgroups which use a disk.
 *
 * It allocates memory and takes the locks of cgroupfs, so a frozen queue must not wait for it.
 * It holds a reference on the disk instead, and only the module's exit waits.
 */
#include "api.h"
#include "compat/cgroup.h"
#include "sched/api.h"
#include "vfs/io_weight.h"

static void steady_lineage_read(struct steady_lineage *lineage, struct cgroup_subsys_state *css,
				dev_t devt)
{
	unsigned int level = 0;

	for (struct cgroup_subsys_state *above = css; above; above = steady_css_parent(above))
		level++;
	lineage->levels = min_t(unsigned int, level, STEADY_LINEAGE_LEVELS);

	for (; css; css = steady_css_parent(css)) {
		if (--level >= STEADY_LINEAGE_LEVELS)
			continue;
		lineage->ids[level] = steady_css_id(css);
		lineage->weights[level] = steady_io_weight(css, devt) ?: STEADY_WEIGHT_DEFAULT;
	}
}

void steady_weights_work(struct work_struct *work)
{
	struct steady_disk *disk = container_of(work, struct steady_disk, parties.work);

	for (unsigned int party = STEADY_PARTY_CGROUPS; party < STEADY_PARTIES; party++) {
		struct cgroup_subsys_state *css;
		struct steady_lineage lineage;

		spin_lock_bh(&disk->lock);
		css = disk->parties.all[party].unread;
		spin_unlock_bh(&disk->lock);
		if (!css)
			continue;

		steady_lineage_read(&lineage, css, disk->devt);
		spin_lock_bh(&disk->lock);
		steady_party_set_lineage(disk, party, &lineage, ktime_get_ns());
		spin_unlock_bh(&disk->lock);
		css_put(css);
	}
	steady_disk_put(disk);
}

int __init steady_weights_init(void)
{
	steady_weights_wq = alloc_workqueue("steady_weights", WQ_UNBOUND, 0);
	return steady_weights_wq ? 0 : -ENOMEM;
}

void steady_weights_exit(void)
{
	destroy_workqueue(steady_weights_wq);
}
