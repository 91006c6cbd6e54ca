// SPDX-License-Identifier: GPL-2.0
/* Titles that are files in the root, each played under a stream of the kernel. */
#include <fcntl.h>
#include <unistd.h>

#include "shared/title/files.h"
#include "shared/util/reopen.h"
#include "src/steady-serve/handlers.h"
#include "src/steady-serve/sending.h"
#include "src/steady-serve/title_source.h"

static int open_title(struct play_item *item, const struct query *query, struct error_text *why)
{
	struct stat status;
	const int fd = root_open(item->path, &status);
	uint64_t rate;

	(void)query, (void)why;
	if (fd < 0)
		return fd;
	rate = recording_rate(&status);
	item->fd = fd;
	item->grows = rate;
	item->title = rate ? title_of_rate(&status, rate) : catalogue_load(fd, item->path, &status);
	return 0;
}

static const char *note_of(const struct title *title, const struct stat *status)
{
	if (recording_rate(status))
		return "being recorded";
	if (!status->st_size)
		return "empty";
	if (!title)
		return "";
	if (!title->index)
		return title->rate ? "being indexed" : title->why.text;
	if (title->index->summary.flags & STEADY_TITLE_CUT_SHORT)
		return "cut short";
	return title->index->nr_fragments ? "layered" : "";
}

static bool look_up(const char *path, struct title_entry *entry)
{
	auto_close const int fd = root_open(path, &entry->status);
	struct title *title;

	if (fd < 0)
		return false;
	entry->title = title = catalogue_recall(&entry->status);
	entry->note = note_of(title, &entry->status);
	entry->duration_ns = title && title->index ? title->index->summary.duration_ns : -1;
	return true;
}

/* The stream gets an open file of its own, which lasts over all requests. */
static bool attach(struct playback *playback, const struct play_item *item)
{
	int *fd = &playback->cursor.fd;

	if (*fd < 0 && (*fd = reopen_file(item->fd)) >= 0)
		posix_fadvise(*fd, 0, 0, POSIX_FADV_RANDOM);
	return *fd >= 0;
}

static struct denial admit(struct playbacks *others, struct playback **group, size_t count)
{
	const struct title *title = group[0]->title;

	return title->rate ? admission_admit(others, group, count) :
			     (struct denial){ .cause = title->why.text };
}

static void watch(struct playback *playback)
{
	struct steady_stream_info info;

	if (playback->stream < 0 || steady_get_stream(playback->stream, &info, sizeof(info)))
		return;
	playback->misses = playback->earlier_misses + info.misses;
	if (!info.revoked)
		return;

	pthread_mutex_lock(&playback->lock);
	close(playback->stream);
	playback->stream = -1;
	pthread_mutex_unlock(&playback->lock);
	playback->earlier_misses = playback->misses;
	playback->cause = steady_revocation_text(info.revoked);
	playback->may_retry = true;
}

static bool is_reserved(const struct playback *playback, struct error_text *cause)
{
	return playback->stream >= 0 || error_set(cause, "%s", playback->cause ?: "");
}

static void detach(struct playback *playback)
{
	if (playback->stream >= 0)
		close(playback->stream);
	if (playback->cursor.fd >= 0)
		close(playback->cursor.fd);
}

/* The level that the playback has when the fragment is first read holds for all of it. */
static bool choose_prefix(struct fragment_reader *reader, bool is_due)
{
	struct body_writer *writer = reader->writer;
	struct playback *playback = writer->ref.playback;
	struct fragment_buffer *next = &reader->next;

	if (is_due)
		return true;
	guard(&playback->lock);
	next->prefix = position_prefix(&playback->position, &writer->item.selection, next->fragment,
				       !reader->sent.fragment);
	if (playback->owner == &writer->ref) {
		playback->position.offset =
			writer->item.title->index->data_offset + next->fragment->offset;
		playback->position.prefix = next->prefix;
	}
	return true;
}

const struct title_source file_source = {
	.open = open_title,
	.look_up = look_up,
	.attach = attach,
	.admit = admit,
	.watch = watch,
	.is_reserved = is_reserved,
	.detach = detach,
	.await = readahead_await,
	.choose_prefix = choose_prefix,
};
