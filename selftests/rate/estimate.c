// SPDX-License-Identifier: GPL-2.0
/*
 * usage: estimate FILE...
 *
 * Gets each file from the rate cache once, and prints every answer until all are final.
 * SIGUSR1 has it stop asking and only run its loop.
 */
#include <err.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

#include "shared/follow/lookup.h"
#include "shared/follow/timer.h"

#define LOOK_US 50000

struct asked {
	struct file_version version;
	struct estimate last;
};

static volatile sig_atomic_t has_left;

static void leave(int signal)
{
	has_left = signal;
}

static void get(struct asked *asked, const char *path)
{
	const int fd = open(path, O_RDONLY | O_CLOEXEC);
	struct statx status;

	if (fd < 0 || statx(fd, "", AT_EMPTY_PATH, STATX_BASIC_STATS, &status))
		err(1, "%s", path);
	asked->version = file_version_of(&status);
	if (rate_cache_peek(&asked->version).state != ESTIMATE_NONE)
		errx(1, "%s is known before it was got", path);
	rate_cache_get(&asked->version, fd, path);
	close(fd);
}

/* Returns whether more will come. */
static bool look(struct asked *asked)
{
	const struct estimate now = rate_cache_peek(&asked->version);

	if (now.state == ESTIMATE_FAILED && asked->last.state != ESTIMATE_FAILED)
		puts(now.why.text);
	else if (now.rate != asked->last.rate || now.is_refining != asked->last.is_refining)
		printf("%llu %s%s%s\n", (unsigned long long)now.rate,
		       now.is_guess ? "guess" : "known", now.is_refining ? " refining" : "",
		       now.schedule.count ? " schedule" : "");
	fflush(stdout);
	asked->last = now;
	return now.state == ESTIMATE_PENDING || now.is_refining;
}

int main(int argc, char **argv)
{
	struct asked *files = alloc_zeroed(argc * sizeof(*files));

	signal(SIGUSR1, leave);
	for (int i = 1; i < argc; i++)
		get(&files[i], argv[i]);
	for (bool goes_on = true; goes_on;) {
		sd_event_run(loop(), LOOK_US);
		goes_on = false;
		for (int i = 1; i < argc && !has_left; i++)
			goes_on |= look(&files[i]);
		goes_on |= has_left;
	}
	free(files);
	return 0;
}
