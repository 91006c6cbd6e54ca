// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>

#include "cluster/node/depot_costs.h"
#include "cluster/node/node.h"
#include "shared/block/settings.h"
#include "shared/block/stack.h"
#include "shared/profile/store.h"

/* A stack carries about as much as one of its disks. */
static bool find_disk(const struct depot *depot, struct disk *disk)
{
	struct disk_set disks = { 0 };
	struct stat status;

	if (fstat(depot->fd, &status) || disk_from_number(disk, status.st_dev))
		return false;
	stack_guess_disks(disk, &disks);
	if (disks.count)
		*disk = disks.items[0];
	disk_set_free(&disks);
	return true;
}

static enum exit_status find_cost(const struct depot *depot, struct member_depot *result,
				  struct profile *profile)
{
	struct steady_params params = steady_default_params();
	struct disk disk = { 0 };
	const bool has_disk = find_disk(depot, &disk);
	const struct settings settings = has_disk ? settings_read(&disk) : (struct settings){ 0 };
	enum exit_status status = settings_apply(&settings, &params, &(__u64){ 0 });
	bool is_found = node.config.profile;

	*result = (struct member_depot){ .id = depot->id };
	snprintf(result->label, sizeof(result->label), "%s", depot->path);
	if (settings.has[SETTING_USER_TIME])
		params.user_time_percent = settings.values[SETTING_USER_TIME];
	if (!status && node.config.profile)
		status = store_read_file(node.config.profile, profile);
	else if (!status && has_disk)
		status = store_fetch(&disk, profile, &is_found);
	if (status)
		return status;

	params.curve = &profile->curve;
	if (is_found)
		result->cost = disk_cost_of(&params, conf.round_ns);
	else
		report("warning: the disk of %s has no stored profile, so the schedule cannot plan for it; "
		       "run 'steadyctl enable', and start again",
		       depot->path);
	return EXIT_OK;
}

enum exit_status depot_costs_find(const struct depots *depots, struct member *member)
{
	struct profile *profile = alloc_zeroed(sizeof(*profile));
	enum exit_status status = EXIT_OK;

	for (size_t i = 0; !status && i < depots->count; i++)
		status = find_cost(&depots->items[i],
				   ARRAY_APPEND(member->depots, member->nr_depots), profile);
	free(profile);
	return status;
}
