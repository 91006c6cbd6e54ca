// SPDX-License-Identifier: GPL-2.0
#include <sys/sysmacros.h>

#include "shared/follow/lookup.h"

#define BATCH 32

struct cursor {
	struct steady_stream_info batch[BATCH];
	int count;
	int next;
};

static const struct steady_stream_info *next_stream(struct cursor *cursor)
{
	if (cursor->next >= cursor->count) {
		cursor->count = steady_list_streams(
			cursor->count > 0 ? cursor->batch[cursor->count - 1].id : 0, cursor->batch,
			BATCH, sizeof(*cursor->batch));
		cursor->next = 0;
	}
	return cursor->count > 0 ? &cursor->batch[cursor->next++] : NULL;
}

bool stream_is_running(uint64_t id)
{
	struct steady_stream_info info;

	return steady_list_streams(id - 1, &info, 1, sizeof(info)) == 1 && info.id == id &&
	       !info.revoked;
}

uint64_t stream_of_file(const struct actor *actor, struct file_id id)
{
	struct cursor cursor = { 0 };

	for (const struct steady_stream_info *info; (info = next_stream(&cursor));)
		if (!info->revoked && (info->pid == actor->pid || info->pid == actor->parent) &&
		    info->inode == id.inode && makedev(info->fs_major, info->fs_minor) == id.device)
			return info->id;
	return 0;
}

bool stream_is_held_by(pid_t pid)
{
	struct cursor cursor = { 0 };

	for (const struct steady_stream_info *info; (info = next_stream(&cursor));)
		if (info->pid == pid && !(info->kind & STEADY_STREAM_TIED))
			return true;
	return false;
}

size_t stream_ids_prune(struct stream_ids *stream_ids)
{
	size_t kept = 0;

	for (size_t i = 0; i < stream_ids->count; i++)
		if (stream_is_running(stream_ids->ids[i]))
			stream_ids->ids[kept++] = stream_ids->ids[i];
	stream_ids->count = stream_ids->count_after_pruning = kept;
	return kept;
}

void stream_ids_add(struct stream_ids *stream_ids, uint64_t id)
{
	if (stream_ids->count >= 2 * stream_ids->count_after_pruning + BATCH)
		stream_ids_prune(stream_ids);
	*ARRAY_APPEND(stream_ids->ids, stream_ids->count) = id;
}

bool stream_ids_has(const struct stream_ids *stream_ids, uint64_t id)
{
	for (size_t i = 0; i < stream_ids->count; i++)
		if (stream_ids->ids[i] == id)
			return true;
	return false;
}
