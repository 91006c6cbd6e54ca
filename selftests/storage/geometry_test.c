// SPDX-License-Identifier: GPL-2.0
// test: host
#include <inttypes.h>
#include <linux/steady.h>
#include <sys/sysmacros.h>
#include <kselftest_harness.h>

#include "shared/block/topology.h"

#define SECTOR 512

static char text[PATH_MAX];

/* START+LENGTH>MINOR:OFFSET+PART for each piece, in sectors. Frees the layer. */
static const char *spell(struct layer *layer)
{
	FILE *out = fmemopen(text, sizeof(text), "w");

	for (const struct piece *piece = layer->pieces; piece < layer->pieces + layer->count;
	     piece++)
		fprintf(out, "%" PRIu64 "+%" PRIu64 ">%u:%" PRIu64 "+%" PRIu64 " ",
			piece->start / SECTOR, piece->length / SECTOR, minor(piece->device),
			piece->offset / SECTOR, piece->part / SECTOR);
	fprintf(out, "grain=%" PRIu64 " flags=%u", layer->grain / SECTOR, layer->flags);
	fclose(out);
	layer_free(layer);
	return text;
}

/* A target of 1200 sectors from sector 100, or why it is refused. */
static const char *mapped(const char *type, const char *parameters, const char *status)
{
	char table[256], state[256];
	const struct target target = { 100 * SECTOR, 1200 * SECTOR, type, table, state };
	static struct obstacle obstacle;
	struct layer layer = { 0 };

	snprintf(table, sizeof(table), "%s", parameters);
	snprintf(state, sizeof(state), "%s", status);
	return target_lay_out(&target, "it", &layer, &obstacle) ? spell(&layer) : obstacle.text;
}

TEST(linear_and_striped_targets_keep_their_offsets)
{
	EXPECT_STREQ("100+1200>1:2048+1200 grain=0 flags=0", mapped("linear", "8:1 2048", ""));
	EXPECT_STREQ("100+1200>1:8+600 100+1200>2:16+600 grain=8 flags=0",
		     mapped("striped", "2 8 8:1 8 8:2 16", ""));
}

TEST(crypt_relays_writes_unless_it_has_no_queue_for_them)
{
	EXPECT_STREQ("100+1200>1:32+1200 grain=0 flags=3",
		     mapped("crypt", "aes-xts-plain64 :64:logon:key 7 8:1 32", ""));
	EXPECT_STREQ("100+1200>1:32+1200 grain=0 flags=3",
		     mapped("crypt", "aes 00 0 8:1 32 1 no_read_workqueue", ""));
	EXPECT_STREQ("100+1200>1:32+1200 grain=0 flags=1",
		     mapped("crypt", "aes 00 0 8:1 32 2 no_write_workqueue sector_size:4096", ""));
}

TEST(the_mirror_of_pvmove_has_both_sides)
{
	EXPECT_STREQ("100+1200>1:8+1200 100+1200>2:16+1200 grain=0 flags=2",
		     mapped("mirror", "core 2 1024 nosync 2 8:1 8 8:2 16 1 handle_errors", ""));
}

TEST(raid_targets_leave_out_dead_members_and_take_the_offset_from_the_status)
{
	EXPECT_STREQ("100+1200>4:24+1200 grain=0 flags=2",
		     mapped("raid", "raid1 4 0 nosync region_size 8 3 8:1 8:2 8:3 8:4 - -",
			    "raid1 3 DA- 1/1 idle 0 24 -"));
	EXPECT_STREQ("100+1200>1:0+600 100+1200>1:600+600 100+1200>2:0+600 100+1200>2:600+600 "
		     "grain=16 flags=2",
		     mapped("raid", "raid10 5 8 raid10_copies 2 raid10_format far 2 - 8:1 - 8:2",
			    "raid10 2 AA 1/1 idle 0 0 -"));
}

TEST(other_targets_are_refused_by_name)
{
	EXPECT_STREQ("it is a cached volume (dm-cache), which cannot carry streams",
		     mapped("cache", "", ""));
	EXPECT_STREQ("it is a mapped device (dm-vdo), which cannot carry streams",
		     mapped("vdo", "", ""));
	EXPECT_STREQ("it is parity RAID (raid6), which cannot carry streams",
		     mapped("raid", "raid6_zr 1 128", ""));
	EXPECT_STREQ("it is being reshaped, and cannot carry streams until that ends",
		     mapped("raid", "raid10 1 8 2 - 8:1 - 8:2", "raid10 2 AA 0/1 reshape 0 0 -"));
}

TEST(a_malformed_table_is_refused)
{
	static const char *const tables[][2] = {
		{ "linear", "" },
		{ "linear", "8:1" },
		{ "linear", "/dev/sda 0" },
		{ "linear", "8:1 -1" },
		{ "striped", "2 0 8:1 0 8:2 0" },
		{ "striped", "99999 8 8:1 0" },
		{ "mirror", "core 99999999999 1" },
		{ "crypt", "aes 00 0" },
		{ "raid", "raid1 1 0 3 - 8:1" },
		{ "raid", "raid10 3 8 raid10_copies 3 2 - 8:1 - 8:2" },
	};

	for (size_t i = 0; i < sizeof(tables) / sizeof(*tables); i++) {
		char expected[128];

		snprintf(expected, sizeof(expected),
			 "it has a dm-%s table that this release does not understand",
			 tables[i][0]);
		EXPECT_STREQ(expected,
			     mapped(tables[i][0], tables[i][1], "raid1 2 AA 1/1 idle 0 0 -"));
	}
}

/* Members of 100, 43 and 60 sectors, which sysfs lists in another order than their slots. */
static const char *array(enum raid_level level, uint64_t sectors)
{
	const struct raid raid = {
		.level = level,
		.chunk = 10 * SECTOR,
		.slots = 3,
		.members = { { 1, 2, 8 * SECTOR, 100 * SECTOR },
			     { 2, 0, 0, 43 * SECTOR },
			     { 3, 1, 0, 60 * SECTOR } },
		.count = 3,
	};
	struct layer layer = { 0 };

	return raid_lay_out(&raid, 0, sectors * SECTOR, &layer) ? spell(&layer) : "refused";
}

TEST(a_linear_array_goes_by_slots_and_ends_with_the_device)
{
	EXPECT_STREQ("0+43>2:0+43 43+60>3:0+60 103+47>1:8+47 grain=0 flags=0",
		     array(RAID_LINEAR, 150));
}

TEST(raid0_has_a_zone_for_each_size_of_member)
{
	EXPECT_STREQ("0+120>1:8+40 0+120>2:0+40 0+120>3:0+40 120+40>1:48+20 120+40>3:40+20 "
		     "160+40>1:68+40 grain=10 flags=0",
		     array(RAID_0, 200));
}

TEST(stripes_of_stripes_multiply_even_on_huge_devices)
{
	const uint64_t tib = UINT64_C(1) << 40;
	const struct piece upper = { 8 * tib, 96 * tib, 16 * tib, 48 * tib, 1 };
	const struct piece lower = { 40 * tib, 60 * tib, 4096, 20 * tib, 2 };
	const struct piece both = piece_through(&upper, &lower);
	const struct piece beyond = { 64 * tib, tib, 0, tib, 2 };

	EXPECT_EQ(56 * tib, both.start);
	EXPECT_EQ(48 * tib, both.length);
	EXPECT_EQ(4096U, both.offset);
	EXPECT_EQ(8 * tib, both.part);
	EXPECT_EQ(0U, piece_through(&upper, &beyond).length);
}

/* Each path in brackets, with a star if it takes new files. */
static const char *listed(void (*parse)(struct branches *branches, const char *list),
			  const char *list)
{
	FILE *out = fmemopen(text, sizeof(text), "w");
	struct branches branches = { 0 };

	parse(&branches, list);
	for (size_t i = 0; i < branches.count; i++)
		fprintf(out, "[%s]%s", branches.items[i].path,
			branches.items[i].takes_new_files ? "*" : "");
	fclose(out);
	branches_free(&branches);
	return text;
}

TEST(layers_come_from_the_top_down_with_their_escapes_undone)
{
	EXPECT_STREQ("[/u,v]*[/a:b][/c\\][/data]",
		     listed(branches_of_overlay,
			    "rw,lowerdir=/a\\:b:/c\\\\::/data,upperdir=/u\\,v,workdir=/w"));
	EXPECT_STREQ("[/a:b][/c]", listed(branches_of_overlay, "ro,lowerdir+=/a:b,datadir+=/c"));
}

TEST(only_some_branches_of_mergerfs_take_new_files)
{
	EXPECT_STREQ("[/a]*[/b=c][/d][/e]*",
		     listed(branches_of_mergerfs, "/a=RW:/b=c=RO:/d=NC:/e=RW,4G"));
}

TEST_HARNESS_MAIN
