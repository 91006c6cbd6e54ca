// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <unistd.h>

#include "cluster/steady-stripes/tasks.h"
#include "lib/media/restore.h"
#include "shared/title/commands.h"
#include "shared/util/replace.h"
#include "shared/util/text.h"

static void cut_suffix(char *name, const char *suffix)
{
	if (text_ends_with(name, suffix))
		name[strlen(name) - strlen(suffix)] = '\0';
}

static char *choose_path(const struct stripes_job *job)
{
	struct stat status;
	char *path;

	if (stat(job->to, &status) || !S_ISDIR(status.st_mode))
		return alloc_printf("%s", job->to);
	path = alloc_printf("%s/%s", job->to, basename(job->from));
	cut_suffix(path, STRIPE_SUFFIX);
	cut_suffix(path, LAYERED_SUFFIX);
	return path;
}

/* @data has room for two fragments. */
static enum exit_status copy_fragment(struct title_files *files, uint32_t number,
				      const struct copy_side *to, uint8_t *data)
{
	const struct fragment *fragment = &files->head.fragments[number];
	const struct steady_index *index = files->index;
	const enum exit_status status = files->read(files, number, data);
	uint8_t *media = index->nr_fragments ? data + fragment->bytes : data;
	int ret;

	if (status)
		return status;
	for (uint64_t done = 0; media != data && done < fragment->bytes;) {
		const struct index_fragment *part =
			&index->fragments[steady_fragment_at(index, fragment->offset + done)];

		if (part->offset != fragment->offset + done || part->bytes > fragment->bytes - done)
			return fail(EXIT_FAILED, "%s: its head does not agree with its index",
				    files->name);
		steady_fragment_restore(index, part, data + done, media + done);
		done += part->bytes;
	}
	ret = write_fully(to->fd, media, fragment->bytes);
	report_progress("copying", files->name,
			(fragment->offset + fragment->bytes) * 100 / files->stripe.bytes);
	return ret ? copy_fail(to, ret) : EXIT_OK;
}

static enum exit_status copy_all(struct title_files *files, struct copy_side *to)
{
	const int64_t modified_ns = files->stripe.modified_ns;
	const struct timespec times[] = {
		{ .tv_nsec = UTIME_NOW }, { modified_ns / NSEC_PER_SEC, modified_ns % NSEC_PER_SEC }
	};
	enum exit_status status = copy_create(to, 0666);
	uint8_t *data = NULL;

	for (uint32_t i = 0; !status && i < files->head.nr_fragments; i++) {
		data = alloc_array(data, 2, files->head.fragments[i].bytes + 1);
		status = copy_fragment(files, i, to, data);
	}
	free(data);
	if (!status && (futimens(to->fd, times) || fsync(to->fd)))
		return copy_fail(to, errno);
	return status ?: copy_publish(to);
}

enum exit_status task_export(struct depot_set *set, const struct stripes_job *job)
{
	struct title_files files = { set, .name = job->from };
	enum exit_status status =
		depot_set_find_title(set, job->from, &files.stripe) ?: title_files_open(&files);
	const struct steady_index bare = { .summary.media_bytes = files.stripe.bytes };
	auto_free char *path = choose_path(job);
	struct copy_side to = { -1, path, &bare };

	status = status ?: copy_all(&files, &to);
	if (to.fd >= 0)
		close(to.fd);
	title_files_close(&files);
	return status;
}
