// SPDX-License-Identifier: GPL-2.0
#include <err.h>

#include "ledger.h"

/* A version, and then the fields of struct entry. */
#define LINE "v1 %d %d %ld %ld %ld %ld %ld\n"
#define FIELDS 7

void write_entry(FILE *ledger, const struct entry *entry)
{
	const struct stamps *stamps = &entry->stamps;

	if (fprintf(ledger, LINE, stamps->recorder, stamps->segment, stamps->stamp_interval,
		    entry->rate, entry->written, entry->synced, entry->aged) < 0)
		err(1, "cannot write the ledger");
}

bool read_entry(FILE *ledger, struct entry *entry)
{
	struct stamps *stamps = &entry->stamps;
	int fields =
		fscanf(ledger, LINE, &stamps->recorder, &stamps->segment, &stamps->stamp_interval,
		       &entry->rate, &entry->written, &entry->synced, &entry->aged);

	if (fields == EOF)
		return false;
	if (fields != FIELDS || stamps->stamp_interval <= 0 || entry->rate <= 0)
		errx(1, "the ledger is damaged, or of another version");
	return true;
}
