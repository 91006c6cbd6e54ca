// SPDX-License-Identifier: GPL-2.0
#include <sys/sysmacros.h>

#include "shared/follow/ledger.h"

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

size_t ledger_prune(struct ledger *ledger)
{
	size_t kept = 0;

	for (size_t i = 0; i < ledger->count; i++)
		if (stream_is_running(ledger->ids[i]))
			ledger->ids[kept++] = ledger->ids[i];
	ledger->count = ledger->count_after_pruning = kept;
	return kept;
}

void ledger_add(struct ledger *ledger, uint64_t id)
{
	if (ledger->count >= 2 * ledger->count_after_pruning + BATCH)
		ledger_prune(ledger);
	*ARRAY_APPEND(ledger->ids, ledger->count) = id;
}

bool ledger_has(const struct ledger *ledger, uint64_t id)
{
	for (size_t i = 0; i < ledger->count; i++)
		if (ledger->ids[i] == id)
			return true;
	return false;
}
