/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_CORE_USER_ARG_H
#define STEADY_CORE_USER_ARG_H

#include <linux/ioctl.h>
#include <linux/kernel.h>

/* An ioctl's number without its size, since structures grow. */
#define STEADY_COMMAND(cmd)	((cmd) & ~IOCSIZE_MASK)

/**
 * struct steady_argument - the caller's structure
 * @address: where it is
 * @size: its size in the caller's version of the header
 * @first_size: its size when it was first published, or 0 if it has not grown since
 */
struct steady_argument {
	void __user *address;
	size_t size;
	size_t first_size;
};

static inline struct steady_argument steady_argument_at(u64 address, size_t size)
{
	return (struct steady_argument) { .address = u64_to_user_ptr(address), .size = size };
}

static inline struct steady_argument steady_argument(unsigned int cmd, unsigned long arg)
{
	return steady_argument_at(arg, _IOC_SIZE(cmd));
}

/* The @argument for a structure of @type, which has grown from @member on. */
#define steady_argument_grown(argument, type, member)				\
	({									\
		struct steady_argument _grown = (argument);			\
										\
		_grown.first_size = offsetof(type, member);			\
		_grown;								\
	})

/* Copy a structure of @size in and out, under the UAPI header's rules for other sizes. */
int steady_copy_in(void *to, size_t size, struct steady_argument from);
int steady_copy_out(struct steady_argument to, const void *from, size_t size);
int steady_check_size(struct steady_argument argument, size_t size);

int steady_check_rates(u64 rate, u64 mean_rate, bool statistical);

#endif
