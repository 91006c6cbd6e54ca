// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "model/curve.h"
#include "shared/profile/store.h"
#include "shared/util/alloc.h"
#include "shared/util/units.h"
#include "shared/util/util.h"
#include "src/steadyctl/steadyctl.h"

/* As in the module. */
#define MEMORY_DIVISOR 4
#define INTERVAL_MAX_NS (3600 * NSEC_PER_SEC)

enum {
	OPTION_ACCESS = 0x180,
	OPTION_CACHE,
	OPTION_PLACE,
	OPTION_SEED,
};

enum cache {
	CACHE_OFF,
	CACHE_ON,
	CACHE_UNKNOWN,
};

struct request {
	const char *profile_path;
	uint64_t bandwidth;
	int64_t access_ns;
	enum cache cache;
	struct settings settings;
	const char *arrivals_path;
	struct plan_output_style style;
	struct mix mix;
	struct profile profile;
	struct machine machine;
	struct schedule_cache schedules;
};

static const char help[] =
	"Usage: steadyctl plan [OPTION]... STREAM... DISK\n"
	"       steadyctl plan [OPTION]... --arrivals FILE DISK\n"
	"Say how many streams fit on an empty disk and what limits them, or replay a list of\n"
	"arrivals. It uses the module's arithmetic, and needs neither root nor the module.\n"
	"\n"
	"Each --rate or --schedule begins a STREAM, and the options after it describe that one.\n"
	"Those with a count come first. The rest are dealt out in turn until one is refused.\n" SPEC_READ_HELP
	"  -w, --write           it records\n"
	"  -l, --max-loss DURATION  with this bound on loss\n"
	"      --direct          it has buffers of its own (O_DIRECT)\n"
	"  -n, --count NUMBER    there are just so many\n"
	"\n"
	"How they come:\n"
	"  -i, --interval DURATION  one so often; otherwise slowly enough for the cycle to adapt\n"
	"      --from-start      schedules are all at their start, and not at random places\n"
	"      --seed NUMBER     other random places\n"
	"  -a, --arrivals FILE   as listed, in text or CSV: time, rate, duration and more\n"
	"\n"
	"A DISK brings its stored profile and its settings. In its place:\n"
	"  -p, --profile FILE    as 'steadyctl profile --json' prints it\n"
	"      --bandwidth RATE --access DURATION\n"
	"                        a disk on which each IO takes DURATION, and then runs at RATE\n"
	"\n"
	"Settings, and the rest of the machine:\n" SETTINGS_HELP "\n"
	"      --place WORD      files are spread (the default), or in the outer or inner tenth\n"
	"      --write-cache on|off  whether commits flush the disk's cache\n"
	"      --busy            other IO is always waiting\n"
	"\n"
	"  -J, --json            print JSON\n"
	"      --summary         leave the table out\n"
	"\n"
	"Example: steadyctl plan --memory 2GiB -r 2MB/s -n 8 -r 4Mbit/s --write /dev/sdb";

/* What is said before the first rate or schedule belongs to that. */
static enum exit_status take_stream_option(struct mix *mix, int option)
{
	struct part *part = &mix->parts[mix->nr_parts ? mix->nr_parts - 1 : 0];

	if ((option == SPEC_RATE || option == SPEC_SCHEDULE) &&
	    (part->kind.spec.rate || part->kind.spec.schedule_path)) {
		if (mix->nr_parts == MIX_PARTS_MAX)
			return fail(
				EXIT_USAGE,
				"plan takes at most %d kinds of stream; list more in --arrivals",
				MIX_PARTS_MAX);
		part++;
	}
	mix->nr_parts = part + 1 - mix->parts;

	if (option == 'n')
		return parse_count("count", optarg, 1, STEADY_STREAMS_MAX, &part->count);
	return spec_take_option(&part->kind.spec, option, optarg);
}

static enum exit_status take_option(struct request *request, int option)
{
	static const char *const caches[] = { [CACHE_OFF] = "off", [CACHE_ON] = "on", NULL };
	static const char *const places[] = {
		[PLACEMENT_SPREAD] = "spread",
		[PLACEMENT_OUTER] = "outer",
		[PLACEMENT_INNER] = "inner",
		NULL,
	};

	switch (option) {
	case OPTION_ACCESS:
		return parse_latency(optarg, &request->access_ns);
	case OPTION_CACHE:
		return parse_word("write cache", optarg, caches, &request->cache);
	case OPTION_PLACE:
		return parse_word("place", optarg, places, &request->machine.placement);
	case OPTION_SEED:
		return parse_count("seed", optarg, 0, UINT32_MAX, &request->mix.seed);
	default:
		return option >= SETTING_OPTION ?
			       settings_take_option(&request->settings, option, optarg) :
			       take_stream_option(&request->mix, option);
	}
}

static enum exit_status check(const struct request *request, bool has_operand)
{
	const bool is_ideal = request->bandwidth || request->access_ns;
	const struct mix *mix = &request->mix;

	if (has_operand + is_ideal + !!request->profile_path != 1)
		return fail(
			EXIT_USAGE,
			"plan needs one disk: a DISK, --profile FILE, or --bandwidth and --access");
	if (is_ideal && !(request->bandwidth && request->access_ns))
		return fail(EXIT_USAGE, "--bandwidth and --access go together");
	if (!request->arrivals_path && !mix->nr_parts)
		return fail(EXIT_USAGE, "plan needs --rate, --schedule or --arrivals");
	if (request->arrivals_path &&
	    (mix->nr_parts || mix->interval_ns || mix->from_start || mix->seed))
		return fail(
			EXIT_USAGE,
			"with --arrivals, only the list says what the streams are and how they come");
	if (mix->interval_ns > INTERVAL_MAX_NS)
		return fail(EXIT_USAGE, "the interval is at most an hour");
	return EXIT_OK;
}

static enum exit_status parse(int argc, char **argv, struct request *request)
{
	const struct command_option options[] = {
		SPEC_READ_OPTIONS,
		{ "write", SPEC_WRITE, .has_value = false },
		{ "max-loss", SPEC_LOSS, .has_value = true },
		{ "direct", SPEC_DIRECT, .has_value = false },
		{ "count", 'n', .has_value = true },
		{ "interval", 'i', .duration_ns = &request->mix.interval_ns },
		{ "from-start", .flag = &request->mix.from_start },
		{ "seed", OPTION_SEED, .has_value = true },
		{ "arrivals", 'a', .text = &request->arrivals_path },
		{ "profile", 'p', .text = &request->profile_path },
		{ "bandwidth", .rate = &request->bandwidth },
		{ "access", OPTION_ACCESS, .has_value = true },
		SETTINGS_OPTIONS,
		{ "place", OPTION_PLACE, .has_value = true },
		{ "write-cache", OPTION_CACHE, .has_value = true },
		{ "busy", .flag = &request->machine.is_busy },
		{ "json", 'J', .flag = &request->style.json },
		{ "summary", .flag = &request->style.summary },
		{ 0 },
	};
	enum exit_status status = EXIT_OK;
	int option;

	request->cache = CACHE_UNKNOWN;
	while (!status && (option = command_option(&plan_command, argc, argv, options)) >= 0)
		status = take_option(request, option);
	return status ? status : check(request, optind < argc);
}

static enum exit_status take_disk(int argc, char **argv, struct request *request)
{
	struct machine *machine = &request->machine;
	char cache[DISK_WORD_SIZE];
	struct settings settings;
	struct disk disk;
	enum exit_status status = command_disk(&plan_command, argc, argv, &disk);

	if (!status)
		status = store_require(&disk, &request->profile);
	if (status)
		return status;

	if (request->cache == CACHE_UNKNOWN &&
	    disk_read(&disk, "queue/write_cache", cache, sizeof(cache)) > 0)
		request->cache = strcmp(cache, "write back") != 0 ? CACHE_OFF : CACHE_ON;

	/* An adaptive cycle is what the present streams have made of it. */
	settings = settings_read(&disk);
	if (settings.values[SETTING_ADAPTIVE])
		settings.has[SETTING_CYCLE] = false;
	return settings_apply(&settings, &machine->params, &machine->memory_limit);
}

/* Nothing on such a disk depends on the place. */
#define CAPACITY (MIB * MIB)
#define SMALL_IO (4 * KIB)
/* Times are interpolated up to an IO that transfers for so long. */
#define LARGE_IO_SECONDS 8

/* The curve of a disk on which every IO takes @access_ns, and then runs at @bandwidth. */
static enum exit_status ideal_curve(uint64_t bandwidth, uint64_t access_ns,
				    struct steady_curve *curve)
{
	const char *broken_rule;

	*curve = (struct steady_curve){
		.capacity = CAPACITY,
		.nr_sizes = 2,
		.nr_zones = 1,
		.nr_seeks = 1,
		.sizes = { SMALL_IO, MIN(LARGE_IO_SECONDS * bandwidth, STEADY_CURVE_SIZE_MAX) },
		.seeks = { { .distance = CAPACITY, .mean_ns = access_ns, .max_ns = access_ns } },
	};
	for (unsigned int i = 0; i < curve->nr_sizes; i++) {
		const uint64_t size = curve->sizes[i];
		const uint64_t time_ns = access_ns + steady_scale(size, NSEC_PER_SEC, bandwidth);
		struct steady_curve_point *point = &curve->zones[0].points[i];

		point->min = point->mean = steady_scale(size, NSEC_PER_SEC, time_ns);
	}

	broken_rule = steady_curve_check(curve);
	if (broken_rule)
		return fail(EXIT_USAGE,
			    "that bandwidth and access time make no believable disk: %s",
			    broken_rule);
	return EXIT_OK;
}

static enum exit_status make_world(int argc, char **argv, struct request *request)
{
	struct profile *profile = &request->profile;
	struct machine *machine = &request->machine;
	enum exit_status status;

	machine->params = steady_default_params();
	machine->params.curve = &profile->curve;
	machine->memory_limit = physical_memory_bytes() / MEMORY_DIVISOR;

	if (request->profile_path)
		status = store_read_file(request->profile_path, profile);
	else if (request->bandwidth)
		status = ideal_curve(request->bandwidth, request->access_ns, &profile->curve);
	else
		status = take_disk(argc, argv, request);
	if (status)
		return status;

	if (request->cache == CACHE_UNKNOWN)
		machine->params.write_cache =
			!profile_has_writes(profile) || profile->curve.writes.flush_ns;
	else
		machine->params.write_cache = request->cache == CACHE_ON;
	return settings_apply(&request->settings, &machine->params, &machine->memory_limit);
}

static enum exit_status plan_capacity(struct request *request)
{
	struct machine richer_world = request->machine;
	struct capacity capacity, richer;
	struct mix *mix = &request->mix;
	enum exit_status status = EXIT_OK;
	bool could_grow;

	for (size_t i = 0; i < mix->nr_parts && !status; i++)
		status = schedule_cache_prepare(&request->schedules, &mix->parts[i].kind);
	if (status)
		return status;
	capacity_find(&request->machine, mix, &capacity);

	/* Where memory is traded for time, the last refusal alone does not say what would help. */
	could_grow = capacity.verdict.refusal && capacity.verdict.refusal != STEADY_REFUSAL_STREAMS;
	richer_world.memory_limit *= 2;
	if (could_grow)
		capacity_find(&richer_world, mix, &richer);
	status = plan_output_capacity(&request->machine, mix, &capacity,
				      could_grow ? &richer : NULL, request->style);
	return !status && capacity.is_short ? EXIT_BUSY : status;
}

static enum exit_status plan_replay(struct request *request)
{
	struct replay replay = { 0 };
	struct arrivals arrivals;
	enum exit_status status =
		arrivals_read(request->arrivals_path, &request->schedules, &arrivals);

	if (!status) {
		replay_run(&request->machine, &arrivals, &replay);
		status = plan_output_replay(&request->machine, &replay, request->style);
	}
	free(replay.answers);
	free(arrivals.list);
	return status;
}

static enum exit_status run(int argc, char **argv)
{
	static struct request request;
	enum exit_status status = parse(argc, argv, &request);

	if (!status)
		status = make_world(argc, argv, &request);
	if (!status)
		status = request.arrivals_path ? plan_replay(&request) : plan_capacity(&request);
	schedule_cache_clear(&request.schedules);
	return status;
}

const struct command plan_command = {
	.name = "plan",
	.summary = "say how many streams fit on a disk, and what limits them",
	.run = run,
	.help = help,
};
