// SPDX-License-Identifier: GPL-2.0
/*
 * steady-drift: a player that shows nothing, and measures when each frame could have been shown.
 */
#include <errno.h>
#include <getopt.h>
#include <inttypes.h>
#include <libavformat/avformat.h>
#include <signal.h>
#include <stdio.h>

#include "shared/util/clock.h"
#include "shared/util/drift.h"
#include "shared/util/svg.h"
#include "shared/util/util.h"

#define NANOSECONDS ((AVRational){ 1, NSEC_PER_SEC })
#define SEE_HELP "; see 'steady-drift --help'"
#define SILENCE_US "30000000"
/* A longer step is taken for a reset of the container's clock. */
#define LEAP_NS (60 * NSEC_PER_SEC)
#define FIRST_STRETCH_NS (20 * NSEC_PER_MSEC)

/* The drift of a playback over its time, in a fixed number of points. */
struct point {
	/* The most of any unit, and of any run so far, in its stretch of play; and the sum at its end. */
	int64_t unit_ns, run_ns, aggregate_ns;
};

/* All zero at first. */
struct series {
	struct drift drift;
	struct point points[SVG_POINTS_MAX];
	size_t count;
	/* Of each point. */
	int64_t stretch_ns;
};

static void halve(struct series *series)
{
	for (size_t i = 0; i < series->count; i++) {
		const struct point point = series->points[i];
		struct point *kept = &series->points[i / 2];

		*kept = i % 2 ? (struct point){ MAX(kept->unit_ns, point.unit_ns),
						MAX(kept->run_ns, point.run_ns),
						point.aggregate_ns } :
				point;
	}
	series->count = howmany(series->count, 2);
	series->stretch_ns *= 2;
}

/* A unit that is due @time_ns into play has come @late_ns after its ideal time. */
static void series_add(struct series *series, int64_t time_ns, int64_t late_ns)
{
	struct point last = series->count ? series->points[series->count - 1] : (struct point){ 0 };
	struct point *point;

	series->stretch_ns = series->stretch_ns ?: FIRST_STRETCH_NS;
	while (time_ns / series->stretch_ns >= SVG_POINTS_MAX)
		halve(series);

	/* Between two units it stays as it was. */
	last.unit_ns = series->drift.run_ns ? last.unit_ns : 0;
	last.run_ns = series->drift.run_ns;
	for (size_t due = MAX(time_ns, 0) / series->stretch_ns; series->count <= due;
	     series->count++)
		series->points[series->count] = series->count < due ? last : (struct point){ 0 };

	drift_add(&series->drift, late_ns);
	point = &series->points[series->count - 1];
	*point = (struct point){ MAX(point->unit_ns, late_ns),
				 MAX(point->run_ns, series->drift.run_ns),
				 series->drift.aggregate_ns };
}

static struct quantity format_ms(uint64_t ms)
{
	return ms ? format_time(ms * NSEC_PER_MSEC) : (struct quantity){ "0" };
}

static void add_point(struct svg_line *line, int64_t time_ns, int64_t drift_ns)
{
	line->x[line->count] = time_ns / NSEC_PER_MSEC;
	line->y[line->count++] = howmany(drift_ns, NSEC_PER_MSEC);
}

/* As SVG, on standard output. */
static void series_plot(const struct series *series, const char *title)
{
	struct svg_graph graphs[] = {
		{ "Drift of each unit", "Time of play", .format_x = format_ms,
		  .format_y = format_ms, .lines = { { .label = "per unit" } }, .nr_lines = 1 },
		{ "Sums of drift", "Time of play", .format_x = format_ms, .format_y = format_ms,
		  .lines = { { "aggregate", .colour = 1 },
			     { "consecutive", 2, .is_dashed = true } },
		  .nr_lines = 2 },
	};

	for (size_t i = 0; i < series->count; i++) {
		add_point(&graphs[0].lines[0], i * series->stretch_ns, series->points[i].unit_ns);
		add_point(&graphs[1].lines[0], i * series->stretch_ns,
			  series->points[i].aggregate_ns);
		add_point(&graphs[1].lines[1], i * series->stretch_ns, series->points[i].run_ns);
	}
	svg_print(title, graphs, ARRAY_SIZE(graphs));
}

struct session {
	const char *url, *plot;
	int64_t preroll_ns, length_ns;
	bool as_json, lists_units;
	int64_t asked_ns, began_ns;
	struct series series;
};

static volatile sig_atomic_t interrupted;

static void help(void)
{
	puts("Usage: steady-drift [OPTION]... URL|FILE\n"
	     "Take a title at the pace of a player, and report how late its frames came.\n"
	     "\n"
	     "  -b, --preroll DURATION  play begins so long after the first frame (default 1s)\n"
	     "  -t, --time DURATION     stop after so much play\n"
	     "  -p, --plot FILE         draw the drift over time, as SVG\n"
	     "  -u, --units             print each frame's drift, as CSV\n"
	     "  -J, --json              print JSON\n"
	     "  -h, --help              show this\n"
	     "\n"
	     "Exit status: 0 no drift, 1 failure, 2 wrong usage, 3 refused by the server, 8 drift.");
}

static enum exit_status take_options(struct session *session, int argc, char **argv)
{
	static const struct option known[] = {
		{ "preroll", required_argument, NULL, 'b' },
		{ "time", required_argument, NULL, 't' },
		{ "plot", required_argument, NULL, 'p' },
		{ "units", no_argument, NULL, 'u' },
		{ "json", no_argument, NULL, 'J' },
		{ "help", no_argument, NULL, 'h' },
		{ 0 },
	};
	enum exit_status status = EXIT_OK;
	int option;

	while (!status && (option = getopt_long(argc, argv, ":b:t:p:uJh", known, NULL)) >= 0) {
		if (option == 'b' || option == 't')
			status = parse_duration(optarg, option == 'b' ? &session->preroll_ns :
									&session->length_ns);
		else if (option == ':' || option == '?')
			status = fail(EXIT_USAGE, "%s is unknown or needs a value" SEE_HELP,
				      argv[optind - 1]);
		session->plot = option == 'p' ? optarg : session->plot;
		session->lists_units |= option == 'u';
		session->as_json |= option == 'J';
		if (option == 'h') {
			help();
			exit(EXIT_OK);
		}
	}
	if (!status && session->lists_units && session->as_json)
		return fail(EXIT_USAGE, "give one of --units and --json");
	if (!status && argc - optind != 1)
		return fail(EXIT_USAGE, "name one title" SEE_HELP);
	session->url = argv[optind];
	return status;
}

static void interrupt(int number)
{
	interrupted = number;
}

static int is_interrupted(void *nothing)
{
	(void)nothing;
	return interrupted;
}

static enum exit_status open_title(struct session *session, AVFormatContext **media)
{
	AVDictionary *options = NULL;
	int ret;

	*media = avformat_alloc_context();
	if (!*media)
		return fail(EXIT_FAILED, "out of memory");
	(*media)->interrupt_callback.callback = is_interrupted;
	av_dict_set(&options, "rw_timeout", SILENCE_US, 0);
	session->asked_ns = clock_now_ns();
	ret = avformat_open_input(media, session->url, NULL, &options);
	av_dict_free(&options);
	if (ret >= 0)
		return EXIT_OK;
	return fail(ret == AVERROR_HTTP_SERVER_ERROR ? EXIT_BUSY : EXIT_FAILED,
		    "cannot play %s: %s", session->url, av_err2str(ret));
}

/* Matroska has only the times of showing, of which the latest so far will do. */
static int64_t time_of(AVFormatContext *media, const AVPacket *packet)
{
	const int64_t ticks = packet->dts != AV_NOPTS_VALUE ? packet->dts : packet->pts;

	if (ticks == AV_NOPTS_VALUE || packet->stream_index != av_find_default_stream_index(media))
		return AV_NOPTS_VALUE;
	return av_clip64(
		av_rescale_q(ticks, media->streams[packet->stream_index]->time_base, NANOSECONDS),
		INT64_MIN / 4, INT64_MAX / 4);
}

/* It keeps the preroll in hand and no more, so a server cannot hide a late disk in its buffer. */
static void show(struct session *session, int64_t time_ns)
{
	const int64_t now_ns = clock_now_ns();
	int64_t ahead_ns;

	if (!session->series.drift.units)
		session->began_ns = now_ns;
	ahead_ns = session->began_ns + time_ns - now_ns;
	if (session->lists_units)
		printf("%" PRIu64 ",%" PRId64 ",%" PRId64 "\n", session->series.drift.units,
		       time_ns, MAX(-ahead_ns - session->preroll_ns, 0));
	series_add(&session->series, time_ns, -ahead_ns - session->preroll_ns);
	if (ahead_ns > 0)
		clock_sleep_ns(ahead_ns);
}

static enum exit_status play(struct session *session, AVFormatContext *media)
{
	AVPacket *packet = av_packet_alloc();
	int64_t last_ns = AV_NOPTS_VALUE, played_ns = 0;
	int ret = packet ? 0 : AVERROR(ENOMEM);

	if (session->lists_units)
		puts("unit,time_ns,drift_ns");
	while (ret >= 0 && !interrupted && played_ns < session->length_ns &&
	       (ret = av_read_frame(media, packet)) >= 0) {
		const int64_t time_ns = time_of(media, packet);

		av_packet_unref(packet);
		if (time_ns == AV_NOPTS_VALUE)
			continue;
		if (last_ns == AV_NOPTS_VALUE || llabs(time_ns - last_ns) > LEAP_NS)
			last_ns = time_ns;
		played_ns += MAX(time_ns - last_ns, 0);
		last_ns = MAX(last_ns, time_ns);
		if (played_ns < session->length_ns)
			show(session, played_ns);
	}
	av_packet_free(&packet);

	if (ret == AVERROR_EOF && media->pb && media->pb->error)
		ret = media->pb->error;
	if (ret < 0 && ret != AVERROR_EOF && !interrupted)
		return fail(EXIT_FAILED, "%s broke off: %s", session->url, av_err2str(ret));
	return session->series.drift.units ? EXIT_OK :
					     fail(EXIT_FAILED, "%s has no frames", session->url);
}

static enum exit_status tell(const struct session *session)
{
	const int64_t start_ns = session->began_ns - session->asked_ns;
	const struct drift *drift = &session->series.drift;

	if (session->as_json) {
		struct json_object *result = json_object_new_object();

		object_put_text(result, "title", session->url);
		object_put_number(result, "first_unit_ns", start_ns);
		drift_describe(result, drift);
		object_print(result);
	} else if (!session->lists_units) {
		printf("first frame after %s; %s\n", format_time(start_ns).text,
		       drift_text(drift).text);
	}
	if (fflush(stdout))
		return fail_errno(errno, "cannot write the output");

	if (session->plot) {
		if (freopen(session->plot, "we", stdout))
			series_plot(&session->series, session->url);
		else
			return fail_errno(errno, "cannot write %s", session->plot);
		if (fflush(stdout))
			return fail_errno(errno, "cannot write %s", session->plot);
	}
	return drift->late_units ? EXIT_LATE : EXIT_OK;
}

int main(int argc, char **argv)
{
	static struct session session = { .preroll_ns = NSEC_PER_SEC, .length_ns = INT64_MAX };
	enum exit_status status = take_options(&session, argc, argv), told;
	AVFormatContext *media = NULL;

	av_log_set_level(AV_LOG_QUIET);
	sigaction(SIGINT, &(struct sigaction){ .sa_handler = interrupt }, NULL);
	sigaction(SIGTERM, &(struct sigaction){ .sa_handler = interrupt }, NULL);
	status = status ?: open_title(&session, &media) ?: play(&session, media);
	avformat_close_input(&media);

	told = session.series.drift.units ? tell(&session) : EXIT_OK;
	return status ?: told;
}
