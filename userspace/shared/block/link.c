// SPDX-License-Identifier: GPL-2.0
/*
 * How a disk is connected, from its place in /sys/devices:
 *
 *   .../ata3/host2/target2:1:0/2:1:0:0/block/sdb               on the ATA port 3
 *   .../usb2/2-1/2-1.3/2-1.3:1.0/host6/.../6:0:0:0/block/sdc   behind a hub in the port 2-1
 */
#include <regex.h>
#include <string.h>

#include "shared/block/faults.h"
#include "shared/util/alloc.h"
#include "shared/util/scoped.h"
#include "shared/util/text.h"
#include "shared/util/util.h"

/* In each, the first group is the name of the port. */
#define ATA_PORT "/(ata[0-9]+)/"
#define USB_PORT "/usb[0-9]+/([0-9]+-[0-9]+)/"

struct link {
	/* NULL if it is of another kind. */
	const char *bus;
	/* The kernel numbers them across controllers. */
	char port[DISK_WORD_SIZE];
};

static bool find_port(const char *path, const char *expression, char port[DISK_WORD_SIZE])
{
	regmatch_t groups[2];
	regex_t pattern;
	bool is_found;

	if (regcomp(&pattern, expression, REG_EXTENDED))
		return false;
	is_found = !regexec(&pattern, path, ARRAY_SIZE(groups), groups, 0);
	regfree(&pattern);
	if (is_found)
		snprintf(port, DISK_WORD_SIZE, "%.*s", (int)(groups[1].rm_eo - groups[1].rm_so),
			 path + groups[1].rm_so);
	return is_found;
}

static struct link link_of(const struct disk *disk)
{
	auto_free char *entry = alloc_printf("/sys/block/%s", disk->name);
	auto_free char *path = realpath(entry, NULL);
	struct link link = { 0 };

	if (path && find_port(path, USB_PORT, link.port))
		link.bus = "USB";
	else if (path && find_port(path, ATA_PORT, link.port))
		link.bus = "ATA";
	return link;
}

void faults_find_shared_link(struct faults *faults, const struct disk *disk)
{
	const struct link link = link_of(disk);
	struct disk_set disks = { 0 };
	auto_free char *names = NULL;
	size_t count = 0;

	if (!link.bus)
		return;
	disk_set_scan(&disks, disk_is_selected);
	disk_set_add(&disks, disk);
	for_each_disk(other, &disks) {
		char *before = names;

		if (strcmp(link_of(other).port, link.port) != 0)
			continue;
		names = alloc_printf("%s%s%s", before ?: "", before ? ", " : "", other->name);
		free(before);
		count++;
	}
	disk_set_free(&disks);
	if (count > 1)
		faults_add(
			faults, "shared-link",
			alloc_printf(
				"%s share the %s port %s, but each admits streams as if it had the port to itself, so busy disks can make each other's streams late; give each a port of its own",
				names, link.bus, link.port),
			NULL);
}

/*
 * sd sends flushes once it is told of a cache, and "temporary" keeps it from asking the bridge.
 * A bridge that rejects them would then fail every commit, so sg_sync tries one first.
 */
static char *fix_cache(const struct disk *disk)
{
	const char *sudo = fix_sudo();
	const struct quoted name = text_quote(disk->name);

	return alloc_printf(
		"%ssg_sync %s && echo 'temporary write back' | %stee /sys/block/%s/device/scsi_disk/*/cache_type && echo 'write back' | %stee /sys/block/%s/queue/write_cache",
		sudo, text_quote(disk->node).text, sudo, name.text, sudo, name.text);
}

void faults_find_hidden_cache(struct faults *faults, const struct disk *disk)
{
	char mode[DISK_WORD_SIZE];

	disk_read(disk, "queue/write_cache", mode, sizeof(mode));
	if (strcmp(mode, "write through") != 0 || strcmp(link_of(disk).bus ?: "", "USB") != 0)
		return;
	faults_add(
		faults, "write-cache",
		alloc_printf(
			"%s is on USB and reports no write cache, but its drive probably has one; the kernel sends it no flush, so a power cut can lose more than the bound on loss, and damage the file system",
			disk->name),
		fix_cache(disk));
}
