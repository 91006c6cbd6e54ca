// SPDX-License-Identifier: GPL-2.0
/* /sys/kernel/config/emudisk/NAME/ is the disk /dev/NAME. docs/contributing.md lists its files. */
#include <linux/module.h>
#include <linux/sizes.h>
#include <linux/slab.h>

#include "emudisk.h"

static struct emudisk *to_disk(struct config_item *item)
{
	return container_of(item, struct emudisk, item);
}

static void set_preset(struct emudisk *disk, const struct emudisk_preset *preset)
{
	disk->preset = preset;
	disk->capacity = preset->capacity;
	disk->queue_depth = preset->queue_depth;
}

/* Takes config_mutex for a change of settings, unless the disk is plugged in. */
static bool lock_unplugged(struct emudisk *disk)
{
	mutex_lock(&disk->config_mutex);
	if (!disk->gendisk)
		return true;
	mutex_unlock(&disk->config_mutex);
	return false;
}

static ssize_t emudisk_preset_store(struct config_item *item, const char *page, size_t len)
{
	const struct emudisk_preset *preset = emudisk_find_preset(page);
	struct emudisk *disk = to_disk(item);

	if (!preset)
		return -EINVAL;
	if (!lock_unplugged(disk))
		return -EBUSY;
	set_preset(disk, preset);
	mutex_unlock(&disk->config_mutex);
	return len;
}
CONFIGFS_ATTR_WO(emudisk_, preset);

static ssize_t emudisk_serial_store(struct config_item *item, const char *page, size_t len)
{
	struct emudisk *disk = to_disk(item);
	size_t chars = strcspn(page, "\n");

	if (chars >= sizeof(disk->serial))
		return -EINVAL;
	if (!lock_unplugged(disk))
		return -EBUSY;
	strscpy(disk->serial, page, chars + 1);
	mutex_unlock(&disk->config_mutex);
	return len;
}
CONFIGFS_ATTR_WO(emudisk_, serial);

/* Numbers may end in K, M, G or T. */
static int store_setting(struct emudisk *disk, u64 *setting, const char *page, u64 min, u64 max)
{
	char *end;
	u64 value = memparse(page, &end);

	if (!sysfs_streq(end, "") || value < min || value > max)
		return -EINVAL;
	if (!lock_unplugged(disk))
		return -EBUSY;
	*setting = value;
	mutex_unlock(&disk->config_mutex);
	return 0;
}

static ssize_t emudisk_capacity_store(struct config_item *item, const char *page, size_t len)
{
	struct emudisk *disk = to_disk(item);

	return store_setting(disk, &disk->capacity, page, SZ_1M, 1ULL << 46) ?: len;
}
CONFIGFS_ATTR_WO(emudisk_, capacity);

static ssize_t emudisk_queue_depth_store(struct config_item *item, const char *page, size_t len)
{
	struct emudisk *disk = to_disk(item);

	return store_setting(disk, &disk->queue_depth, page, 1, 256) ?: len;
}
CONFIGFS_ATTR_WO(emudisk_, queue_depth);

static ssize_t emudisk_block_size_store(struct config_item *item, const char *page, size_t len)
{
	struct emudisk *disk = to_disk(item);

	if (!is_power_of_2(memparse(page, NULL)))
		return -EINVAL;
	return store_setting(disk, &disk->block_size, page, SECTOR_SIZE, PAGE_SIZE) ?: len;
}
CONFIGFS_ATTR_WO(emudisk_, block_size);

static ssize_t emudisk_write_cache_store(struct config_item *item, const char *page, size_t len)
{
	struct emudisk *disk = to_disk(item);

	return store_setting(disk, &disk->write_cache, page, 0, 1) ?: len;
}
CONFIGFS_ATTR_WO(emudisk_, write_cache);

static ssize_t emudisk_fua_store(struct config_item *item, const char *page, size_t len)
{
	struct emudisk *disk = to_disk(item);

	return store_setting(disk, &disk->fua, page, 0, 1) ?: len;
}
CONFIGFS_ATTR_WO(emudisk_, fua);

static ssize_t emudisk_power_store(struct config_item *item, const char *page, size_t len)
{
	struct emudisk *disk = to_disk(item);
	int err = 0;

	mutex_lock(&disk->config_mutex);
	if (sysfs_streq(page, "on"))
		err = emudisk_plug(disk);
	else if (sysfs_streq(page, "off"))
		emudisk_unplug(disk, false);
	else if (sysfs_streq(page, "cut"))
		emudisk_unplug(disk, true);
	else
		err = -EINVAL;
	mutex_unlock(&disk->config_mutex);
	return err ?: len;
}
CONFIGFS_ATTR_WO(emudisk_, power);

static ssize_t emudisk_timing_store(struct config_item *item, const char *page, size_t len)
{
	struct emudisk *disk = to_disk(item);
	bool timing;

	if (kstrtobool(page, &timing))
		return -EINVAL;
	spin_lock_irq(&disk->lock);
	disk->timing = timing;
	spin_unlock_irq(&disk->lock);
	return len;
}

static ssize_t emudisk_timing_show(struct config_item *item, char *page)
{
	return sprintf(page, "%d\n", READ_ONCE(to_disk(item)->timing));
}
CONFIGFS_ATTR(emudisk_, timing);

static ssize_t emudisk_borrow_store(struct config_item *item, const char *page, size_t len)
{
	bool borrows;

	if (kstrtobool(page, &borrows))
		return -EINVAL;
	WRITE_ONCE(to_disk(item)->borrows, borrows);
	return len;
}
CONFIGFS_ATTR_WO(emudisk_, borrow);

static ssize_t emudisk_pause_ms_store(struct config_item *item, const char *page, size_t len)
{
	u16 ms;

	if (kstrtou16(page, 10, &ms))
		return -EINVAL;
	emudisk_drive_pause(to_disk(item), (u64)ms * NSEC_PER_MSEC);
	return len;
}
CONFIGFS_ATTR_WO(emudisk_, pause_ms);

static ssize_t emudisk_speed_percent_store(struct config_item *item, const char *page, size_t len)
{
	struct emudisk *disk = to_disk(item);
	u8 percent;

	if (kstrtou8(page, 10, &percent) || !percent)
		return -EINVAL;
	spin_lock_irq(&disk->lock);
	emudisk_mechanics_set_speed(&disk->mechanics, percent, ktime_get_ns());
	spin_unlock_irq(&disk->lock);
	return len;
}
CONFIGFS_ATTR_WO(emudisk_, speed_percent);

static ssize_t store_fault(struct emudisk *disk, u32 *fault, const char *page, size_t len)
{
	u32 value;

	if (kstrtou32(page, 10, &value))
		return -EINVAL;
	spin_lock_irq(&disk->lock);
	*fault = value;
	disk->faults.arrivals = 0;
	spin_unlock_irq(&disk->lock);
	return len;
}

#define EMUDISK_FAULT(name)									\
static ssize_t emudisk_##name##_store(struct config_item *item, const char *page, size_t len)	\
{												\
	return store_fault(to_disk(item), &to_disk(item)->faults.name, page, len);		\
}												\
CONFIGFS_ATTR_WO(emudisk_, name)

EMUDISK_FAULT(requeue_one_in);
EMUDISK_FAULT(lose_one_in);
EMUDISK_FAULT(standby_ms);

static ssize_t emudisk_hw_queues_store(struct config_item *item, const char *page, size_t len)
{
	struct emudisk *disk = to_disk(item);
	bool plugged;
	u8 queues;

	if (kstrtou8(page, 10, &queues) || !queues)
		return -EINVAL;
	mutex_lock(&disk->config_mutex);
	plugged = disk->gendisk;
	if (plugged)
		blk_mq_update_nr_hw_queues(&disk->tag_set, queues);
	mutex_unlock(&disk->config_mutex);
	return plugged ? len : -ENODEV;
}
CONFIGFS_ATTR_WO(emudisk_, hw_queues);

/* A range is OFFSET+BYTES. */
static bool parse_range(const char *page, u64 *start, u64 *end)
{
	u64 bytes;

	return sscanf(page, "%llu+%llu", start, &bytes) == 2 &&
	       !check_add_overflow(*start, bytes, end);
}

static ssize_t emudisk_bad_store(struct config_item *item, const char *page, size_t len)
{
	struct emudisk *disk = to_disk(item);
	u64 start, end;

	if (!parse_range(page, &start, &end))
		return -EINVAL;
	spin_lock_irq(&disk->lock);
	disk->bad_start = start;
	disk->bad_end = end;
	spin_unlock_irq(&disk->lock);
	return len;
}
CONFIGFS_ATTR_WO(emudisk_, bad);

static ssize_t emudisk_watch_store(struct config_item *item, const char *page, size_t len)
{
	struct emudisk *disk = to_disk(item);
	u64 start, end;

	if (!parse_range(page, &start, &end) || start == end)
		return -EINVAL;
	return mtree_store_range(&disk->watched, start, end - 1, xa_mk_value(1), GFP_KERNEL) ?: len;
}
CONFIGFS_ATTR_WO(emudisk_, watch);

#define EMUDISK_COUNTER(name)							\
static ssize_t emudisk_##name##_show(struct config_item *item, char *page)	\
{										\
	return sprintf(page, "%llu\n", READ_ONCE(to_disk(item)->counters.name));\
}										\
CONFIGFS_ATTR_RO(emudisk_, name)

EMUDISK_COUNTER(commands);
EMUDISK_COUNTER(busy_ns);
EMUDISK_COUNTER(watched_ns);
EMUDISK_COUNTER(stored_pages);
EMUDISK_COUNTER(requeues);
EMUDISK_COUNTER(timeouts);

static struct configfs_attribute *disk_attrs[] = {
	&emudisk_attr_preset,
	&emudisk_attr_serial,
	&emudisk_attr_capacity,
	&emudisk_attr_queue_depth,
	&emudisk_attr_block_size,
	&emudisk_attr_write_cache,
	&emudisk_attr_fua,
	&emudisk_attr_power,
	&emudisk_attr_timing,
	&emudisk_attr_borrow,
	&emudisk_attr_pause_ms,
	&emudisk_attr_speed_percent,
	&emudisk_attr_requeue_one_in,
	&emudisk_attr_lose_one_in,
	&emudisk_attr_standby_ms,
	&emudisk_attr_hw_queues,
	&emudisk_attr_bad,
	&emudisk_attr_watch,
	&emudisk_attr_commands,
	&emudisk_attr_busy_ns,
	&emudisk_attr_watched_ns,
	&emudisk_attr_stored_pages,
	&emudisk_attr_requeues,
	&emudisk_attr_timeouts,
	NULL
};

/* configfs has ended every call of an attribute by now. */
static void release_disk(struct config_item *item)
{
	struct emudisk *disk = to_disk(item);

	mutex_lock(&disk->config_mutex);
	emudisk_unplug(disk, false);
	mutex_unlock(&disk->config_mutex);
	emudisk_erase(disk);
	mtree_destroy(&disk->watched);
	kfree(disk);
}

static struct configfs_item_operations disk_ops = {
	.release = release_disk,
};

static const struct config_item_type item_type = {
	.ct_item_ops	= &disk_ops,
	.ct_attrs	= disk_attrs,
	.ct_owner	= THIS_MODULE,
};

static struct config_item *make_disk(struct config_group *group, const char *name)
{
	struct emudisk *disk;

	if (strlen(name) >= DISK_NAME_LEN)
		return ERR_PTR(-ENAMETOOLONG);
	disk = kzalloc(sizeof(*disk), GFP_KERNEL);
	if (!disk)
		return ERR_PTR(-ENOMEM);

	mutex_init(&disk->config_mutex);
	set_preset(disk, emudisk_find_preset("7200"));
	disk->block_size = SECTOR_SIZE;
	snprintf(disk->serial, sizeof(disk->serial), "EMU-%s", name);
	emudisk_drive_init(disk);
	config_item_init_type_name(&disk->item, name, &item_type);
	return &disk->item;
}

static struct configfs_group_operations root_ops = {
	.make_item = make_disk,
};

static const struct config_item_type root_type = {
	.ct_group_ops	= &root_ops,
	.ct_owner	= THIS_MODULE,
};

static struct configfs_subsystem subsystem;

static int __init emudisk_init(void)
{
	config_group_init_type_name(&subsystem.su_group, "emudisk", &root_type);
	mutex_init(&subsystem.su_mutex);
	return configfs_register_subsystem(&subsystem);
}
module_init(emudisk_init);

static void __exit emudisk_exit(void)
{
	configfs_unregister_subsystem(&subsystem);
}
module_exit(emudisk_exit);

MODULE_DESCRIPTION("Emulated hard disk for tests");
MODULE_LICENSE("GPL");
