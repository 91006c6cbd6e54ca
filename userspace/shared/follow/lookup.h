/* SPDX-License-Identifier: GPL-2.0 */
/* What following looks up: processes, mounts, streams, and the rates of files. */
#ifndef STEADY_FOLLOW_LOOKUP_H
#define STEADY_FOLLOW_LOOKUP_H

#include <stdbool.h>
#include <stdint.h>
#include <steady.h>
#include <sys/stat.h>
#include <sys/types.h>

#include "shared/rules/rules.h"
#include "shared/util/alloc.h"
#include "shared/util/report.h"

/* What /proc tells of another process. Failures are -errno, and say nothing. */

struct proc_path {
	char text[96];
};

__attribute__((format(printf, 2, 3))) struct proc_path proc_path(pid_t pid, const char *format,
								 ...);

/* Reads as much as fits, as text. */
int proc_read(pid_t pid, const char *name, char *text, size_t size);
int proc_read_link(struct proc_path link, char target[PATH_MAX]);

/* Asks no server, so a FUSE or network file system that hangs cannot hold it up. */
int proc_stat(int directory, const char *path, struct statx *status);

/* @thread may be any of the process's. */
int proc_read_actor(pid_t thread, struct actor *actor);

/* How long ago it was forked; INT64_MAX if it has gone. */
int64_t proc_age_ns(pid_t pid);

struct pids {
	pid_t *items;
	size_t count;
};

void proc_add_children(pid_t pid, struct pids *pids);
void proc_add_everyone(struct pids *pids);

struct file_id {
	dev_t device;
	ino_t inode;
};

struct file_id file_id_of(const struct statx *status);

static inline bool is_same_file(struct file_id one, struct file_id other)
{
	return one.device == other.device && one.inode == other.inode;
}

struct mapping {
	struct file_id id;
	uint64_t start;
	uint64_t end;
	uint64_t offset;
	bool is_code;
};

struct mappings {
	struct mapping *items;
	size_t count;
};

/* The first mapping of each file, if no part of it is mapped as code. The caller frees them. */
struct mappings proc_read_mappings(pid_t pid);
struct proc_path proc_mapping_link(pid_t pid, const struct mapping *mapping);

/* The name under which the process has a file open or mapped. @fd is a hint, or -1. */
int proc_find_name(pid_t pid, int fd, struct file_id id, char name[PATH_MAX]);

/* The number that names an entry of /proc or of a process's fd, or -1. */
int proc_number(const char *name);

enum mount_kind {
	/* The module judges whether it can carry streams. */
	MOUNT_LOCAL,
	MOUNT_MEMORY,
	/* FUSE or a network. Even closing a copy of one of its files may hang. */
	MOUNT_SERVED,
	/* mergerfs, whose own process has the files open on its branches. */
	MOUNT_POOL,
};

struct mount {
	uint64_t id;
	dev_t device;
	enum mount_kind kind;
	char *type;
	/* The directory of the file system that shows at @target. */
	char *root;
	char *target;
	/* Of a pool, once they have been asked for. */
	struct words branches;
};

/* A mount table. It keeps nothing open. */
struct mounts {
	struct mount *items;
	size_t count;
};

/* Replaces @mounts with those that the process sees. */
void mounts_read(struct mounts *mounts, pid_t pid);
void mounts_free(struct mounts *mounts);

/* These may return NULL. */
const struct mount *mounts_find(const struct mounts *mounts, uint64_t id);
struct mount *mounts_holding(const struct mounts *mounts, const char *path);

/* Asks a pool for its branches, unless they are known. Returns 0 or -errno. */
int mount_read_branches(struct mount *pool);

/*
 * Adds every name that @mounts give to the file which is at @path in @mount. That may be
 * of another table, such as a container's.
 */
void mounts_add_names(const struct mounts *mounts, const struct mount *mount, const char *path,
		      struct words *names);

/* The same for the file that has the path @inner within the file system of @device. */
void mounts_add_inner_names(const struct mounts *mounts, dev_t device, const char *inner,
			    struct words *names);

/* The ids of the streams that this program has reserved. Those that have ended drop out. */
struct stream_ids {
	uint64_t *ids;
	size_t count;
	size_t count_after_pruning;
};

void stream_ids_add(struct stream_ids *stream_ids, uint64_t id);
bool stream_ids_has(const struct stream_ids *stream_ids, uint64_t id);
/* Returns how many still run. */
size_t stream_ids_prune(struct stream_ids *stream_ids);

/* Questions to the module's list of all streams. */

bool stream_is_running(uint64_t id);
/* The id of a stream of the file that the process or its parent owns, or 0. */
uint64_t stream_of_file(const struct actor *actor, struct file_id id);
/* Whether the process has reserved a stream by itself. */
bool stream_is_held_by(pid_t pid);

/* The rates of media files, from steady-probe. It runs in the background, a few at a time. */

enum estimate_state {
	ESTIMATE_NONE,
	ESTIMATE_PENDING,
	ESTIMATE_KNOWN,
	ESTIMATE_FAILED,
};

struct estimate {
	enum estimate_state state;
	/* The mean, if it has a schedule. */
	uint64_t rate;
	/* From the file's index, or empty. It lasts until the event loop runs again. */
	struct steady_slots schedule;
	/* While it is pending: the file has an index, and the answer will be quick. */
	bool is_indexed;
	/* The file's peaks are not known, so @rate may be too low for them. */
	bool is_guess;
	/* A better answer will come, with another @rate perhaps. */
	bool is_refining;
	/* Why it failed. */
	struct error_text why;
};

/* A file that has changed is another. */
struct file_version {
	struct file_id id;
	uint64_t size;
	int64_t modified_ns;
};

struct file_version file_version_of(const struct statx *status);

static inline bool is_same_file_version(const struct file_version *one,
					const struct file_version *other)
{
	return is_same_file(one->id, other->id) && one->size == other->size &&
	       one->modified_ns == other->modified_ns;
}

/* Starts nothing. Refining goes on only while the file is asked about every few seconds. */
struct estimate rate_cache_peek(const struct file_version *version);

/*
 * The same, but starts on a file that is not known, or has been indexed since. The probe gets
 * an open of its own. With no @path, no index is looked for. A guess is then refined. If too
 * many files wait already, it is pending here but not in rate_cache_peek(), and is to be got again.
 */
struct estimate rate_cache_get(const struct file_version *version, int fd, const char *path);

bool rate_cache_owns(pid_t pid);

/* Kills those that run. */
void rate_cache_stop(void);

#endif
