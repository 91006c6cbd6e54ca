/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Domains: limits on the buffers of some reservations, on whichever disks they are. They nest.
 */
#ifndef STEADY_MODEL_DOMAIN_H
#define STEADY_MODEL_DOMAIN_H

#include "arith.h"

/**
 * struct steady_domain - such a limit
 * @parent: in: the domain that it is a part of, or NULL
 * @limit: in: no reservation is admitted beyond this
 * @memory: the buffers of its reservations, and of those of the domains within it
 */
struct steady_domain {
	struct steady_domain *parent;
	__u64 limit;
	__u64 memory;
};

/* Visits @first and the domains around it; none for NULL. */
#define steady_for_each_domain(domain, first) for ((domain) = (first); (domain); (domain) = (domain)->parent)

/* Longer periods and cycles are optional, and leave half of a domain to its newcomers. */
static inline __u64 steady_domain_limit(const struct steady_domain *domain, bool optional)
{
	return optional ? domain->limit / 2 : domain->limit;
}

static inline bool steady_domain_has_room(const struct steady_domain *first, __u64 memory,
					  bool optional)
{
	const struct steady_domain *domain;

	steady_for_each_domain(domain, first) {
		if (domain->memory + memory > steady_domain_limit(domain, optional))
			return false;
	}
	return true;
}

/* Whether @first is @outer or lies within it. Everything lies within NULL. */
static inline bool steady_domain_is_within(const struct steady_domain *first,
					   const struct steady_domain *outer)
{
	const struct steady_domain *domain;

	steady_for_each_domain(domain, first) {
		if (domain == outer)
			return true;
	}
	return !outer;
}

#endif
