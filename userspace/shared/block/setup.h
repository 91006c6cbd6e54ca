/* SPDX-License-Identifier: GPL-2.0 */
/* The steps of enabling and disabling disks. */
#ifndef STEADY_BLOCK_SETUP_H
#define STEADY_BLOCK_SETUP_H

#include "shared/block/settings.h"
#include "shared/block/stack.h"

/* What holds for a disk until the next boot. */
#define RUNTIME_DIRECTORY "/run/steady"

void runtime_path(const struct disk *disk, const char *suffix, char path[PATH_MAX]);

/* A mark lasts while the disk stays attached. Without a writable /run there are none. */
void runtime_mark(const struct disk *disk, const char *mark);
void runtime_unmark(const struct disk *disk, const char *mark);
bool runtime_is_marked(const struct disk *disk, const char *mark);

struct disk_lock {
	int fd;
	bool waited;
};

/* Waits until nobody else is measuring or setting up @disk. */
struct disk_lock disk_lock(const struct disk *disk);
/* Waits for a lock that belongs to no one disk, and is never held for long. */
struct disk_lock runtime_lock(const char *name);
void disk_unlock(struct disk_lock lock);

/* What a command line names: disks, partitions, stacked devices and mount points. */
struct operands {
	/* The whole devices that they stand for, and the disks under those. */
	struct disk_set devices;
	struct disk_set disks;
};

enum operand_rule {
	/* Fail for what cannot carry streams. */
	OPERANDS_STRICT,
	/* Take whatever disks can be found under it. */
	OPERANDS_LENIENT,
};

/* @names ends in NULL. Free @operands even if this fails. */
enum exit_status operands_resolve(struct operands *operands, char *const *names,
				  enum operand_rule rule);
void operands_free(struct operands *operands);

/* How a disk was scheduled before steady. */
struct saved_scheduler {
	char scheduler[DISK_WORD_SIZE];
	/* 0 leaves the scheduler's own default. */
	int64_t nr_requests;
	/* 0 leaves it as it is. */
	int64_t max_sectors_kb;
};

enum exit_status saved_scheduler_restore(const struct disk *disk,
					 const struct saved_scheduler *previous);

/* Falls back on the kernel's usual choice if nothing usable is remembered. */
void saved_scheduler_recall(const struct disk *disk, struct saved_scheduler *previous);
bool saved_scheduler_exists(const struct disk *disk);
void saved_scheduler_forget(const struct disk *disk);

/* The step that makes one disk use steady, with what it takes to undo it. */
struct selection {
	struct disk disk;
	bool was_selected;
	struct saved_scheduler previous;
	struct settings before;
};

/* With no @curve, the disk keeps what it has. A failure leaves the disk as it was. */
enum exit_status selection_make(struct selection *selection, const struct disk *disk,
				const struct steady_curve *curve, const struct settings *settings);

/* A disk that used steady before keeps its new curve. */
void selection_undo(const struct selection *selection);

/*
 * Brings the module's stacks up to date. A device has one if any of its disks uses steady,
 * nothing is built on it, and it can carry streams. Only a failure to load one of @wanted
 * is returned; that may be NULL.
 */
enum exit_status stack_loader_refresh(const struct disk_set *wanted);

/* Whether there is any device of md or device-mapper. */
bool stack_loader_has_work(void);

/* Whether a stack was loaded for @device and not taken away. Anyone may ask. */
bool stack_loader_has_loaded(const struct disk *device);

#endif
