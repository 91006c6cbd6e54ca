// SPDX-License-Identifier: GPL-2.0
/*
 * The rules that all ioctls share.
 */
#include <linux/sizes.h>
#include <linux/steady.h>
#include <linux/uaccess.h>

#include "core/user_arg.h"

#define GROWTH_MAX	SZ_4K

int steady_check_size(struct steady_argument argument, size_t size)
{
	if (argument.size < (argument.first_size ?: size))
		return -EINVAL;
	return argument.size > size + GROWTH_MAX ? -E2BIG : 0;
}

int steady_copy_in(void *to, size_t size, struct steady_argument from)
{
	return steady_check_size(from, size) ?:
	       copy_struct_from_user(to, size, from.address, from.size);
}

int steady_copy_out(struct steady_argument to, const void *from, size_t size)
{
	int err = steady_check_size(to, size);

	if (err)
		return err;
	size = min(size, to.size);
	if (copy_to_user(to.address, from, size) || clear_user(to.address + size, to.size - size))
		return -EFAULT;
	return 0;
}

int steady_check_rates(u64 rate, u64 mean_rate, bool statistical)
{
	if (!rate || mean_rate > rate || (statistical && !mean_rate))
		return -EINVAL;
	return rate > STEADY_RATE_MAX ? -ERANGE : 0;
}
