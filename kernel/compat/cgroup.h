/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The cgroups of the io controller, which a kernel may lack. The root cgroup is NULL here.
 */
#ifndef STEADY_COMPAT_CGROUP_H
#define STEADY_COMPAT_CGROUP_H

#include <linux/blk-cgroup.h>
#include <linux/cgroup.h>

static inline struct cgroup_subsys_state *steady_css_parent(struct cgroup_subsys_state *css)
{
#ifdef CONFIG_BLK_CGROUP
	if (css->parent->parent)
		return css->parent;
#endif
	return NULL;
}

static inline struct cgroup_subsys_state *steady_bio_css(struct bio *bio)
{
#ifdef CONFIG_BLK_CGROUP
	struct cgroup_subsys_state *css = bio_blkcg_css(bio);

	if (css && css->parent)
		return css;
#endif
	return NULL;
}

/* It is never 0, and never used again. */
static inline u64 steady_css_id(const struct cgroup_subsys_state *css)
{
#ifdef CONFIG_BLK_CGROUP
	return css->serial_nr;
#else
	return 0;
#endif
}

/* Returns whether @path has room for it. */
static inline bool steady_css_path(struct cgroup_subsys_state *css, char *path, int size)
{
#ifdef CONFIG_BLK_CGROUP
	int length = cgroup_path(css->cgroup, path, size);

	return length >= 0 && length < size;
#else
	return false;
#endif
}

#endif
