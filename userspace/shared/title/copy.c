// SPDX-License-Identifier: GPL-2.0
/* Copying a title into a new file, which has no name until it is whole. */
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <unistd.h>

#include "lib/media/restore.h"
#include "shared/title/commands.h"
#include "shared/util/scoped.h"
#include "shared/util/alloc.h"
#include "shared/util/reopen.h"
#include "shared/util/replace.h"
#include "shared/util/util.h"

#define PIECE_BYTES (8 * MIB)

enum exit_status copy_fail(const struct copy_side *to, int error)
{
	const enum exit_status status = fail_errno(error, "cannot write %s", to->path);

	return abs(error) == ENOSPC || abs(error) == EDQUOT ? EXIT_NO_SPACE : status;
}

enum exit_status copy_create(struct copy_side *to, mode_t mode)
{
	auto_free char *copy = alloc_printf("%s", to->path);
	struct stat info;

	to->fd = open(dirname(copy), O_TMPFILE | O_RDWR | O_CLOEXEC, mode & 0666);
	if (to->fd < 0)
		return fail_errno(errno, "cannot create %s", to->path);
	if (!lstat(to->path, &info))
		return fail(EXIT_USAGE, "%s is there already; remove it, or choose another name",
			    to->path);
	if (fallocate(to->fd, 0, 0, to->index->data_offset + to->index->summary.media_bytes) &&
	    errno != EOPNOTSUPP)
		return copy_fail(to, errno);
	return EXIT_OK;
}

/* The piece that starts at @offset: a fragment, if either side has them. */
static struct index_fragment piece_at(const struct steady_index *index, uint64_t offset)
{
	if (index->nr_fragments)
		return index->fragments[steady_fragment_at(index, offset)];
	return (struct index_fragment){
		.offset = offset, .bytes = MIN(PIECE_BYTES, index->summary.media_bytes - offset)
	};
}

/* @data has room for two pieces. */
static enum exit_status copy_piece(const struct copy_side *from, const struct copy_side *to,
				   const struct index_fragment *piece, uint8_t *data)
{
	int ret = steady_read_fully(from->fd, data, piece->bytes,
				    from->index->data_offset + piece->offset);

	if (ret)
		return fail_errno(ret, "cannot read %s", from->path);
	if (from->index->nr_fragments && !to->index->nr_fragments)
		steady_fragment_restore(from->index, piece, data, data + piece->bytes);
	else if (!from->index->nr_fragments && to->index->nr_fragments)
		steady_fragment_store(to->index, piece, data, data + piece->bytes);
	if (from->index->nr_fragments != to->index->nr_fragments)
		data += piece->bytes;

	ret = write_fully(to->fd, data, piece->bytes);
	return ret ? copy_fail(to, ret) : EXIT_OK;
}

static enum exit_status copy_media(const struct copy_side *from, const struct copy_side *to)
{
	const struct steady_index *guide = from->index->nr_fragments ? from->index : to->index;
	const uint64_t size = guide->summary.media_bytes;
	enum exit_status status = EXIT_OK;
	uint8_t *data = NULL;

	for (uint64_t offset = 0; !status && offset < size;) {
		const struct index_fragment piece = piece_at(guide, offset);

		data = alloc_array(data, 2, piece.bytes);
		status = copy_piece(from, to, &piece, data);
		offset += piece.bytes;
		report_progress("copying", from->path, offset * 100 / size);
	}
	free(data);
	return status;
}

enum exit_status copy_title(const struct copy_side *from, struct copy_side *to)
{
	const struct steady_index *index = to->index;
	struct stat info;
	enum exit_status status = fstat(from->fd, &info) ?
					  fail_errno(errno, "cannot read %s", from->path) :
					  copy_create(to, info.st_mode);
	int ret;

	if (status)
		return status;
	ret = index->nr_fragments ? write_fully(to->fd, index->bytes, index->summary.index_bytes) :
				    0;
	if (ret || lseek(to->fd, index->data_offset, SEEK_SET) < 0)
		return copy_fail(to, ret ?: errno);

	status = copy_media(from, to);
	if (status)
		return status;
	if (fstat(from->fd, &info) || !steady_index_is_of(from->index, &info))
		return fail(EXIT_FAILED, "%s changed while it was being read", from->path);
	if (futimens(to->fd, (struct timespec[]){ info.st_atim, info.st_mtim }) || fsync(to->fd))
		return copy_fail(to, errno);
	return EXIT_OK;
}

enum exit_status copy_publish(const struct copy_side *to)
{
	const int ret = link_file(to->fd, AT_FDCWD, to->path) ?: sync_parent(to->path);

	return ret ? copy_fail(to, ret) : EXIT_OK;
}
