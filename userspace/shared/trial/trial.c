// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <inttypes.h>

#include "shared/trial/guardian.h"
#include "shared/trial/trial.h"
#include "shared/util/files.h"
#include "shared/util/scoped.h"
#include "shared/util/units.h"
#include "shared/util/util.h"

#define DEFAULT_PLAYERS UINT64_C(8)
/* By default the players take at most this part of a disk. */
#define PLAYERS_DIVISOR 4

static enum exit_status choose_volume(struct trial *trial, const struct volumes *volumes,
				      const char *path)
{
	size_t count = 0;

	for_each_volume(volume, volumes)
		if (volume->is_read && !count++)
			trial->volume = *volume;
	if (count == 1)
		return trial->volume.obstacle.kind ? obstacle_report(&trial->volume.obstacle) :
						     EXIT_OK;

	report("%s is made of several directories; try one of them:", path);
	for_each_volume(volume, volumes)
		report("  %s", volume->path);
	return EXIT_USAGE;
}

static enum exit_status find_volume(struct trial *trial, const char *path)
{
	struct volumes volumes;
	enum exit_status status = require_file_or_directory(path);

	if (status)
		return status;
	if (geteuid())
		return fail(EXIT_DENIED, "a trial changes the scheduler of a disk; run as root");

	status = volumes_find(&volumes, path);
	if (!status)
		status = choose_volume(trial, &volumes, path);
	if (!status && volumes.is_merged)
		report("trying %s, since the guarantee does not hold through mergerfs",
		       trial->volume.path);
	volumes_free(&volumes);
	return status;
}

static enum exit_status find_films(struct trial *trial)
{
	const struct workload *workload = &trial->workload;
	const uint64_t length = excerpt_length(workload->rate, 2 * workload->duration_ns);
	const size_t wanted = workload->players ?: DEFAULT_PLAYERS;
	const char *path = trial->volume.path;
	const enum exit_status status = films_find(&trial->films, path, length, wanted);
	size_t usable = 0, next = 0;

	if (status)
		return status;
	if (!trial->films.count)
		return fail(
			EXIT_USAGE,
			"found no file of %s or more at %s that has no holes and allows O_DIRECT; name a directory of films, or lower --rate or --duration",
			format_size(length).text, path);

	while (usable < wanted && films_take(&trial->films, &next))
		usable++;
	if (usable == wanted)
		return EXIT_OK;
	return fail(
		EXIT_USAGE,
		"the files at %s are enough for %zu of %zu players, which need %s each%s; name a larger directory, or lower --players, --rate or --duration",
		path, usable, wanted, format_size(length).text,
		usable < trial->films.nr_excerpts ? " that no other program keeps in memory" : "");
}

static void announce(const struct trial *trial)
{
	int64_t ns = 0;
	bool measures = false;

	for (enum round_kind kind = 0; kind < ROUND_KINDS; kind++)
		ns += round_length_ns(kind, &trial->workload);
	for (size_t i = 0; i < trial->testbed.count; i++)
		measures |= !trial->testbed.disks[i].has_stored_profile;
	report("the trial %stakes %" PRId64
	       " seconds; it only reads, but other programs will find the disk slow",
	       measures ? "measures the disk for up to a minute, and then " : "",
	       ns / NSEC_PER_SEC);
}

static enum exit_status choose_players(struct trial *trial)
{
	const struct testbed *testbed = &trial->testbed;
	struct workload *workload = &trial->workload;
	uint64_t fit = DEFAULT_PLAYERS * PLAYERS_DIVISOR;

	for (size_t i = 0; fit && i < testbed->count; i++)
		fit = tried_disk_plan(&testbed->disks[i], workload->rate, fit);
	/* An array may carry what none of its disks would. */
	if (!fit && testbed->count == 1)
		return fail(EXIT_BUSY, "not even one stream of %s fits on %s; lower --rate",
			    format_rate(workload->rate).text, testbed->disks->disk.name);
	if (!workload->players)
		workload->players = MAX(fit / PLAYERS_DIVISOR, 1);
	return EXIT_OK;
}

static bool observe(enum round_kind kind, unsigned int percent)
{
	static const char *const names[] = {
		[ROUND_PLAIN] = "without steady",
		[ROUND_RESERVED] = "with steady",
		[ROUND_FULL] = "as many as fit",
	};

	report_progress("playing", names[kind], percent);
	return !guardian_is_called();
}

static enum exit_status play(struct trial *trial, enum round_kind kind)
{
	const uint64_t bytes_before = testbed_bytes_read(&trial->testbed);
	struct workload workload = trial->workload;
	enum exit_status status;

	if (kind == ROUND_FULL)
		workload.players = MAX(trial->planned, 1);
	status = testbed_check_kept(&trial->testbed, kind != ROUND_PLAIN);
	if (!status)
		status = round_play(kind, &workload, &trial->films, observe, &trial->results[kind]);
	trial->disk_bytes[kind] = testbed_bytes_read(&trial->testbed) - bytes_before;
	return status ? status : testbed_check_kept(&trial->testbed, kind != ROUND_PLAIN);
}

/* steady comes last, so that a disk which uses it keeps the streams that start meanwhile. */
static enum exit_status play_all(struct trial *trial)
{
	enum exit_status status = testbed_use_peer(&trial->testbed);

	disk_read_number(&trial->testbed.device, "queue/read_ahead_kb", &trial->read_ahead_kb);
	if (!status)
		status = play(trial, ROUND_PLAIN);
	if (!status)
		status = testbed_use_steady(&trial->testbed);
	for (size_t i = 0; !status && i < trial->testbed.count; i++)
		trial->planned += tried_disk_plan(&trial->testbed.disks[i], trial->workload.rate,
						  EXCERPTS_MAX);
	if (!status)
		status = play(trial, ROUND_RESERVED);
	return status ? status : play(trial, ROUND_FULL);
}

static enum exit_status restore(const void *testbed)
{
	return testbed_restore(testbed);
}

enum exit_status trial_run(struct trial *trial, const char *path, measurement_observer *observer)
{
	enum exit_status status = find_volume(trial, path), restored;
	struct guardian guardian;

	/* Each player has two descriptors. */
	raise_file_limit();
	if (!status)
		status = testbed_open(&trial->testbed, &trial->volume.device);
	if (!status)
		status = find_films(trial);
	if (status)
		return status;

	announce(trial);
	status = testbed_measure(&trial->testbed, observer);
	if (status)
		return status;
	testbed_note(&trial->testbed);
	status = choose_players(trial);
	if (!status)
		status = guardian_start(&guardian, restore, &trial->testbed);
	if (status)
		return status;

	status = play_all(trial);
	restored = guardian_finish(&guardian);
	return status ? status : restored;
}

void trial_free(struct trial *trial)
{
	testbed_close(&trial->testbed);
	films_free(&trial->films);
}
