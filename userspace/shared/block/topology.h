/* SPDX-License-Identifier: GPL-2.0 */
/* What lies below a device of md or device-mapper, and below a path. */
#ifndef STEADY_BLOCK_TOPOLOGY_H
#define STEADY_BLOCK_TOPOLOGY_H

#include <stddef.h>

#include "shared/block/disk.h"

/* A range of one device and its part on another, as in struct steady_span. */
struct piece {
	uint64_t start;
	uint64_t length;
	uint64_t offset;
	uint64_t part;
	dev_t device;
};

/* Those that cryptsetup can change while the device is in use. */
enum crypt_option {
	CRYPT_ALLOW_DISCARDS = 1 << 0,
	CRYPT_SAME_CPU = 1 << 1,
	CRYPT_SUBMIT_FROM_CRYPT_CPUS = 1 << 2,
	CRYPT_HIGH_PRIORITY = 1 << 3,
	CRYPT_NO_READ_WORKQUEUE = 1 << 4,
	CRYPT_NO_WRITE_WORKQUEUE = 1 << 5,
};

/* How a device lies on those right below it. It starts out zeroed. */
struct layer {
	struct piece *pieces;
	size_t count;
	/* As in struct steady_load_stack. */
	uint32_t flags;
	uint64_t grain;
	bool is_mirror;
	bool is_crypt;
	/* Of enum crypt_option. */
	unsigned int crypt_options;
};

/* Leaves out an empty piece. */
void layer_add(struct layer *layer, struct piece piece);
void layer_free(struct layer *layer);

/*
 * @upper leads from a device to a second, and @lower from that to a third. Returns the
 * piece that leads from the first to the third, which is empty if they do not meet.
 */
struct piece piece_through(const struct piece *upper, const struct piece *lower);

/* md's own limit is 1920, and device-mapper's 253. No stack has more than 64 disks. */
#define RAID_MEMBERS_MAX 256

enum raid_level {
	RAID_LINEAR,
	RAID_0,
	RAID_1,
	RAID_10
};

struct raid_member {
	dev_t device;
	/* A member and the one that is replacing it share a slot. */
	unsigned int slot;
	uint64_t offset;
	uint64_t size;
};

/* An array of md or of device-mapper. Sizes are in bytes. */
struct raid {
	enum raid_level level;
	uint64_t chunk;
	unsigned int slots;
	/* For RAID_10. With @is_offset, far copies follow each other stripe by stripe. */
	unsigned int near_copies;
	unsigned int far_copies;
	bool is_offset;
	/* Those that have failed, and spares, are left out. */
	struct raid_member members[RAID_MEMBERS_MAX];
	unsigned int count;
};

/* Adds the array to @layer, at @start and cut to @length. Fails if its shape makes no sense. */
bool raid_lay_out(const struct raid *raid, uint64_t start, uint64_t length, struct layer *layer);

/* One line of a device-mapper table. Sizes are in bytes. */
struct target {
	uint64_t start;
	uint64_t length;
	const char *type;
	/* These two are cut up in place, so that no copy is made of a key. */
	char *parameters;
	/* Only "raid" needs it. */
	char *status;
};

/* Adds the target to @layer. An obstacle calls its device @name. */
bool target_lay_out(const struct target *target, const char *name, struct layer *layer,
		    struct obstacle *obstacle);

struct crypt_arguments {
	char text[256];
};

/* cryptsetup's options for a set of enum crypt_option. */
struct crypt_arguments target_spell_crypt_options(unsigned int options);

/* DM_NAME_LEN */
#define MAPPER_NAME_SIZE 128

struct mapper_name {
	char text[MAPPER_NAME_SIZE];
};

bool mapper_owns(const struct disk *device);

/* As in /dev/mapper. For a device that is not device-mapper's, the kernel's name. */
struct mapper_name mapper_name(const struct disk *device);

/* Only root may. */
bool mapper_read(const struct disk *device, struct layer *layer, struct obstacle *obstacle);

/* The number of dm-crypt targets in the device's table; 0 if that cannot be read. */
unsigned int mapper_count_crypts(const struct disk *device);

bool md_owns(const struct disk *device);

/* Anyone may. */
bool md_read(const struct disk *device, struct layer *layer, struct obstacle *obstacle);

/* A directory that overlayfs or mergerfs is made of. */
struct branch {
	char *path;
	bool takes_new_files;
};

struct branches {
	struct branch *items;
	size_t count;
};

/* Each takes its file system's own list, and adds the branches in the order of search. */
void branches_of_overlay(struct branches *branches, const char *options);
void branches_of_mergerfs(struct branches *branches, const char *list);

/* The same for a mounted pool. Returns 0 or -errno. */
int branches_ask_mergerfs(struct branches *branches, const char *mount_point);

void branches_free(struct branches *branches);

/* A mounted file system that holds data of a path. */
struct volume {
	/* The path itself, or what stands for it in a layer or a branch. */
	char path[PATH_MAX];
	char mount_point[PATH_MAX];
	char type[64];
	/* Its whole device, which may be stacked. The number is 0 if there is none. */
	struct disk device;
	/* Whether what is read at the path can come from here, and what is written go here. */
	bool is_read;
	bool takes_writes;
	struct obstacle obstacle;
};

struct volumes {
	/* Of the path as it was given. */
	char mount_point[PATH_MAX];
	char type[64];
	bool is_mount_point;
	/* The path is on mergerfs, whose own files cannot be reserved. */
	bool is_merged;
	struct volume *items;
	size_t count;
};

#define for_each_volume(each, volumes)                       \
	for (const struct volume *(each) = (volumes)->items; \
	     (each) < (volumes)->items + (volumes)->count; (each)++)

/*
 * Follows @path through overlayfs and mergerfs: a file to the one place where it is, and a
 * directory to all. There is at least one volume unless this fails. Free them either way.
 */
enum exit_status volumes_find(struct volumes *volumes, const char *path);
void volumes_free(struct volumes *volumes);

#endif
