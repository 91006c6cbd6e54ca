// SPDX-License-Identifier: GPL-2.0
/*
 * Accounts: what keeps users, and disks, from harming each other.
 *
 * A worker can be blocked for any time, by a silent disk or by a lock that its user
 * holds, and a workqueue has only so many threads. So each account has its own.
 *
 * An account outlives its streams while it has a debt, which closing them all would
 * otherwise wipe out. It is freed when another is next opened.
 */
#include <linux/slab.h>

#include "core/account.h"
#include "core/disk.h"

static LIST_HEAD(accounts);
static DEFINE_MUTEX(accounts_mutex);

struct workqueue_struct *steady_workers_create(void)
{
	return alloc_workqueue("steady_worker", WQ_UNBOUND | WQ_HIGHPRI | WQ_FREEZABLE,
			       WQ_MAX_ACTIVE);
}

static struct steady_account *steady_account_create(struct steady_disk *disk, kuid_t user)
{
	struct steady_account *account = kzalloc(sizeof(*account), GFP_KERNEL);

	if (!account)
		return NULL;

	account->workers = steady_workers_create();
	if (!account->workers) {
		kfree(account);
		return NULL;
	}
	account->user = user;
	account->disk = disk;
	kref_get(&disk->ref);

	steady_admission_lock();
	list_add(&account->node, &accounts);
	steady_admission_unlock();
	return account;
}

static void steady_account_free(struct steady_account *account)
{
	steady_admission_lock();
	list_del(&account->node);
	steady_admission_unlock();

	destroy_workqueue(account->workers);
	steady_disk_put(account->disk);
	kfree(account);
}

static bool steady_account_has_no_debt(struct steady_account *account)
{
	struct steady_disk *disk = account->disk;
	u64 now = ktime_get_ns();
	bool is_paid;

	spin_lock_bh(&disk->lock);
	is_paid = disk->state != STEADY_DISK_RUNNING ||
		  (steady_overuse_is_paid(&account->overuse, now) &&
		   steady_overuse_is_paid(&account->churn, now));
	spin_unlock_bh(&disk->lock);
	return is_paid;
}

struct steady_account *steady_account_open(struct steady_disk *disk, kuid_t user)
{
	struct steady_account *account, *next, *found = NULL;

	mutex_lock(&accounts_mutex);
	list_for_each_entry_safe(account, next, &accounts, node) {
		if (account->disk == disk && uid_eq(account->user, user))
			found = account;
		else if (!account->streams && steady_account_has_no_debt(account))
			steady_account_free(account);
	}

	found = found ?: steady_account_create(disk, user);
	if (found)
		found->streams++;
	mutex_unlock(&accounts_mutex);
	return found;
}

void steady_account_close(struct steady_account *account)
{
	mutex_lock(&accounts_mutex);
	account->streams--;
	mutex_unlock(&accounts_mutex);
}

void steady_account_update(struct steady_account *account)
{
	const struct steady_account *other;

	lockdep_assert_held(&steady_admission_mutex);

	account->quota.memory_elsewhere = 0;
	list_for_each_entry(other, &accounts, node) {
		if (other != account && uid_eq(other->user, account->user))
			account->quota.memory_elsewhere += other->quota.memory;
	}
}

void steady_accounts_flush(void)
{
	struct steady_account *account;

	mutex_lock(&accounts_mutex);
	list_for_each_entry(account, &accounts, node)
		flush_workqueue(account->workers);
	mutex_unlock(&accounts_mutex);
}

void steady_accounts_exit(void)
{
	struct steady_account *account, *next;

	list_for_each_entry_safe(account, next, &accounts, node)
		steady_account_free(account);
}
