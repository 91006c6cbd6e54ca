// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#include "cluster/stripe/depot.h"
#include "shared/block/disk.h"
#include "shared/block/extents.h"
#include "shared/util/scoped.h"
#include "shared/util/alloc.h"
#include "shared/util/reopen.h"

#define LABEL "steady-depot.json"

static const struct document_format depot_format = { "steady-depot", 1 };

static enum exit_status write_label(const char *path, struct id *id)
{
	auto_put struct json_object *document = document_new(&depot_format);
	int ret;

	*id = id_new();
	object_put_text(document, "id", id->text);
	ret = document_write(path, document);
	return ret ? fail_errno(ret, "the user %u cannot write %s", geteuid(), path) : EXIT_OK;
}

static enum exit_status identify(struct depot *depot, bool may_be_new)
{
	auto_free char *path = alloc_printf("%s/" LABEL, depot->path);
	auto_put struct json_object *document = NULL;
	struct error_text why = { "its \"id\" is missing or malformed" };
	const int ret = document_read(path, &depot_format, &document, &why);

	if (ret == -ENOENT && may_be_new)
		return write_label(path, &depot->id);
	if (ret || !id_parse(row_text(document, "id"), &depot->id))
		return fail_input(ret ?: -EBADMSG, path, why.text);
	return EXIT_OK;
}

enum exit_status depots_add(struct depots *depots, const char *path, bool may_be_new)
{
	struct depot depot = { .fd = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC) };
	const struct depot *twin;
	enum exit_status status;

	depot.path = depot.fd < 0 ? NULL : realpath(path, NULL);
	if (!depot.path)
		status = fail_errno(errno, "cannot open the depot %s", path);
	else if (depots->count == DEPOTS_MAX)
		status = fail(EXIT_USAGE, "a machine has at most %d depots", DEPOTS_MAX);
	else
		status = identify(&depot, may_be_new);

	twin = status ? NULL : depots_find(depots, &depot.id);
	if (twin)
		status = fail(EXIT_USAGE, "%s and %s are the same depot, or copies of one",
			      twin->path, path);
	if (!status) {
		*ARRAY_APPEND(depots->items, depots->count) = depot;
		return EXIT_OK;
	}
	if (depot.fd >= 0)
		close(depot.fd);
	free(depot.path);
	return status;
}

const struct depot *depots_find(const struct depots *depots, const struct id *id)
{
	for (size_t i = 0; i < depots->count; i++)
		if (id_equals(&depots->items[i].id, id))
			return &depots->items[i];
	return NULL;
}

void depots_free(struct depots *depots)
{
	for (size_t i = 0; i < depots->count; i++) {
		close(depots->items[i].fd);
		free(depots->items[i].path);
	}
	free(depots->items);
	*depots = (struct depots){ 0 };
}

int depot_open(const struct depot *depot, const struct stripe_file *file)
{
	const int fd =
		openat(depot->fd, file->text, O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);

	return fd < 0 ? -errno : fd;
}

int depot_remove(const struct depot *depot, const struct stripe_file *file)
{
	return unlinkat(depot->fd, file->text, 0) && errno != ENOENT ? -errno : 0;
}

int depot_draft(const struct depot *depot, uint64_t bytes)
{
	const int fd = openat(depot->fd, ".", O_TMPFILE | O_WRONLY | O_CLOEXEC, 0644);
	int error;

	if (fd < 0)
		return -errno;
	if (!bytes || !fallocate(fd, 0, 0, bytes) || errno == EOPNOTSUPP)
		return fd;
	error = errno;
	close(fd);
	return -error;
}

int depot_publish(const struct depot *depot, int draft, const struct stripe_file *file)
{
	int ret = fsync(draft) ? -errno : depot_remove(depot, file);

	ret = ret ?: link_file(draft, depot->fd, file->text);
	return ret ?: fsync(depot->fd) ? -errno : 0;
}

/* A stacked device does not say by its own offsets where on a disk they are. */
struct bands depot_bands(int fd)
{
	const struct extents extents = extents_of(fd);
	struct stat status;
	struct disk disk;
	uint64_t start, band;

	if (!extents.pieces || fstat(fd, &status) || disk_from_number(&disk, status.st_dev) ||
	    disk_has(&disk, "dm") || disk_has(&disk, "md") || disk.capacity < STRIPE_BANDS)
		return ALL_BANDS;
	start = disk_partition_offset(status.st_dev);
	band = disk.capacity / STRIPE_BANDS;
	return (struct bands){ MIN((start + extents.first) / band, STRIPE_BANDS - 1),
			       MIN((start + extents.last) / band, STRIPE_BANDS - 1) };
}
