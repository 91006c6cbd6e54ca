// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "shared/profile/readiness.h"
#include "shared/util/alloc.h"
#include "shared/util/scoped.h"
#include "shared/util/text.h"

static struct readiness *append(struct readiness_list *list, const char *identity)
{
	struct readiness *readiness = ARRAY_APPEND(list->items, list->count);

	*readiness = (struct readiness){ 0 };
	snprintf(readiness->identity, sizeof(readiness->identity), "%s", identity);
	return readiness;
}

static struct fault first_fault(const struct disk *disk)
{
	struct faults faults = { 0 };
	struct fault first = { 0 };

	if (!disk_offers(disk, STEADY_SCHEDULER))
		return module_fault(disk->node);
	faults_find(&faults, disk, disk->node, enabled_is_settled(disk));
	if (faults.count) {
		first = faults.items[0];
		faults.items[0] = (struct fault){ 0 };
	}
	faults_free(&faults);
	return first;
}

static void add_attached(struct readiness_list *list, const struct disk *disk, const char *identity)
{
	struct readiness *readiness = append(list, identity);

	readiness->disk = *disk;
	if (enabled_is_paused(disk) && !disk_is_selected(disk)) {
		readiness->fault =
			(struct fault){ "paused",
					alloc_printf("%s", "it was disabled until the next boot"),
					fix_enable(disk->node) };
		return;
	}
	if (enabled_is_on_trial(disk) && !disk_is_profiled(disk)) {
		readiness->fault = (struct fault){
			"trial",
			alloc_printf("%s",
				     "'steadyctl try' is comparing it with another scheduler"),
			NULL
		};
		return;
	}
	readiness->fault = first_fault(disk);
	readiness->has_failed = readiness->fault.cause;
}

static char *fix_remove(const struct enabled_file *file)
{
	return alloc_printf("%srm %s", fix_sudo(), text_quote(file->path).text);
}

static void add_unattached(struct readiness_list *list, const struct enabled_file *file)
{
	struct readiness *readiness;

	if (*file->damage.text) {
		readiness = append(list, basename(file->path));
		readiness->fault = (struct fault){
			"record",
			alloc_printf("its record cannot be used: %s; enable the disk again",
				     file->damage.text),
			NULL
		};
		readiness->has_failed = true;
		return;
	}
	for_each_readiness(known, list)
		if (!strcmp(known->identity, file->identity))
			return;
	append(list, file->identity)->fault = (struct fault){
		"absent",
		alloc_printf("%s", "it is not attached; attach it, or else remove its record"),
		fix_remove(file)
	};
}

static bool has_file(const struct enabled_files *files, const char *identity)
{
	for (size_t i = 0; i < files->count; i++)
		if (!*files->items[i].damage.text && !strcmp(files->items[i].identity, identity))
			return true;
	return false;
}

static bool has_medium(const struct disk *disk)
{
	return disk->capacity;
}

int readiness_read(struct readiness_list *list)
{
	struct enabled_files files = { 0 };
	struct disk_set disks = { 0 };
	const int ret = enabled_list(&files) ?: disk_set_scan(&disks, has_medium);

	*list = (struct readiness_list){ 0 };
	for_each_disk(disk, &disks) {
		const struct identity identity = identity_of(disk);

		if (has_file(&files, identity.text) ||
		    (enabled_is_settled(disk) && !enabled_is_paused(disk)))
			add_attached(list, disk, identity.text);
	}
	for (size_t i = 0; !ret && i < files.count; i++)
		add_unattached(list, &files.items[i]);
	disk_set_free(&disks);
	free(files.items);
	return ret;
}

void readiness_free(struct readiness_list *list)
{
	for (size_t i = 0; i < list->count; i++)
		fault_free(&list->items[i].fault);
	free(list->items);
	*list = (struct readiness_list){ 0 };
}

char *readiness_line(const struct readiness *readiness)
{
	auto_free char *line = fault_line(&readiness->fault);

	return alloc_printf("%s is enabled, but guarantees nothing: %s",
			    *readiness->disk.name ? readiness->disk.name : readiness->identity,
			    line);
}
