/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Integer arithmetic that reads the same in the kernel and in userspace. This
 * is the only file of the model that knows which of the two it is built for.
 */
#ifndef STEADY_MODEL_ARITH_H
#define STEADY_MODEL_ARITH_H

#include <linux/types.h>

#ifdef __KERNEL__

#include <linux/bug.h>
#include <linux/limits.h>
#include <linux/math64.h>

/*
 * @a * @b / @divisor. The product may pass 64 bits; the quotient must not, and would trap on x86.
 */
static inline __u64 steady_scale(__u64 a, __u64 b, __u64 divisor)
{
	if (WARN_ON_ONCE(mul_u64_u64_shr(a, b, 64) >= divisor))
		return U64_MAX;
	return mul_u64_u64_div_u64(a, b, divisor);
}

#else

#include <assert.h>
#include <stdbool.h>
#include <stddef.h>

static inline __u64 steady_scale(__u64 a, __u64 b, __u64 divisor)
{
	unsigned __int128 product = a;

	product *= b;
	assert(product >> 64 < divisor);
	return product / divisor;
}

#endif

#define STEADY_NS_PER_US	1000ULL
#define STEADY_NS_PER_MS	1000000ULL
#define STEADY_NS_PER_S		1000000000ULL

static inline __u64 steady_div(__u64 a, __u64 divisor)
{
	return steady_scale(a, 1, divisor);
}

static inline __u64 steady_min(__u64 a, __u64 b)
{
	return a < b ? a : b;
}

static inline __u64 steady_max(__u64 a, __u64 b)
{
	return a > b ? a : b;
}

/* By how much @a exceeds @b; 0 if it does not. */
static inline __u64 steady_excess(__u64 a, __u64 b)
{
	return a > b ? a - b : 0;
}

/* The value at @x on the line from (@x0, @y0) to (@x1, @y1); @x0 <= @x <= @x1. */
static inline __u64 steady_between(__u64 x, __u64 x0, __u64 y0, __u64 x1, __u64 y1)
{
	if (y1 >= y0)
		return y0 + steady_scale(y1 - y0, x - x0, x1 - x0);
	return y0 - steady_scale(y0 - y1, x - x0, x1 - x0);
}

/* The square root, rounded down. */
static inline __u64 steady_sqrt(__u64 square)
{
	__u64 root = 0;

	for (__u64 bit = 1ULL << 31; bit; bit >>= 1) {
		if ((root | bit) * (root | bit) <= square)
			root |= bit;
	}
	return root;
}

#endif
