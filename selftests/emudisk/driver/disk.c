// SPDX-License-Identifier: GPL-2.0
/* The block device, with the request limits of a SATA disk behind AHCI. */
#include <linux/device.h>
#include <linux/module.h>
#include <linux/sizes.h>

#include "emudisk.h"

#define MAX_SECTORS		65535
#define MAX_SEGMENTS		168
#define MAX_SEGMENT_BYTES	SZ_64K

static ssize_t model_show(struct device *dev, struct device_attribute *attr, char *page)
{
	struct emudisk *disk = dev_get_drvdata(dev);

	return sysfs_emit(page, "emudisk %s\n", disk->preset->name);
}
static DEVICE_ATTR_RO(model);

static ssize_t serial_show(struct device *dev, struct device_attribute *attr, char *page)
{
	struct emudisk *disk = dev_get_drvdata(dev);

	return sysfs_emit(page, "%s\n", disk->serial);
}
static DEVICE_ATTR_RO(serial);

/* libata's form for a drive without a world wide name. Without a serial there is none. */
static ssize_t wwid_show(struct device *dev, struct device_attribute *attr, char *page)
{
	struct emudisk *disk = dev_get_drvdata(dev);

	if (!disk->serial[0])
		return -ENXIO;
	return sysfs_emit(page, "t10.ATA     emudisk %-32s%s\n", disk->preset->name, disk->serial);
}
static DEVICE_ATTR_RO(wwid);

static struct attribute *identity_attrs[] = {
	&dev_attr_model.attr,
	&dev_attr_serial.attr,
	&dev_attr_wwid.attr,
	NULL
};
ATTRIBUTE_GROUPS(identity);

static const struct block_device_operations emudisk_fops = {
	.owner = THIS_MODULE,
};

#ifdef BLK_FEAT_ROTATIONAL
static struct gendisk *alloc_gendisk(struct emudisk *disk)
{
	struct queue_limits limits = {
		.logical_block_size	= disk->block_size,
		.max_hw_sectors		= MAX_SECTORS,
		.max_segments		= MAX_SEGMENTS,
		.max_segment_size	= MAX_SEGMENT_BYTES,
		.features		= disk->preset->rpm ? BLK_FEAT_ROTATIONAL : 0,
	};

	if (disk->write_cache)
		limits.features |= BLK_FEAT_WRITE_CACHE | (disk->fua ? BLK_FEAT_FUA : 0);
	return blk_mq_alloc_disk(&disk->tag_set, &limits, disk);
}
#else
static struct gendisk *alloc_gendisk(struct emudisk *disk)
{
	struct gendisk *gendisk = blk_mq_alloc_disk(&disk->tag_set, disk);

	if (IS_ERR(gendisk))
		return gendisk;
	blk_queue_logical_block_size(gendisk->queue, disk->block_size);
	blk_queue_max_hw_sectors(gendisk->queue, MAX_SECTORS);
	blk_queue_max_segments(gendisk->queue, MAX_SEGMENTS);
	blk_queue_max_segment_size(gendisk->queue, MAX_SEGMENT_BYTES);
	blk_queue_write_cache(gendisk->queue, disk->write_cache, disk->write_cache && disk->fua);
	if (!disk->preset->rpm)
		blk_queue_flag_set(QUEUE_FLAG_NONROT, gendisk->queue);
	return gendisk;
}
#endif

static int add_gendisk(struct emudisk *disk)
{
	struct gendisk *gendisk = alloc_gendisk(disk);
	int err;

	if (IS_ERR(gendisk))
		return PTR_ERR(gendisk);
	gendisk->fops = &emudisk_fops;
	strscpy(gendisk->disk_name, config_item_name(&disk->item), DISK_NAME_LEN);
	set_capacity(gendisk, round_down(disk->capacity, disk->block_size) >> SECTOR_SHIFT);

	err = device_add_disk(disk->parent, gendisk, NULL);
	if (err)
		put_disk(gendisk);
	else
		disk->gendisk = gendisk;
	return err;
}

int emudisk_plug(struct emudisk *disk)
{
	char name[DISK_NAME_LEN + 8];
	int err;

	lockdep_assert_held(&disk->config_mutex);
	if (disk->gendisk)
		return 0;

	emudisk_drive_start(disk);
	disk->tag_set = (struct blk_mq_tag_set){
		.ops		= &emudisk_mq_ops,
		.nr_hw_queues	= 1,
		.queue_depth	= disk->queue_depth,
		.numa_node	= NUMA_NO_NODE,
		.cmd_size	= sizeof(struct emudisk_command),
#ifdef HAVE_SHOULD_MERGE
		.flags		= BLK_MQ_F_SHOULD_MERGE,
#endif
	};
	err = blk_mq_alloc_tag_set(&disk->tag_set);
	if (err)
		return err;

	snprintf(name, sizeof(name), "emudisk-%s", config_item_name(&disk->item));
	disk->parent = root_device_register(name);
	if (IS_ERR(disk->parent)) {
		err = PTR_ERR(disk->parent);
		goto free_tags;
	}
	dev_set_drvdata(disk->parent, disk);

	err = device_add_groups(disk->parent, identity_groups) ?: add_gendisk(disk);
	if (!err)
		return 0;

	root_device_unregister(disk->parent);
free_tags:
	blk_mq_free_tag_set(&disk->tag_set);
	return err;
}

/* By @surprise, neither the file systems nor the cache get a chance to write back. */
void emudisk_unplug(struct emudisk *disk, bool surprise)
{
	lockdep_assert_held(&disk->config_mutex);
	if (!disk->gendisk)
		return;

	if (surprise) {
		emudisk_drive_cut(disk);
		blk_mark_disk_dead(disk->gendisk);
	}
	del_gendisk(disk->gendisk);
	emudisk_drive_stop(disk);
	put_disk(disk->gendisk);
	disk->gendisk = NULL;
	root_device_unregister(disk->parent);
	blk_mq_free_tag_set(&disk->tag_set);
}
