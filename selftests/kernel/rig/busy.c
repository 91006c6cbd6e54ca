// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "busy.h"
#include "films.h"

#define WARM_UP_MS 200
#define WARM_UP_TRIES 5
#define SEEKERS 4

static pid_t load;

void lower_dirty_limit(void)
{
	write_text("/proc/sys/vm/dirty_bytes", "16000000");
}

static bool stays_busy(const struct disk *disk)
{
	const int64_t busy_ns = drive_get(disk, "busy_ns");

	sleep_ms(WARM_UP_MS);
	return drive_get(disk, "busy_ns") - busy_ns >= WARM_UP_MS * NS_PER_MS * 8 / 10;
}

void busy_start(const struct disk *disk)
{
	busy_start_for(disk, 60);
}

void busy_start_for(const struct disk *disk, int seconds)
{
	lay_out(disk, "", "copy", 2, 32 * MIB);
	lay_out(disk, "", "library", 8, 4 * MIB);
	unlink(disk_path(disk, "bulk0"));
	lower_dirty_limit();

	load = spawn();
	if (!load) {
		if (!chdir(disk_path(disk, "")))
			execlp("load", "load", "--copies=2", "--writers=1", "--scans=8", "--ramp=0",
			       text("--hold=%d", seconds), (disk->members[0] ?: disk)->name, NULL);
		err(1, "load");
	}

	sleep_ms(WARM_UP_MS);
	for (int tries = 1; !stays_busy(disk); tries++)
		if (tries == WARM_UP_TRIES)
			errx(1, "the load does not keep %s busy", disk->name);
}

void busy_stop(void)
{
	if (!stop(load))
		errx(1, "the load ended too soon");
}

static void seek_about(const struct disk *disk)
{
	static char block[PAGE] __attribute__((aligned(PAGE)));
	int device = must_open(text("/dev/%s", disk->name), O_RDONLY | O_DIRECT);
	off_t pages = lseek(device, 0, SEEK_END) / PAGE;

	while (pread(device, block, PAGE, lrand48() % pages * PAGE) == PAGE)
		;
}

void seeking_start(const struct disk *disk)
{
	for (int i = 0; i < SEEKERS; i++) {
		if (spawn())
			continue;
		/* The case's files and streams must end when it closes them. */
		closefrom(STDERR_FILENO + 1);
		srand48(i);
		seek_about(disk);
		_exit(0);
	}
}
