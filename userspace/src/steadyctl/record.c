// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <inttypes.h>
#include <signal.h>
#include <string.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "shared/util/util.h"
#include "src/steadyctl/steadyctl.h"
#include "shared/util/units.h"
#include "shared/record/recorder.h"

#define SEGMENT_MIN_NS NSEC_PER_SEC
#define OPTION_PRIORITY 0x100

struct recording {
	struct steady_reserve request;
	struct pattern pattern;
	struct input input;
	struct watcher watcher;
	struct segment_manager manager;
	struct copy_loop loop;
};

static const char help[] =
	"Usage: steadyctl record --rate RATE [--segment DURATION] [--max-loss DURATION] PATTERN\n"
	"Reserve RATE and write standard input to new files. Nothing is ever overwritten.\n"
	"A full disk, an IO error or a signal ends it, and it says what is safe.\n"
	"\n"
	"  -r, --rate RATE          such as 8Mbit/s, 1.5MB/s or 500KiB/s\n"
	"  -s, --segment DURATION   start a new file so often, such as 90s, 10min or 1h30m\n"
	"  -l, --max-loss DURATION  the most that a power cut may lose, if under the disk's bound\n" PRIORITY_HELP
	"\n"
	"MPEG-TS is cut at the next key frame, so that each file plays alone.\n"
	"PATTERN may have the fields of strftime(3), such as %F and %H, for a file's start in\n"
	"local time, and %N for a counter from 000000 (%3N has three digits).\n"
	"\n"
	"Example: ffmpeg -i URL -c copy -f mpegts - |\n"
	"         steadyctl record --rate 8Mbit/s --segment 10min cam/%F/%H-%M-%S.ts";

static enum exit_status parse(int argc, char **argv, struct recording *recording)
{
	int64_t segment_ns = 0, loss_ns = 0;
	enum exit_status status = EXIT_OK;
	const char *pattern;
	int32_t priority = 0;
	uint64_t rate = 0;
	const struct command_option options[] = {
		{ "rate", 'r', .rate = &rate },
		{ "segment", 's', .duration_ns = &segment_ns },
		{ "max-loss", 'l', .duration_ns = &loss_ns },
		{ "priority", OPTION_PRIORITY, .has_value = true },
		{ 0 },
	};

	while (!status && command_option(&record_command, argc, argv, options) >= 0)
		status = parse_priority(optarg, &priority);
	if (status)
		return status;
	if (!rate)
		return fail(EXIT_USAGE, "record needs a rate, as in --rate 8Mbit/s");
	if (segment_ns && segment_ns < SEGMENT_MIN_NS)
		return fail(EXIT_USAGE, "a segment lasts at least %s",
			    format_time(SEGMENT_MIN_NS).text);

	recording->request =
		(struct steady_reserve){ .rate = rate, .loss_ns = loss_ns, .priority = priority };
	recording->manager.segment_ns = segment_ns;
	status = command_operand(&record_command, argc, argv, "pattern", &pattern);
	return status ? status : pattern_parse(&recording->pattern, pattern, segment_ns);
}

/* A file that took the number of a closed stderr would get the messages among its data. */
static void plug_closed_outputs(void)
{
	int fd;

	do
		fd = open("/dev/null", O_WRONLY);
	while (fd > STDIN_FILENO && fd <= STDERR_FILENO);
	if (fd >= 0)
		close(fd);
}

/* Before any thread starts or file is made, so that no signal finds anything half done. */
static enum exit_status catch_signals(int *fd)
{
	sigset_t set;

	sigemptyset(&set);
	sigaddset(&set, SIGINT);
	sigaddset(&set, SIGTERM);
	sigaddset(&set, SIGHUP);
	sigprocmask(SIG_BLOCK, &set, NULL);

	/* Under nohup, a hang-up stays unheard. */
	if (signal(SIGHUP, SIG_DFL) == SIG_IGN)
		sigdelset(&set, SIGHUP);
	/* A limit on file size then fails the write, and a closed stderr only the message. */
	signal(SIGXFSZ, SIG_IGN);
	signal(SIGPIPE, SIG_IGN);

	*fd = signalfd(-1, &set, SFD_CLOEXEC);
	return *fd < 0 ? fail_errno(errno, "cannot catch signals") : EXIT_OK;
}

/* A shell leaves a loop at Ctrl-C only if the command died of it. */
static void die_of(int number)
{
	sigset_t set;

	signal(number, SIG_DFL);
	raise(number);
	sigemptyset(&set);
	sigaddset(&set, number);
	sigprocmask(SIG_UNBLOCK, &set, NULL);
}

static enum exit_status tell_cause(const struct copy_loop *loop)
{
	if (loop->signal)
		report("stopped by SIG%s", sigabbrev_np(loop->signal));
	if (loop->write_error)
		return fail(is_out_of_space(loop->write_error) ? EXIT_NO_SPACE : EXIT_FAILED,
			    "stopped: cannot write %s: %s", loop->manager->current->path,
			    strerror(-loop->write_error));
	if (loop->read_error)
		return fail(EXIT_FAILED, "stopped: cannot read the input: %s",
			    strerror(-loop->read_error));
	return EXIT_OK;
}

static void tell_totals(const struct record_totals *totals)
{
	char amount[64];

	if (totals->safe_bytes == totals->bytes)
		snprintf(amount, sizeof(amount), "all %" PRIu64, totals->bytes);
	else
		snprintf(amount, sizeof(amount), "%" PRIu64 " of the %" PRIu64, totals->safe_bytes,
			 totals->bytes);

	if (!totals->files)
		report("nothing was recorded, and no file is left");
	else if (totals->files == 1)
		report("%s bytes recorded are safe in %s", amount, totals->first);
	else
		report("%s bytes recorded are safe in %" PRIu64 " files, from %s to %s", amount,
		       totals->files, totals->first, totals->last);
}

/* Returns the gravest of what happened. */
static enum exit_status take_input(struct recording *recording)
{
	const struct record_totals *totals = &recording->manager.totals;
	enum exit_status status;

	input_enlarge(&recording->input, recording->request.rate);
	copy_loop_run(&recording->loop);
	status = tell_cause(&recording->loop);
	segments_stop(&recording->manager);
	segments_close(&recording->manager);
	tell_totals(totals);

	if (recording->input.kept)
		return fail(EXIT_LOST,
			    "%zu more bytes were read and are lost: the input is no pipe",
			    recording->input.kept);
	if (totals->is_damaged)
		return EXIT_LOST;
	return !status && totals->was_unreserved ? EXIT_LATE : status;
}

/* Closes the manager, whatever happens. */
static enum exit_status record_watched(struct recording *recording)
{
	struct segment_manager *manager = &recording->manager;
	enum exit_status status, timeliness;

	recording->watcher.request = recording->request;
	recording->watcher.request_lock = &manager->lock;
	status =
		watcher_start(&recording->watcher, recording->pattern.text, recording->loop.stream);
	if (status) {
		segments_close(manager);
		return status;
	}

	manager->watcher = &recording->watcher;
	manager->loss_ns = (int64_t)recording->request.verdict.loss_ns;
	status = segments_start(manager);
	if (status)
		segments_close(manager);
	else
		status = take_input(recording);
	timeliness = watcher_stop(&recording->watcher);
	return status ? status : timeliness;
}

static enum exit_status record(struct recording *recording)
{
	struct steady_reserve *request = &recording->request;
	struct segment_manager *manager = &recording->manager;
	enum exit_status status;
	int stream;

	manager->pattern = &recording->pattern;
	status = segments_open(manager);
	if (status)
		return status;

	request->fd = manager->current->fd;
	stream = steady_request(request, sizeof(*request));
	if (stream < 0) {
		status = refusal_explain(manager->current->path, request, stream);
		segments_close(manager);
		return status;
	}

	recording->loop.input = &recording->input;
	recording->loop.manager = manager;
	recording->loop.stream = stream;
	status = record_watched(recording);
	close(stream);
	return status;
}

static enum exit_status run(int argc, char **argv)
{
	static struct recording recording;
	enum exit_status status = parse(argc, argv, &recording);

	plug_closed_outputs();
	if (!status)
		status = input_open(&recording.input, STDIN_FILENO);
	if (!status)
		status = catch_signals(&recording.loop.signals);
	if (!status)
		status = record(&recording);
	input_close(&recording.input);

	if (!status && recording.loop.signal)
		die_of(recording.loop.signal);
	return status;
}

const struct command record_command = {
	.name = "record",
	.summary = "write standard input to files at a guaranteed rate",
	.run = run,
	.help = help,
};
