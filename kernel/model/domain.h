/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Domains: limits on the buffers of some members, on whichever disks they are. They nest.
 */
#ifndef STEADY_MODEL_DOMAIN_H
#define STEADY_MODEL_DOMAIN_H

#include "arith.h"

/**
 * struct steady_domain - such a limit
 * @parent: in: the domain that it is a part of, or NULL
 * @limit: in: no member is admitted beyond this
 * @memory: the buffers of its members, and of those of the domains within it
 */
struct steady_domain {
	struct steady_domain *parent;
	__u64 limit;
	__u64 memory;
};

/* Visits @first and the domains around it; none for NULL. */
#define steady_for_each_domain(domain, first) for ((domain) = (first); (domain); (domain) = (domain)->parent)

/* Longer periods and cycles are a luxury, and leave half of a domain to its newcomers. */
static inline __u64 steady_domain_limit(const struct steady_domain *domain, bool luxury)
{
	return luxury ? domain->limit / 2 : domain->limit;
}

static inline bool steady_domain_has_room(const struct steady_domain *first, __u64 memory, bool luxury)
{
	const struct steady_domain *domain;

	steady_for_each_domain(domain, first) {
		if (domain->memory + memory > steady_domain_limit(domain, luxury))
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
