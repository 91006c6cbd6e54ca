// SPDX-License-Identifier: GPL-2.0
/*
 * The rules that all ioctls share.
 */
#include <linux/sizes.h>
#include <linux/steady.h>
#include <linux/uaccess.h>

#include "ioctl.h"

#define GROWTH_MAX	SZ_4K

/* No structure has grown yet, so each one's first size is its present one. */
int steady_check_size(size_t user_size, size_t size)
{
	if (user_size < size)
		return -EINVAL;
	return user_size > size + GROWTH_MAX ? -E2BIG : 0;
}

int steady_copy_in(void *to, size_t size, struct steady_argument from)
{
	return steady_check_size(from.size, size) ?:
	       copy_struct_from_user(to, size, from.address, from.size);
}

int steady_copy_out(struct steady_argument to, const void *from, size_t size)
{
	int err = steady_check_size(to.size, size);

	if (err)
		return err;
	if (copy_to_user(to.address, from, size) || clear_user(to.address + size, to.size - size))
		return -EFAULT;
	return 0;
}

int steady_check_rate(u64 rate)
{
	if (!rate)
		return -EINVAL;
	return rate > STEADY_RATE_MAX ? -ERANGE : 0;
}
