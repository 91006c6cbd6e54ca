// SPDX-License-Identifier: GPL-2.0
/*
 * Reading for a client that wants its data early.
 *
 * A read beyond the stream's buffer is best effort. It locks its pages and may then wait for
 * a place in the disk's queue, where the kernel cannot hurry it when the stream comes to need
 * them. Among a hundred such readers, that wait outlasts a client's lead.
 *
 * So only a few read early at a time, and only with a lead in hand. The others wait for what
 * their streams bring.
 */
#include <fcntl.h>
#include <stdatomic.h>
#include <unistd.h>

#include "shared/util/clock.h"
#include "src/steady-serve/sending.h"

#define EARLY_READERS_MAX 2
#define LEAD_MIN_NS (3 * NSEC_PER_SEC / 2)
#define LOOK_NS (50 * NSEC_PER_MSEC)
#define QUICK_LOOK_NS (4 * NSEC_PER_MSEC)
/* What is due and does not come in this time is not on its way. */
#define PATIENCE_NS (750 * NSEC_PER_MSEC)
/* So that an early read is worth its seek. */
#define EARLY_BYTES (512 * KIB)

static atomic_int early_readers;

/* A read with RWF_NOWAIT cannot be used to ask: on Linux 6.12 it starts the IO all the same. */
bool readahead_has_reached(const struct body_writer *writer, uint64_t end)
{
	struct playback *playback = writer->ref.playback;

	return !playback || playback->owner != &writer->ref ||
	       (end > writer->cached.start && end <= writer->cached.end) ||
	       end <= playback_ready_end(playback);
}

/* The kernel would take a read beyond a gap for a jump, and serve it ahead of all else. */
static bool read_early(struct body_writer *writer, uint64_t start, uint64_t end)
{
	const struct unit_selection *selection = &writer->item.selection;
	const uint64_t size = writer->item.title->status.st_size;
	bool has_read = false;
	char byte;

	if (selection->mode == SEND_KEYS || selection->fps_most > 0)
		return false;
	end = MAX(end, MIN(start + EARLY_BYTES, size));
	if (early_readers++ < EARLY_READERS_MAX) {
		posix_fadvise(writer->item.fd, start, end - start, POSIX_FADV_WILLNEED);
		has_read = pread(writer->item.fd, &byte, 1, end - 1) >= 0;
	}
	early_readers--;
	if (has_read)
		writer->cached = (struct range){ start, end };
	return has_read;
}

/* A player needs these before it can begin, and a stream would bring them only at its mean rate. */
static bool is_header_or_trailer(const struct steady_index *index, uint64_t start, uint64_t end)
{
	return index && (end <= index->data_offset + index->frames_start ||
			 start >= index->data_offset + index->frames_end);
}

/* A stream that has not been told of a seek, or has refused it, learns of it from the first read. */
bool readahead_await(struct body_writer *writer, uint64_t start, uint64_t end)
{
	const struct pace *pace = &writer->pace;
	const int64_t due_ns =
		MAX(pace->units ? pace->origin_ns + pace->last_due_ns : 0, clock_now_ns());

	while (writer->has_read && !readahead_has_reached(writer, end)) {
		const int64_t now_ns = clock_now_ns(), lead_ns = due_ns - now_ns;
		const bool may_hurry = lead_ns >= LEAD_MIN_NS ||
				       is_header_or_trailer(writer->item.title->index, start, end);

		if (lead_ns < -PATIENCE_NS || (may_hurry && read_early(writer, start, end)))
			break;
		if (!writer_sleep(writer, now_ns + MAX(MIN(lead_ns, LOOK_NS), QUICK_LOOK_NS)))
			return false;
	}
	return true;
}
