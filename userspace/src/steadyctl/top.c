// SPDX-License-Identifier: GPL-2.0

#include "shared/util/clock.h"
#include "shared/block/control.h"
#include "shared/util/units.h"
#include "src/steadyctl/steadyctl.h"
#include "src/steadyctl/top_view.h"

struct monitor {
	struct disk disk;
	/* NULL, or the disk above. */
	const struct disk *only;
	/* Both are 0 unless given. */
	int64_t delay_ns;
	uint64_t iterations;
	struct view view;
	struct sample sample;
};

static const char help[] =
	"Usage: steadyctl top [OPTION]... [DISK]\n"
	"Watch how each disk spends its cycle, and its streams. If the output is no terminal,\n"
	"print one frame as plain text, or more with --delay or --iterations.\n"
	"\n"
	"  -d, --delay DURATION     between frames, such as 500ms; 1s by default\n"
	"  -n, --iterations NUMBER  end after so many frames\n"
	"  -s, --sort COLUMN        by ACTUAL, or a column of streams in 'steadyctl status --help'\n"
	"  -r, --reverse            the other way round\n"
	"\n"
	"Keys: q quits; up, down, PgUp, PgDn, Home and End scroll; < and > choose the column\n"
	"to sort by; r reverses; Tab shows more disks.";

static enum exit_status choose_order(struct order *order, const char *name)
{
	order->column = table_find(sample_stream_table(), name);
	if (!order->column)
		return fail(EXIT_USAGE, "unknown column '%s'; see 'steadyctl status --help'", name);
	return EXIT_OK;
}

static enum exit_status parse(int argc, char **argv, struct monitor *monitor)
{
	const struct command_option options[] = {
		{ "delay", 'd', .duration_ns = &monitor->delay_ns },
		{ "iterations", 'n', .has_value = true },
		{ "sort", 's', .has_value = true },
		{ "reverse", 'r', .flag = &monitor->view.order.is_reversed },
		{ 0 },
	};
	enum exit_status status = choose_order(&monitor->view.order, "ID");
	int option;

	while (!status && (option = command_option(&top_command, argc, argv, options)) >= 0) {
		if (option == 'n')
			status = parse_count("number of iterations", optarg, 1, UINT32_MAX,
					     &monitor->iterations);
		else
			status = choose_order(&monitor->view.order, optarg);
	}
	if (status || optind == argc)
		return status;
	monitor->only = &monitor->disk;
	return command_disk(&top_command, argc, argv, &monitor->disk);
}

static int64_t delay_ns(const struct monitor *monitor)
{
	return monitor->delay_ns ? monitor->delay_ns : NSEC_PER_SEC;
}

static int watch(struct monitor *monitor)
{
	uint64_t frames = 0;
	int ret;

	do
		ret = sample_take(&monitor->sample, monitor->only);
	while (!ret &&
	       screen_show(&monitor->sample, &monitor->view, clock_now_ns() + delay_ns(monitor)) &&
	       ++frames != monitor->iterations);
	return ret;
}

/* A printed frame cannot be filled in later, so the first waits until it has its bars. */
static int take_first_sample(struct monitor *monitor)
{
	int ret = sample_take(&monitor->sample, monitor->only);

	/* Once more if a cycle has been stretched meanwhile. */
	for (int i = 0; i < 2 && !ret && sample_patience_ns(&monitor->sample); i++) {
		clock_sleep_ns(sample_patience_ns(&monitor->sample));
		ret = sample_take(&monitor->sample, monitor->only);
	}
	return ret;
}

static int print(struct monitor *monitor)
{
	const uint64_t wanted = monitor->iterations || monitor->delay_ns ? monitor->iterations : 1;
	int ret = take_first_sample(monitor);

	for (uint64_t frames = 1; !ret; frames++) {
		frame_draw(&plain_canvas, &monitor->sample, &monitor->view);
		if (frames == wanted || putchar('\n') == EOF || fflush(stdout))
			break;
		clock_sleep_ns(delay_ns(monitor));
		ret = sample_take(&monitor->sample, monitor->only);
	}
	return ret;
}

static enum exit_status run(int argc, char **argv)
{
	struct monitor monitor = { 0 };
	enum exit_status status = parse(argc, argv, &monitor);
	int ret;

	if (status)
		return status;
	if (screen_open()) {
		ret = watch(&monitor);
		screen_close();
	} else {
		ret = print(&monitor);
	}
	if (ret)
		status = fail_errno(ret, "cannot list /sys/block");
	else if (monitor.sample.streams_error)
		status = control_failure(monitor.sample.streams_error, "list streams");
	sample_free(&monitor.sample);
	return status;
}

const struct command top_command = {
	.name = "top",
	.summary = "watch disks' cycles and their streams",
	.run = run,
	.help = help,
};
