/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_CORE_ACCOUNT_H
#define STEADY_CORE_ACCOUNT_H

#include <linux/list.h>
#include <linux/uidgid.h>

#include "core/stream_parts.h"
#include "model/types.h"

/**
 * struct steady_account - a user on a disk
 * @node: in the list of all; written under its mutex and steady_admission_mutex
 * @streams: the legs that have it open; under the list's mutex
 * @user: who pays
 * @disk: holds a reference
 * @workers: the threads of its streams
 * @quota: what it has reserved; under steady_admission_mutex, and its time under the disk's mutex
 * @overuse: what its streams have used beyond that; under the disk's lock
 * @churn: what those took that were closed at once; likewise
 */
struct steady_account {
	struct list_head node;
	unsigned int streams;
	kuid_t user;
	struct steady_disk *disk;
	struct workqueue_struct *workers;
	struct steady_quota quota;
	struct steady_overuse overuse;
	struct steady_overuse churn;
};

/* A queue for work that may block in a file system, or NULL. */
struct workqueue_struct *steady_workers_create(void);

/* Finds or makes one, or returns NULL for want of memory. Not under steady_admission_mutex. */
struct steady_account *steady_account_open(struct steady_disk *disk, kuid_t user);
void steady_account_close(struct steady_account *account);

/* Tells its quota of the user's other disks. Needs steady_admission_mutex. */
void steady_account_update(struct steady_account *account);

/* Waits for the work that all accounts' workers have. */
void steady_accounts_flush(void);

void steady_accounts_exit(void);

static inline bool steady_account_is_limited(const struct steady_account *account)
{
	return !uid_eq(account->user, GLOBAL_ROOT_UID);
}

#endif
