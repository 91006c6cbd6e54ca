// SPDX-License-Identifier: GPL-2.0
/*
 * The commands import and export, which copy a title in and out of its stored form.
 */
#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "lib/media/format.h"
#include "shared/block/extents.h"
#include "shared/probe/client.h"
#include "shared/title/commands.h"
#include "shared/title/layering.h"
#include "shared/util/alloc.h"
#include "shared/util/text.h"
#include "shared/util/util.h"
#include "src/steadyctl/steadyctl.h"

#define FRAGMENT_NS (4 * NSEC_PER_SEC)
#define FRAGMENT_MIN_NS (NSEC_PER_SEC / 4)
#define FRAGMENT_MAX_NS (60 * NSEC_PER_SEC)

struct job {
	const struct command *command;
	/* 0 unless it is to be layered. */
	int64_t fragment_ns;
	bool is_layered, as_json;
	const char *destination;
	struct copy_side from, to;
	struct steady_index *index, *layered;
	/* Stands for an exported file, which has only a size. */
	struct steady_index bare;
	char *path;
	/* The value of any option that is for steady-stripes, which reads the command line again. */
	const char *stripe_option;
};

static const char import_help[] =
	"Usage: steadyctl import [OPTION]... FILE DESTINATION\n"
	"Copy a media file into contiguous space, and index it. DESTINATION is a new name or a\n"
	"directory. The copy appears when it is whole.\n"
	"\n"
	"  -l, --layers             order the frames so that steady-serve can read fewer;\n"
	"                           the copy's name ends in " LAYERED_SUFFIX "\n"
	"  -f, --fragment DURATION  do so within each such length of play (default 4s)\n"
	"  -J, --json               print JSON\n"
	"\n"
	"To stripe it over several disks, give one of the first two:\n"
	"  -d, --depot DIRECTORY    one on each disk of this machine; DESTINATION gets the layout\n"
	"  -C, --cluster FILE       over a cluster's nodes; DESTINATION is the name in its URL\n"
	"      --copies COUNT       1, or 2 to survive a disk or a node (default 1)\n"
	"      --width COUNT        over so many depots (default: all, up to 64)\n"
	"      --round DURATION     the play in each fragment (default 2s, or the cluster's)\n"
	"\n"
	"Example: steadyctl import --layers film.mp4 /srv/films";

static const char export_help[] =
	"Usage: steadyctl export [OPTION]... FILE DESTINATION\n"
	"Write the media file that a layered or striped title was made of. DESTINATION is a new\n"
	"name or a directory.\n"
	"\n"
	"  -C, --cluster FILE     FILE is the name of a title of this cluster\n"
	"  -d, --depot DIRECTORY  where a depot of this machine has moved to";

static enum exit_status take_options(struct job *job, int argc, char **argv,
				     const struct command_option *options)
{
	command_option(job->command, argc, argv, options);
	if (job->is_layered && !job->fragment_ns)
		job->fragment_ns = FRAGMENT_NS;
	if (job->fragment_ns &&
	    (job->fragment_ns < FRAGMENT_MIN_NS || job->fragment_ns > FRAGMENT_MAX_NS))
		return fail(EXIT_USAGE, "a fragment lasts from 250ms to 60s");
	if (argc - optind != 2)
		return fail(EXIT_USAGE,
			    "%s takes a file and a destination; see 'steadyctl %s --help'",
			    job->command->name, job->command->name);
	job->from.path = argv[optind];
	job->destination = argv[optind + 1];
	if (job->stripe_option ||
	    (job->command == &export_command && text_ends_with(job->from.path, STRIPE_SUFFIX)))
		return command_run_in_stripes(argc, argv);
	return title_open(job->from.path, &job->from.fd);
}

/* Other programs cannot read a layered title, so its name must not pass for a media file's. */
static void choose_path(struct job *job)
{
	const bool is_layered = job->to.index->nr_fragments;
	struct stat status;
	char *path;

	if (!stat(job->destination, &status) && S_ISDIR(status.st_mode)) {
		path = alloc_printf("%s/%s", job->destination, basename(job->from.path));
		if (!is_layered && job->from.index->nr_fragments &&
		    text_ends_with(path, LAYERED_SUFFIX))
			path[strlen(path) - strlen(LAYERED_SUFFIX)] = '\0';
	} else {
		path = alloc_printf("%s", job->destination);
	}
	job->to.path = job->path = alloc_printf(
		"%s%s", path,
		is_layered && !text_ends_with(path, LAYERED_SUFFIX) ? LAYERED_SUFFIX : "");
	free(path);
}

static enum exit_status plan_import(struct job *job)
{
	const struct index_home home = { job->from.fd, .path = job->from.path };
	struct error_text why;
	bool is_new;
	const enum exit_status status = title_index(&home, false, &job->index, &is_new);

	job->to.index = job->from.index = job->index;
	if (status || !job->fragment_ns)
		return status;
	if (job->index->nr_fragments)
		return fail(EXIT_USAGE, "%s is layered already; export it first", home.path);
	if (!layers_plan(job->index, job->fragment_ns, &job->layered, &why))
		return fail(
			EXIT_USAGE,
			"cannot layer %s: %s; 'ffmpeg -i FILE -c copy NEW.mkv' or another --fragment may help",
			home.path, why.text);
	job->to.index = job->layered;
	return EXIT_OK;
}

/* Without its file the index is never looked at, so it goes first. */
static enum exit_status store_index(struct job *job, char *written)
{
	const struct index_home home = { job->to.fd, .path = job->to.path };
	struct stat status;
	int ret;

	if (job->to.index->nr_fragments)
		return EXIT_OK;
	if (fstat(job->to.fd, &status))
		return fail_errno(errno, "cannot read %s", home.path);
	steady_index_stamp(job->index, &status);
	ret = sidecar_store(&home, SIDECAR_BESIDE, job->index, written);
	if (ret == -ENAMETOOLONG)
		ret = sidecar_store(&home, SIDECAR_CACHE, job->index, written);
	return ret ? fail_errno(ret, "cannot write the index %s", written) : EXIT_OK;
}

static enum exit_status import_title(struct job *job)
{
	enum exit_status status = plan_import(job);
	char written[PATH_MAX] = "";
	struct json_object *title;

	if (status)
		return status;
	choose_path(job);
	status = copy_title(&job->from, &job->to);
	if (!status)
		status = store_index(job, written) ?: copy_publish(&job->to);
	if (status)
		return status;

	title = title_describe(job->to.path, job->to.index);
	if (*written)
		object_put_text(title, "index", written);
	object_put_unsigned(title, "extents", extents_of(job->to.fd).pieces);
	return title_print(title, job->as_json);
}

static enum exit_status export_title(struct job *job)
{
	const int ret = steady_index_read(job->from.fd, &job->index);
	struct stat status;

	if (ret == -EPROTONOSUPPORT)
		return fail(EXIT_USAGE, "%s is from a later version of steady", job->from.path);
	if (ret == -ENODATA || (!ret && !job->index->nr_fragments))
		return fail(EXIT_USAGE, "%s is not a layered title; copy it as it is",
			    job->from.path);
	if (ret && ret != -EBADMSG)
		return fail_errno(ret, "cannot read %s", job->from.path);
	if (ret || fstat(job->from.fd, &status) || !steady_index_is_of(job->index, &status))
		return fail(EXIT_USAGE, "%s is damaged or cut short", job->from.path);

	job->bare.summary.media_bytes = job->index->summary.media_bytes;
	job->from.index = job->index;
	job->to.index = &job->bare;
	choose_path(job);
	return copy_title(&job->from, &job->to) ?: copy_publish(&job->to);
}

static enum exit_status finish(struct job *job, enum exit_status status)
{
	if (job->from.fd >= 0)
		close(job->from.fd);
	if (job->to.fd >= 0)
		close(job->to.fd);
	steady_index_free(job->index);
	steady_index_free(job->layered);
	free(job->path);
	return status;
}

static enum exit_status run_import(int argc, char **argv)
{
	struct job job = { &import_command, .from.fd = -1, .to.fd = -1 };
	const struct command_option options[] = {
		{ "layers", 'l', .flag = &job.is_layered },
		{ "fragment", 'f', .duration_ns = &job.fragment_ns },
		{ "json", 'J', .flag = &job.as_json },
		{ "depot", 'd', .text = &job.stripe_option },
		{ "cluster", 'C', .text = &job.stripe_option },
		{ "copies", .text = &job.stripe_option },
		{ "width", .text = &job.stripe_option },
		{ "round", .text = &job.stripe_option },
		{ 0 },
	};

	return finish(&job, take_options(&job, argc, argv, options) ?: import_title(&job));
}

static enum exit_status run_export(int argc, char **argv)
{
	struct job job = { &export_command, .from.fd = -1, .to.fd = -1 };
	const struct command_option options[] = {
		{ "depot", 'd', .text = &job.stripe_option },
		{ "cluster", 'C', .text = &job.stripe_option },
		{ 0 },
	};

	return finish(&job, take_options(&job, argc, argv, options) ?: export_title(&job));
}

const struct command import_command = {
	.name = "import",
	.summary = "copy a media file into contiguous space, and index it",
	.run = run_import,
	.help = import_help,
};

const struct command export_command = {
	.name = "export",
	.summary = "get the media file back out of a layered or striped title",
	.run = run_export,
	.help = export_help,
};
