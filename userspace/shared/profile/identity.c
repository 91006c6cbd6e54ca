// SPDX-License-Identifier: GPL-2.0
/*
 * Only sysfs is consulted. udev's database would give a disk one identity
 * while udevd runs and another when it does not.
 */
#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "shared/util/clock.h"
#include "shared/profile/records.h"

#define FIELD_SIZE 256

static const struct source {
	const char *kind;
	const char *attribute;
	size_t header_bytes;
} sources[] = {
	{ "wwid", "wwid", 0 }, /* NVMe */
	{ "wwid", "device/wwid", 0 }, /* SCSI, SATA */
	{ "serial", "serial", 0 }, /* virtio */
	{ "serial", "device/serial", 0 }, /* MMC */
	{ "serial", "device/vpd_pg80", 4 }, /* SCSI without a WWID */
};

/* Drives pad their strings in many ways. Each run of anything but plain text becomes a space. */
static void read_field(const struct disk *disk, const char *attribute, size_t header_bytes,
		       char field[FIELD_SIZE])
{
	char raw[4 * FIELD_SIZE];
	ssize_t length = disk_read(disk, attribute, raw, sizeof(raw));
	size_t used = 0;

	for (ssize_t i = (ssize_t)header_bytes; i < length && used < FIELD_SIZE - 1; i++) {
		if (raw[i] > ' ' && raw[i] <= '~' && raw[i] != '\\')
			field[used++] = raw[i];
		else if (used && field[used - 1] != ' ')
			field[used++] = ' ';
	}
	if (used && field[used - 1] == ' ')
		used--;
	field[used] = '\0';
}

/* Bridges that cannot pass a serial number on report a row of zeros. */
static bool is_placeholder(const char *field)
{
	return !field[strspn(field, "0 ")];
}

static void make_label(struct identity *identity, const char *text)
{
	size_t i;

	for (i = 0; text[i] && i < sizeof(identity->label) - 1; i++) {
		unsigned char letter = text[i];
		bool is_safe = isalnum(letter) || strchr(".-", letter);

		identity->label[i] = is_safe ? (char)letter : '_';
	}
	identity->label[i] = '\0';
}

/*
 * Nothing tells such a disk from the next one to get its name, so its identity
 * lasts only while it stays attached. Its label is the name, so that old files
 * do not pile up.
 */
static struct identity identify_unnamed(const struct disk *disk)
{
	struct identity identity = { .is_lasting = false };
	FILE *file = fopen("/proc/sys/kernel/random/boot_id", "re");
	char boot[FIELD_SIZE], label[sizeof("unnamed-") + DISK_NAME_SIZE];

	/* With no boot id, make an identity that will never match. */
	if (!file || fscanf(file, "%36s", boot) != 1)
		snprintf(boot, sizeof(boot), "unknown-%" PRId64, clock_now_ns());
	if (file)
		fclose(file);

	snprintf(identity.text, sizeof(identity.text), "boot-%s disk-%" PRIu64, boot,
		 disk->sequence);
	snprintf(label, sizeof(label), "unnamed-%s", disk->name);
	make_label(&identity, label);
	return identity;
}

struct identity identity_of(const struct disk *disk)
{
	struct identity identity = { .is_lasting = true };
	char name[FIELD_SIZE], model[FIELD_SIZE];

	read_field(disk, "device/model", 0, model);
	for (const struct source *source = sources; source < sources + ARRAY_SIZE(sources);
	     source++) {
		read_field(disk, source->attribute, source->header_bytes, name);
		if (is_placeholder(name))
			continue;
		snprintf(identity.text, sizeof(identity.text), "%s-%s%s%s", source->kind, name,
			 *model ? " " : "", model);
		make_label(&identity, identity.text);
		return identity;
	}
	return identify_unnamed(disk);
}
