// SPDX-License-Identifier: GPL-2.0
/*
 * The registry of stacks.
 *
 * Device-mapper and md have no elevator, and do not tell a module how they map their
 * sectors. Userspace can read that, and gives it to us as a list of spans. It is used
 * only to choose disks and to cost streams: no IO is ever sent by it.
 */
#include <linux/file.h>
#include <linux/slab.h>
#include <linux/sort.h>

#include "admit/api.h"

static LIST_HEAD(registry);

static struct steady_stack *steady_stack_create(struct gendisk *device, u32 count)
{
	struct steady_stack *stack = kvzalloc(struct_size(stack, spans, count), GFP_KERNEL);

	if (!stack)
		return NULL;

	kref_init(&stack->ref);
	stack->device = disk_devt(device);
	stack->sequence = device->diskseq;
	stack->capacity = get_capacity(device) << SECTOR_SHIFT;
	stack->count = count;
	return stack;
}

static void steady_stack_free(struct kref *ref)
{
	kvfree(container_of(ref, struct steady_stack, ref));
}

void steady_stack_put(struct steady_stack *stack)
{
	if (stack)
		kref_put(&stack->ref, steady_stack_free);
}

static struct steady_stack *steady_stack_of_disk(struct gendisk *disk)
{
	struct steady_stack *stack = steady_stack_create(disk, 1);

	if (!stack)
		return ERR_PTR(-ENOMEM);

	stack->nr_disks = 1;
	stack->disks[0] = stack->device;
	stack->spans[0] = (struct steady_span) {
		.length = stack->capacity,
		.part = stack->capacity,
		.major = MAJOR(stack->device),
		.minor = MINOR(stack->device),
	};
	return stack;
}

static struct steady_stack *steady_stack_lookup(dev_t device)
{
	struct steady_stack *stack;

	lockdep_assert_held(&steady_admission_mutex);

	list_for_each_entry(stack, &registry, node) {
		if (stack->device == device)
			return stack;
	}
	return NULL;
}

struct steady_stack *steady_stack_find(struct block_device *bdev)
{
	struct gendisk *device = bdev->bd_disk;
	struct steady_stack *stack;

	if (queue_is_mq(device->queue))
		return steady_stack_of_disk(device);

	steady_admission_lock();
	stack = steady_stack_lookup(disk_devt(device));
	if (stack && stack->sequence == device->diskseq &&
	    stack->capacity >= get_capacity(device) << SECTOR_SHIFT)
		kref_get(&stack->ref);
	else
		stack = ERR_PTR(-ENXIO);
	steady_admission_unlock();
	return stack;
}

static bool steady_stack_has_disk(const struct steady_stack *stack, dev_t disk)
{
	for (u32 i = 0; i < stack->nr_disks; i++) {
		if (stack->disks[i] == disk)
			return true;
	}
	return false;
}

static int steady_span_compare(const void *a, const void *b)
{
	const struct steady_span *first = a, *second = b;

	if (steady_span_disk(first) != steady_span_disk(second))
		return steady_span_disk(first) < steady_span_disk(second) ? -1 : 1;
	return (first->start > second->start) - (first->start < second->start);
}

static int steady_stack_fill(struct steady_stack *stack, const struct steady_load_stack *call)
{
	if (copy_from_user(stack->spans, u64_to_user_ptr(call->spans),
			   flex_array_size(stack, spans, stack->count)))
		return -EFAULT;

	stack->flags = call->flags;
	stack->grain = call->grain;
	sort(stack->spans, stack->count, sizeof(*stack->spans), steady_span_compare, NULL);

	for (const struct steady_span *span = stack->spans; span < stack->spans + stack->count;
	     span++) {
		if (span->start >= stack->capacity ||
		    span->length > stack->capacity - span->start || !span->part ||
		    span->part > span->length || span->offset > S64_MAX)
			return -EINVAL;
		if (steady_stack_has_disk(stack, steady_span_disk(span)))
			continue;
		if (stack->nr_disks == STEADY_STACK_DISKS_MAX)
			return -EFBIG;
		stack->disks[stack->nr_disks++] = steady_span_disk(span);
	}
	return 0;
}

/* Whether @old has @span, or its beginning. */
static bool steady_stack_began(const struct steady_stack *old, const struct steady_span *span)
{
	for (const struct steady_span *own = old->spans; own < old->spans + old->count; own++) {
		if (!steady_span_compare(own, span))
			return true;
	}
	return false;
}

/* A mirror that drops out moves nothing, and a device that grows moves only what is yet to come. */
static void steady_stack_revoke(const struct steady_stack *old, const struct steady_stack *new)
{
	bool moved = !new->count || new->flags & ~old->flags, grew = false;

	for (const struct steady_span *span = new->spans; span < new->spans + new->count; span++) {
		moved |= span->start < old->capacity && !steady_stack_began(old, span);
		grew |= !steady_stack_has_disk(old, steady_span_disk(span));
	}
	if (moved || grew)
		steady_revoke_stacked(old->device, !moved);
}

static void steady_stack_remove(struct steady_stack *stack)
{
	list_del(&stack->node);
	steady_dirty_unlimit(stack->limited);
}

static int steady_stack_replace(struct gendisk *device, const struct steady_load_stack *call)
{
	struct steady_stack *old, *new = steady_stack_create(device, call->count);
	int err = new ? steady_stack_fill(new, call) : -ENOMEM;

	if (err) {
		steady_stack_put(new);
		return err;
	}

	steady_admission_lock();
	old = steady_stack_lookup(new->device);
	if (old) {
		steady_stack_revoke(old, new);
		steady_stack_remove(old);
	}
	if (new->count) {
		/*
		 * dm-crypt decrypts reads in the threads that also encrypt writes, and those
		 * sleep when their pages are all on the way to the disk. Only a limit from
		 * above keeps them free.
		 */
		new->limited = steady_dirty_limit(device->bdi, call->dirty_percent);
		kref_get(&new->ref);
		list_add(&new->node, &registry);
	}
	steady_admission_unlock();

	steady_stack_put(old);
	steady_stack_put(new);
	return 0;
}

int steady_stack_load(struct steady_argument argument)
{
	struct steady_load_stack call;
	struct file *file;
	int err;

	if (!capable(CAP_SYS_ADMIN))
		return -EPERM;

	err = steady_copy_in(&call, sizeof(call), argument);
	if (err)
		return err;
	if ((call.flags & ~(STEADY_STACK_VEILED | STEADY_STACK_RELAYED)) ||
	    call.dirty_percent > 100)
		return -EINVAL;
	if (call.count > STEADY_STACK_SPANS_MAX)
		return -EFBIG;

	file = fget(call.fd);
	if (!file)
		return -EBADF;

	err = -ENOTBLK;
	if (steady_file_as_device(file))
		err = steady_stack_replace(steady_file_as_device(file)->bd_disk, &call);
	fput(file);
	return err;
}

void steady_stacks_exit(void)
{
	struct steady_stack *stack, *next;

	list_for_each_entry_safe(stack, next, &registry, node) {
		steady_stack_remove(stack);
		steady_stack_put(stack);
	}
}
