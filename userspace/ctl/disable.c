// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <stdio.h>

#include "ctl/command.h"
#include "common/previous.h"

static void help(void)
{
	puts("Usage: steadyctl disable [--force] DISK\n"
	     "Give a disk back the scheduler that it had before 'steadyctl enable'. Its stored\n"
	     "profile is kept, and its settings are not. A partition stands for its disk.\n"
	     "\n"
	     "  -f, --force  revoke running streams; their files still read, as best effort");
}

static enum outcome disable(const struct disk *disk, bool force)
{
	struct previous previous;
	enum outcome outcome;
	int64_t streams;

	if (!disk_is_selected(disk)) {
		report("%s does not use steady; nothing changed", disk->name);
		return OUTCOME_OK;
	}

	disk_read_number(disk, "queue/iosched/streams", &streams);
	if (streams && !force)
		return fail(
			OUTCOME_BUSY,
			"%s has %" PRId64
			" running stream%s; stop what 'steadyctl' lists, or revoke with --force",
			disk->name, streams, streams == 1 ? "" : "s");

	previous_recall(disk, &previous);
	outcome = previous_restore(disk, &previous);
	if (outcome)
		return outcome;
	previous_forget(disk);
	if (streams)
		report("revoked %" PRId64 " stream%s", streams, streams == 1 ? "" : "s");
	report("%s now uses %s", disk->name, previous.scheduler);
	return OUTCOME_OK;
}

static enum outcome run(int argc, char **argv)
{
	static const struct option options[] = {
		{ "force", no_argument, NULL, 'f' },
		COMMAND_OPTIONS_END,
	};
	enum outcome outcome;
	bool force = false;
	struct disk disk;

	while (command_option(&disable_command, argc, argv, options) >= 0)
		force = true;
	outcome = command_disk(&disable_command, argc, argv, &disk);
	return outcome ? outcome : disable(&disk, force);
}

const struct command disable_command = {
	.name = "disable",
	.summary = "give a disk its previous scheduler back",
	.run = run,
	.help = help,
};
