// SPDX-License-Identifier: GPL-2.0
/* The targets of device-mapper: Documentation/admin-guide/device-mapper in the kernel. */
#include <linux/steady.h>
#include <stdio.h>
#include <string.h>

#include "shared/util/util.h"
#include "shared/block/topology.h"

/* Reading goes on past a mistake, which is looked for once, at the end. */
struct words {
	char *rest;
	bool is_malformed;
};

static const char *next_word(struct words *words)
{
	const char *word = strsep(&words->rest, " ");

	words->is_malformed |= !word;
	return word ? word : "";
}

static void skip_words(struct words *words, uint64_t count)
{
	while (count-- && !words->is_malformed)
		next_word(words);
}

static uint64_t next_count(struct words *words)
{
	uint64_t count;

	words->is_malformed |= !disk_parse_count(next_word(words), &count);
	return count;
}

static unsigned int next_slots(struct words *words)
{
	const uint64_t count = next_count(words);

	words->is_malformed |= !count || count > RAID_MEMBERS_MAX;
	return words->is_malformed ? 1 : count;
}

/* Reads a device and an offset for each slot. */
static bool lay_out_members(const struct target *target, struct words *words, struct raid *raid,
			    struct layer *layer)
{
	for (; raid->count < raid->slots; raid->count++) {
		struct raid_member *member = &raid->members[raid->count];

		words->is_malformed |= !disk_parse_number(next_word(words), &member->device);
		member->offset = next_count(words) * SECTOR_BYTES;
		member->slot = raid->count;
		member->size = target->length / (raid->level == RAID_0 ? raid->slots : 1);
	}
	return !words->is_malformed && raid_lay_out(raid, target->start, target->length, layer);
}

/* DEVICE OFFSET */
static bool lay_out_linear(const struct target *target, struct words *words, struct layer *layer)
{
	struct raid raid = { .level = RAID_LINEAR, .slots = 1 };

	return lay_out_members(target, words, &raid, layer);
}

/* COUNT CHUNK (DEVICE OFFSET)... */
static bool lay_out_striped(const struct target *target, struct words *words, struct layer *layer)
{
	struct raid raid = { .level = RAID_0, .slots = next_slots(words) };

	raid.chunk = next_count(words) * SECTOR_BYTES;
	return lay_out_members(target, words, &raid, layer);
}

/* LOG COUNT ARGUMENT... COUNT (DEVICE OFFSET)... This is how pvmove copies. */
static bool lay_out_mirror(const struct target *target, struct words *words, struct layer *layer)
{
	struct raid raid = { .level = RAID_1 };

	next_word(words);
	skip_words(words, next_count(words));
	raid.slots = next_slots(words);
	return lay_out_members(target, words, &raid, layer);
}

static const struct crypt_spelling {
	enum crypt_option option;
	const char *in_table;
	const char *for_cryptsetup;
} crypt_spellings[] = {
	{ CRYPT_ALLOW_DISCARDS, "allow_discards", "--allow-discards" },
	{ CRYPT_SAME_CPU, "same_cpu_crypt", "--perf-same_cpu_crypt" },
	{ CRYPT_SUBMIT_FROM_CRYPT_CPUS, "submit_from_crypt_cpus", "--perf-submit_from_crypt_cpus" },
	{ CRYPT_HIGH_PRIORITY, "high_priority", "--perf-high_priority" },
	{ CRYPT_NO_READ_WORKQUEUE, "no_read_workqueue", "--perf-no_read_workqueue" },
	{ CRYPT_NO_WRITE_WORKQUEUE, "no_write_workqueue", "--perf-no_write_workqueue" },
};

struct crypt_arguments target_spell_crypt_options(unsigned int options)
{
	struct crypt_arguments arguments = { "" };
	size_t used = 0;

	for (size_t i = 0; i < ARRAY_SIZE(crypt_spellings); i++)
		if (options & crypt_spellings[i].option)
			used += snprintf(arguments.text + used, sizeof(arguments.text) - used,
					 "%s%s", used ? " " : "",
					 crypt_spellings[i].for_cryptsetup);
	return arguments;
}

/* CIPHER KEY IV-OFFSET DEVICE OFFSET [COUNT OPTION...] */
static bool lay_out_crypt(const struct target *target, struct words *words, struct layer *layer)
{
	unsigned int options = 0;

	skip_words(words, 3);
	if (!lay_out_linear(target, words, layer))
		return false;
	while (words->rest) {
		const char *word = next_word(words);

		for (size_t i = 0; i < ARRAY_SIZE(crypt_spellings); i++)
			if (!strcmp(word, crypt_spellings[i].in_table))
				options |= crypt_spellings[i].option;
	}

	layer->flags |= STEADY_STACK_VEILED;
	if (!(options & CRYPT_NO_WRITE_WORKQUEUE))
		layer->flags |= STEADY_STACK_RELAYED;
	layer->crypt_options = layer->is_crypt ? layer->crypt_options & options : options;
	layer->is_crypt = true;
	return true;
}

/* COUNT CHUNK OPTION..., of which all but "sync" and "nosync" have a value. */
static void take_raid_options(struct words *words, struct raid *raid)
{
	const uint64_t count = next_count(words);
	const char *format = "near";
	unsigned int copies = 2;

	raid->chunk = next_count(words) * SECTOR_BYTES;
	for (uint64_t i = 1; i < count && !words->is_malformed; i++) {
		const char *option = next_word(words);

		if (!strcmp(option, "raid10_copies")) {
			copies = next_slots(words);
			i++;
		} else if (!strcmp(option, "raid10_format")) {
			format = next_word(words);
			i++;
		}
	}
	raid->is_offset = !strcmp(format, "offset");
	raid->far_copies = raid->is_offset || !strcmp(format, "far") ? copies : 1;
	raid->near_copies = copies / raid->far_copies;
}

static uint64_t member_size(const struct raid *raid, uint64_t length)
{
	if (raid->level == RAID_1 || !raid->chunk)
		return length;
	if (raid->level == RAID_0)
		return roundup(howmany(length, raid->slots), raid->chunk);
	return howmany(howmany(length, raid->chunk) * raid->near_copies, raid->slots) *
	       raid->far_copies * raid->chunk;
}

/*
 * The table is LEVEL OPTIONS COUNT (METADATA DEVICE)...
 * The status is LEVEL COUNT HEALTH PROGRESS ACTION MISMATCHES OFFSET JOURNAL.
 */
static bool lay_out_raid(const struct target *target, struct words *words, struct layer *layer)
{
	const char *level = next_word(words), *health;
	struct words status = { .rest = target->status };
	struct raid raid = { .level = RAID_10 };
	struct raid_member member = { 0 };

	if (!strncmp(level, "raid0", strlen("raid0")))
		raid.level = RAID_0;
	else if (!strcmp(level, "raid1"))
		raid.level = RAID_1;
	take_raid_options(words, &raid);
	raid.slots = next_slots(words);

	skip_words(&status, 2);
	health = next_word(&status);
	skip_words(&status, 3);
	member.offset = next_count(&status) * SECTOR_BYTES;
	member.size = member_size(&raid, target->length);
	if (status.is_malformed || strlen(health) < raid.slots)
		return false;

	for (; member.slot < raid.slots; member.slot++) {
		next_word(words);
		if (disk_parse_number(next_word(words), &member.device) &&
		    health[member.slot] != 'D')
			raid.members[raid.count++] = member;
	}
	return !words->is_malformed && raid_lay_out(&raid, target->start, target->length, layer);
}

static bool check_raid(const struct target *target, const char *name, struct obstacle *obstacle)
{
	const char *level = target->parameters;

	if (!strncmp(level, "raid", strlen("raid")) && strspn(level + strlen("raid"), "456"))
		return obstacle_set(obstacle, OBSTACLE_DEVICE,
				    "%s is parity RAID (%.5s), which cannot carry streams", name,
				    level);
	if (target->status && strstr(target->status, " reshape "))
		return obstacle_set(
			obstacle, OBSTACLE_DEVICE,
			"%s is being reshaped, and cannot carry streams until that ends", name);
	return true;
}

static const struct kind {
	const char *type;
	bool (*lay_out)(const struct target *target, struct words *words, struct layer *layer);
	/* For one that is refused. */
	const char *description;
} kinds[] = {
	{ "linear", .lay_out = lay_out_linear },
	{ "striped", .lay_out = lay_out_striped },
	{ "crypt", .lay_out = lay_out_crypt },
	{ "mirror", .lay_out = lay_out_mirror },
	{ "raid", .lay_out = lay_out_raid },
	{ "thin", .description = "a thin volume" },
	{ "thin-pool", .description = "a pool of thin volumes" },
	{ "snapshot", .description = "a snapshot" },
	{ "snapshot-merge", .description = "a snapshot" },
	{ "snapshot-origin", .description = "a volume with a snapshot" },
	{ "cache", .description = "a cached volume" },
	{ "writecache", .description = "a cached volume" },
	{ NULL, .description = "a mapped device" },
};

bool target_lay_out(const struct target *target, const char *name, struct layer *layer,
		    struct obstacle *obstacle)
{
	struct words words = { .rest = target->parameters };
	const struct kind *kind = kinds;

	while (kind->type && strcmp(kind->type, target->type) != 0)
		kind++;
	if (!kind->lay_out)
		return obstacle_set(obstacle, OBSTACLE_DEVICE,
				    "%s is %s (dm-%s), which cannot carry streams", name,
				    kind->description, target->type);
	if (kind->lay_out == lay_out_raid && !check_raid(target, name, obstacle))
		return false;
	return kind->lay_out(target, &words, layer) ||
	       obstacle_set(obstacle, OBSTACLE_DEVICE,
			    "%s has a dm-%s table that this release does not understand", name,
			    target->type);
}
