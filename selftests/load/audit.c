// SPDX-License-Identifier: GPL-2.0
/* Reads every recorded byte back from the disk, and looks at how the files lie. */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/param.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "../lib/extents.h"
#include "fields.h"
#include "files.h"
#include "manifest.h"
#include "../lib/number.h"

#define BLOCK (4 * KIB)
#define READ_BYTES (512 * KIB)
#define TENTHS 10

static const char usage[] =
	"usage: audit [ORIGINAL] <MANIFEST\n"
	"Compares the recordings in the current directory with the manifest of `load`, and prints\n"
	"JSON. ORIGINAL is the file that was recorded, if there was one.\n";

union buffer {
	char bytes[READ_BYTES];
	uint64_t words[READ_BYTES / sizeof(uint64_t)];
};

struct audit {
	const char *original;
	union buffer *buffer;

	int files;
	int damaged_files;
	int64_t verified_bytes;
	int64_t synced_bytes;
	int64_t lost_synced_bytes;
	int64_t aged_bytes;
	int64_t lost_aged_bytes;
	double longest_loss_ms;
	int64_t extents;
	int64_t extent_bytes;
	int64_t beyond_end_bytes;
	int64_t bytes_by_tenth[TENTHS]; /* of the file system, from the outer edge */
	int64_t volume_bytes;
};

/* Counts by whole words, since emulation is slow at the vector instructions of memcmp(). */
static int64_t leading_zeros(const union buffer *buffer)
{
	const uint64_t *word = buffer->words, *end = word + READ_BYTES / sizeof(*word);

	while (word < end &&
	       !(word[0] | word[1] | word[2] | word[3] | word[4] | word[5] | word[6] | word[7]))
		word += 8;
	return (word - buffer->words) * sizeof(*word);
}

/* How many of the buffer's @bytes, which were read at @offset, are right. */
static int64_t right_bytes(const struct audit *audit, const struct entry *entry, int64_t offset,
			   int64_t bytes)
{
	char *got = audit->buffer->bytes;
	int64_t right = 0;

	if (audit->original) {
		if (memcmp(got, audit->original + offset, bytes) == 0)
			return bytes;
		while (right < bytes && got[right] == audit->original[offset + right])
			right++;
		return right;
	}
	toggle_stamps(&entry->stamps, got, offset, bytes);
	right = MIN(leading_zeros(audit->buffer), bytes);
	while (right < bytes && !got[right])
		right++;
	return right;
}

/* How much of the file's beginning is as it was written. */
static int64_t intact_length(const struct audit *audit, const struct entry *entry, int fd)
{
	int64_t at = 0, same;

	do {
		int64_t bytes = pread(fd, audit->buffer, READ_BYTES, at);

		if (bytes < 0)
			err(1, "cannot read a recording");
		same = right_bytes(audit, entry, at, MIN(bytes, entry->written - at));
		at += same;
	} while (same == READ_BYTES);
	return at;
}

/* Extents that continue each other on the disk count as one, as they do for a player. */
static void survey(struct audit *audit, int fd, int64_t size)
{
	struct fiemap *map = map_extents(fd);
	int64_t end = roundup(size, BLOCK);
	uint64_t next = 0;

	for (uint32_t i = 0; i < map->fm_mapped_extents; i++) {
		const struct fiemap_extent *extent = &map->fm_extents[i];
		int64_t start = extent->fe_logical, length = extent->fe_length;
		int64_t inside = MAX(MIN(length, end - start), 0);
		int64_t tenth = extent->fe_physical * TENTHS / audit->volume_bytes;

		audit->extents += inside && extent->fe_physical != next;
		audit->extent_bytes += inside;
		audit->bytes_by_tenth[MIN(tenth, TENTHS - 1)] += inside;
		audit->beyond_end_bytes += length - inside;
		next = extent->fe_physical + length;
	}
	free(map);
}

static void audit_file(struct audit *audit, const struct entry *entry)
{
	int64_t size = 0, intact = 0;
	char path[PATH_MAX];
	int fd;

	snprintf(path, sizeof(path), RECORDING_PATH, entry->stamps.recorder, entry->stamps.segment);
	fd = open(path, O_RDONLY | O_DIRECT);
	if (fd >= 0) {
		size = lseek(fd, 0, SEEK_END);
		intact = intact_length(audit, entry, fd);
		survey(audit, fd, size);
		close(fd);
	} else if (errno != ENOENT) {
		err(1, "%s", path);
	}

	audit->files++;
	audit->damaged_files += intact != entry->written || size != entry->written;
	audit->verified_bytes += intact;
	audit->synced_bytes += entry->synced;
	audit->lost_synced_bytes += MAX(entry->synced - intact, 0);
	audit->aged_bytes += entry->aged;
	audit->lost_aged_bytes += MAX(entry->aged - intact, 0);
	audit->longest_loss_ms =
		MAX(audit->longest_loss_ms, (entry->written - intact) * 1e3 / entry->rate);
}

static void print_audit(const struct audit *audit)
{
	struct json_object *report = json_object_new_object();
	struct json_object *tenths = json_object_new_array();

	for (int i = 0; i < TENTHS; i++)
		json_object_array_add(tenths, json_object_new_int64(audit->bytes_by_tenth[i]));
	add_count(report, "files", audit->files);
	add_count(report, "damaged_files", audit->damaged_files);
	add_count(report, "verified_bytes", audit->verified_bytes);
	add_count(report, "synced_bytes", audit->synced_bytes);
	add_count(report, "lost_synced_bytes", audit->lost_synced_bytes);
	add_count(report, "aged_bytes", audit->aged_bytes);
	add_count(report, "lost_aged_bytes", audit->lost_aged_bytes);
	add_real(report, "longest_loss_ms", audit->longest_loss_ms);
	add_count(report, "mean_extent_bytes", audit->extent_bytes / MAX(audit->extents, 1));
	add_count(report, "beyond_end_bytes", audit->beyond_end_bytes);
	json_object_object_add(report, "bytes_by_tenth", tenths);
	print_fields(report);
}

int main(int argc, char **argv)
{
	struct audit audit = { .buffer = map_memory(READ_BYTES, MAP_PRIVATE) };
	struct statvfs volume;
	struct entry entry;

	if (argc > 2 || (argc == 2 && argv[1][0] == '-')) {
		fputs(usage, stderr);
		return 2;
	}
	if (statvfs(".", &volume))
		err(1, "statvfs");
	audit.volume_bytes = volume.f_blocks * volume.f_frsize;
	if (argc == 2)
		audit.original = map_file(argv[1]);
	while (read_entry(stdin, &entry))
		audit_file(&audit, &entry);
	print_audit(&audit);
	return 0;
}
