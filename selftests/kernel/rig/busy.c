// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <unistd.h>

#include "busy.h"
#include "films.h"

#define WARM_UP_MS 200

static pid_t load;

void busy_start(const struct disk *disk)
{
	int64_t busy_ns;

	lay_out(disk, "", "copy", 2, 32 * MIB);
	lay_out(disk, "", "library", 8, 4 * MIB);
	unlink(disk_path(disk, "bulk0"));
	/* The writer should press on the disk at once, not fill the page cache first. */
	write_text("/proc/sys/vm/dirty_bytes", "16000000");

	load = spawn();
	if (!load) {
		if (!chdir(disk_path(disk, "")))
			execlp("load", "load", "--copies=2", "--writers=1", "--scans=8", "--ramp=0",
			       "--hold=60", disk->name, NULL);
		err(1, "load");
	}

	sleep_ms(WARM_UP_MS);
	busy_ns = drive_get(disk, "busy_ns");
	sleep_ms(WARM_UP_MS);
	if (drive_get(disk, "busy_ns") - busy_ns < WARM_UP_MS * NS_PER_MS * 8 / 10)
		errx(1, "the load does not keep %s busy", disk->name);
}

void busy_stop(void)
{
	if (!stop(load))
		errx(1, "the load ended too soon");
}
