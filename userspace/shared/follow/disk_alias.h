/* SPDX-License-Identifier: GPL-2.0 */
/* What a user knows a disk by, since its name in the kernel says little and may change at a boot. */
#ifndef STEADY_FOLLOW_DISK_ALIAS_H
#define STEADY_FOLLOW_DISK_ALIAS_H

#define DISK_ALIAS_SIZE 256

/* Both are any bytes, and empty if nothing is known. */
struct disk_alias {
	/* Its first mount point, or else its model. */
	char brief[DISK_ALIAS_SIZE];
	/* As "/srv/films, /srv/music, ST8000VN004". */
	char full[DISK_ALIAS_SIZE];
};

/* Of a disk or a stacked device. It does no IO, and may be a few seconds out of date. */
struct disk_alias disk_alias_of(const char *name);

#endif
