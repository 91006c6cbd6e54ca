// SPDX-License-Identifier: GPL-2.0
/*
 * Where the data of an array lies on its members. This follows linear_conf(),
 * create_strip_zones() and calc_sectors() in the kernel's drivers/md.
 */
#include <linux/steady.h>

#include "shared/util/util.h"
#include "shared/block/topology.h"

#define for_each_member(member, raid)                              \
	for (const struct raid_member *(member) = (raid)->members; \
	     (member) < (raid)->members + (raid)->count; (member)++)

static void lay_out_linear(const struct raid *raid, struct layer *layer)
{
	uint64_t start = 0;

	for (unsigned int slot = 0; slot < raid->slots; slot++) {
		for_each_member(member, raid) {
			if (member->slot != slot)
				continue;
			layer_add(layer, (struct piece){ start, member->size, member->offset,
							 member->size, member->device });
			start += member->size;
		}
	}
}

static uint64_t whole_chunks(const struct raid *raid, const struct raid_member *member)
{
	return member->size / raid->chunk * raid->chunk;
}

/* Each zone is striped over the members that still have room, until the smallest is full. */
static void lay_out_zones(const struct raid *raid, struct layer *layer)
{
	for (uint64_t start = 0, used = 0;;) {
		uint64_t part = UINT64_MAX, width = 0;

		for_each_member(member, raid) {
			if (whole_chunks(raid, member) <= used)
				continue;
			part = MIN(part, whole_chunks(raid, member) - used);
			width++;
		}
		if (!width)
			return;

		for_each_member(member, raid) {
			if (whole_chunks(raid, member) > used)
				layer_add(layer, (struct piece){ start, part * width,
								 member->offset + used, part,
								 member->device });
		}
		if (width > 1)
			layer->grain = raid->chunk;
		start += part * width;
		used += part;
	}
}

static void lay_out_mirrors(const struct raid *raid, struct layer *layer)
{
	for_each_member(member, raid)
		layer_add(layer, (struct piece){ 0, member->size, member->offset, member->size,
						 member->device });
}

static void lay_out_raid10(const struct raid *raid, struct layer *layer)
{
	const uint64_t near = raid->near_copies, far = raid->far_copies;
	const uint64_t rows = raid->members[0].size / raid->chunk / far;
	const uint64_t chunks = rows * raid->slots / near;
	const uint64_t stride = howmany(chunks * near * far, raid->slots) / far;
	const uint64_t sections = raid->is_offset ? 1 : far;

	for_each_member(member, raid) {
		for (uint64_t section = 0; section < sections; section++)
			layer_add(layer,
				  (struct piece){
					  .length = chunks * raid->chunk,
					  .offset = member->offset + section * stride * raid->chunk,
					  .part = rows * far / sections * raid->chunk,
					  .device = member->device,
				  });
	}

	/* Where near copies wrap round, a member has several chunks in a row. */
	if (near < raid->slots)
		layer->grain = howmany(near, raid->slots - near) * far * raid->chunk;
}

static bool makes_sense(const struct raid *raid)
{
	if (!raid->count)
		return false;
	if (raid->level == RAID_10)
		return raid->chunk && raid->near_copies && raid->far_copies &&
		       raid->near_copies * raid->far_copies <= raid->slots;
	return raid->level == RAID_1 ||
	       (raid->count == raid->slots && (raid->chunk || raid->level == RAID_LINEAR));
}

bool raid_lay_out(const struct raid *raid, uint64_t start, uint64_t length, struct layer *layer)
{
	static void (*const lay_out[])(const struct raid *raid, struct layer *layer) = {
		[RAID_LINEAR] = lay_out_linear,
		[RAID_0] = lay_out_zones,
		[RAID_1] = lay_out_mirrors,
		[RAID_10] = lay_out_raid10,
	};
	const struct piece window = { .start = start, .length = length, .part = length };
	struct layer own = { 0 };

	if (!makes_sense(raid))
		return false;

	lay_out[raid->level](raid, &own);
	for (size_t i = 0; i < own.count; i++)
		layer_add(layer, piece_through(&window, &own.pieces[i]));
	layer->grain = MAX(layer->grain, own.grain);
	if (raid->level == RAID_1 || raid->level == RAID_10) {
		layer->flags |= STEADY_STACK_RELAYED;
		layer->is_mirror = true;
	}
	layer_free(&own);
	return true;
}
