// SPDX-License-Identifier: GPL-2.0
#include <err.h>

#include "manifest.h"

/* A version, and then the fields of struct entry. */
#define LINE "v1 %d %d %ld %ld %ld %ld %ld\n"
#define FIELDS 7

void write_entry(FILE *manifest, const struct entry *entry)
{
	const struct stamps *stamps = &entry->stamps;

	if (fprintf(manifest, LINE, stamps->recorder, stamps->segment, stamps->stamp_interval,
		    entry->rate, entry->written, entry->synced, entry->aged) < 0)
		err(1, "cannot write the manifest");
}

bool read_entry(FILE *manifest, struct entry *entry)
{
	struct stamps *stamps = &entry->stamps;
	int fields =
		fscanf(manifest, LINE, &stamps->recorder, &stamps->segment, &stamps->stamp_interval,
		       &entry->rate, &entry->written, &entry->synced, &entry->aged);

	if (fields == EOF)
		return false;
	if (fields != FIELDS || stamps->stamp_interval <= 0 || entry->rate <= 0)
		errx(1, "the manifest is damaged, or of another version");
	return true;
}
