// SPDX-License-Identifier: GPL-2.0
/*
 * A title is visible once it has a layout, which comes last and in one step.
 */
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

#include "cluster/steady-stripes/tasks.h"
#include "lib/media/restore.h"
#include "shared/title/commands.h"
#include "shared/title/layering.h"
#include "shared/util/reopen.h"
#include "shared/util/replace.h"
#include "shared/util/text.h"
#include "shared/util/units.h"

#define NAME_BYTES_MAX 1024

struct import {
	struct title_files files;
	const struct stripes_job *job;
	int fd;
	/* The file's own index, which is not the stored one if it is being layered. */
	struct steady_index *source;
	/* In the cluster, or the path of its layout; and a file with no name for that. */
	char *name;
	int layout;
};

static enum exit_status read_source(struct title_files *files, uint32_t number, uint8_t *data)
{
	const struct import *import = container_of(files, struct import, files);
	const struct fragment *fragment = &files->head.fragments[number];
	const struct steady_index *index = files->head.index;
	uint8_t *media = index == import->source ? data : alloc_zeroed(fragment->bytes + 1);
	const int ret = steady_read_fully(import->fd, media, fragment->bytes,
					  import->source->data_offset + fragment->offset);

	for (uint64_t done = 0; !ret && media != data && done < fragment->bytes;) {
		const struct index_fragment *part =
			&index->fragments[steady_fragment_at(index, fragment->offset + done)];

		steady_fragment_store(index, part, media + done, data + done);
		done += part->bytes;
	}
	if (media != data)
		free(media);
	head_sum(&files->head, fragment, data);
	return ret ? fail_errno(ret, "cannot read %s", files->name) : EXIT_OK;
}

/* As steady-serve has it. */
static enum exit_status check_name(const char *name)
{
	if (!*name || strchr("./", *name) || strstr(name, "/.") || strstr(name, "//") ||
	    strstr(name, INDEX_SUFFIX) || strstr(name, STRIPE_SUFFIX) ||
	    strlen(name) > NAME_BYTES_MAX)
		return fail(
			EXIT_USAGE,
			"%.200s cannot be served: no part of a name may be empty or begin with a dot, and it has at most %d bytes",
			name, NAME_BYTES_MAX);
	return EXIT_OK;
}

static enum exit_status choose_name(struct import *import, const struct depot_set *set)
{
	const char *to = import->job->to, *base = strrchr(import->job->from, '/');
	struct stat info;
	char *directory;

	base = base ? base + 1 : import->job->from;
	if (set->is_cluster) {
		to += *to == '/';
		import->name =
			alloc_printf("%s%s", to, !*to || text_ends_with(to, "/") ? base : "");
		if (view_title(&set->view, import->name))
			return fail(EXIT_USAGE,
				    "the cluster has %s already; remove it, or choose another name",
				    import->name);
		return check_name(import->name);
	}

	if (!stat(to, &info) && S_ISDIR(info.st_mode))
		import->name = alloc_printf("%s/%s" STRIPE_SUFFIX, to, base);
	else
		import->name = alloc_printf("%s%s", to,
					    text_ends_with(to, STRIPE_SUFFIX) ? "" : STRIPE_SUFFIX);
	if (!lstat(import->name, &info))
		return fail(EXIT_USAGE, "%s is there already; remove it, or choose another name",
			    import->name);
	directory = alloc_printf("%s", import->name);
	import->layout = errno == ENOENT ?
				 open(dirname(directory), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0644) :
				 -1;
	free(directory);
	return import->layout < 0 ? fail_errno(errno, "cannot create %s", import->name) : EXIT_OK;
}

static enum exit_status choose_index(struct import *import)
{
	const struct index_home home = { import->fd, .path = import->job->from };
	struct title_files *files = &import->files;
	const enum exit_status status =
		title_index(&home, false, &import->source, &(bool){ false });
	int64_t *round_ns = &files->stripe.round_ns;
	struct error_text why;

	files->head.index = import->source;
	*round_ns = import->job->round_ns ?: conf.round_ns;
	if (status)
		return status;
	if (import->source->nr_fragments) {
		*round_ns = import->source->summary.fragment_ns;
		if (import->job->round_ns && import->job->round_ns != *round_ns)
			return fail(EXIT_USAGE, "%s is layered in fragments of %s; export it first",
				    home.path, format_time(*round_ns).text);
	} else if (import->job->is_layered) {
		if (!layers_plan(import->source, *round_ns, &files->index, &why))
			return fail(
				EXIT_USAGE,
				"cannot layer %s: %s; 'ffmpeg -i FILE -c copy NEW.mkv' may help",
				home.path, why.text);
		files->head.index = files->index;
	}
	return EXIT_OK;
}

static enum exit_status plan(struct import *import)
{
	struct stripe *stripe = &import->files.stripe;
	struct head *head = &import->files.head;
	enum exit_status status = choose_index(import);
	struct stat info;
	struct error_text why;

	if (status)
		return status;
	if (!cut_rounds(head, stripe->round_ns, &why))
		return fail(
			EXIT_USAGE,
			"cannot stripe %s: %s; 'ffmpeg -i FILE -c copy NEW.mkv' or another --round may help",
			import->job->from, why.text);
	if (fstat(import->fd, &info))
		return fail_errno(errno, "cannot read %s", import->job->from);

	stripe->id = id_new();
	stripe->bytes = head->index->summary.media_bytes;
	stripe->duration_ns = head->index->summary.duration_ns;
	stripe->modified_ns = MAX(steady_modified_ns(&info), 0);
	stripe->copies = import->job->copies ?: 1;
	status = placement_spread(import->files.set, stripe, import->job->width);
	if (status)
		return status;
	stripe->width = MIN(stripe->width, head->nr_fragments);
	head_arrange(head, stripe->width);
	head->checksums = alloc_array(NULL, head->nr_blocks, sizeof(*head->checksums));
	import->files.total_bytes = stripe->bytes * stripe->copies;
	return EXIT_OK;
}

static bool is_first_in_its_depot(const struct stripe *stripe, const struct place *place)
{
	for_each_place(column, copy, stripe)
		if (id_equals(&stripe->places[column][copy].depot, &place->depot))
			return &stripe->places[column][copy] == place;
	return false;
}

static enum exit_status write_files(struct import *import)
{
	struct title_files *files = &import->files;
	struct stripe *stripe = &files->stripe;
	enum exit_status status = EXIT_OK;
	struct stat info;

	for_each_place(column, copy, stripe)
		status = status ?: title_files_put(files, column, &stripe->places[column][copy]);
	if (status)
		return status;
	if (fstat(import->fd, &info) || !steady_index_is_of(import->source, &info))
		return fail(EXIT_FAILED, "%s changed while it was being read", files->name);

	files->head_bytes = head_encode(&files->head, stripe);
	for_each_place(column, copy, stripe) {
		struct place place = stripe->places[column][copy];

		if (!status && is_first_in_its_depot(stripe, &stripe->places[column][copy]))
			status = title_files_put(files, STRIPE_HEAD, &place);
	}
	return status;
}

static enum exit_status write_to_cluster(struct import *import, struct depot_set *set)
{
	const struct stripe *stripe = &import->files.stripe;
	struct title_change change;
	enum exit_status status = title_change_begin(&change, &stripe->id);

	if (!status) {
		title_change_note_all(&change, stripe);
		status = title_change_record(&change) ?: write_files(import);
	}
	status = status ?: title_change_commit(&change, set, import->name, stripe);
	title_change_end(&change, set);
	return status;
}

static int write_layout(const struct import *import, const struct depot_set *set)
{
	auto_put struct json_object *document = stripe_to_json(&import->files.stripe);
	struct json_object *directories = object_put_array(document, "directories");

	for (size_t i = 0; i < set->depots.count; i++)
		json_object_array_add(directories,
				      json_object_new_string(set->depots.items[i].path));
	if (dprintf(import->layout, "%s\n", object_text(document)) < 0 || fsync(import->layout))
		return -errno;
	return link_file(import->layout, AT_FDCWD, import->name);
}

/* No file has a name until all are whole, and no signal comes between the first and the last. */
static enum exit_status write_here(struct import *import, struct depot_set *set)
{
	enum exit_status status = write_files(import);
	sigset_t all, before;
	int ret;

	if (status)
		return status;
	sigfillset(&all);
	sigprocmask(SIG_BLOCK, &all, &before);
	status = depot_set_publish(set);
	ret = status ? 0 : write_layout(import, set);
	for (size_t i = 0; (status || ret) && i < set->nr_drafts; i++)
		depot_remove(set->drafts[i].depot, &set->drafts[i].file);
	sigprocmask(SIG_SETMASK, &before, NULL);
	ret = status || ret ? ret : sync_parent(import->name);
	return ret ? fail_errno(ret, "cannot write %s", import->name) : status;
}

static enum exit_status tell(const struct import *import)
{
	const struct title_files *files = &import->files;
	struct json_object *title = title_describe(import->name, files->head.index);

	object_put_text(title, "id", files->stripe.id.text);
	object_put_number(title, "round_ns", files->stripe.round_ns);
	object_put_unsigned(title, "rounds", files->head.nr_fragments);
	object_put_unsigned(title, "width", files->stripe.width);
	object_put_unsigned(title, "copies", files->stripe.copies);
	return title_print(title, import->job->as_json);
}

enum exit_status task_import(struct depot_set *set, const struct stripes_job *job)
{
	struct import import = {
		{ set, job->from, .read = read_source }, job, .fd = -1, .layout = -1
	};
	enum exit_status status = title_open(job->from, &import.fd) ?: choose_name(&import, set);

	if (!status && set->is_cluster)
		title_changes_sweep(set);
	status = status ?: plan(&import);
	status = status ?: (set->is_cluster ? write_to_cluster : write_here)(&import, set);
	status = status ?: tell(&import);

	if (import.fd >= 0)
		close(import.fd);
	if (import.layout >= 0)
		close(import.layout);
	title_files_close(&import.files);
	steady_index_free(import.source);
	free(import.name);
	return status;
}
