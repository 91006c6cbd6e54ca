// SPDX-License-Identifier: GPL-2.0
/* The portions of the disk that the weights of cgroups come to. */
// test: host
#include <kselftest_harness.h>

#include "model/weight.h"

static const struct steady_lineage root;
static const struct steady_lineage slice = { 1, { 1 }, { 300 } };
static const struct steady_lineage backup = { 2, { 1, 2 }, { 300, 50 } };
static const struct steady_lineage server = { 2, { 1, 3 }, { 300, 10000 } };
static const struct steady_lineage indexer = { 2, { 1, 4 }, { 300, 150 } };
static const struct steady_lineage session = { 2, { 5, 6 }, { 100, 100 } };

#define PORTION(own, ...)                                                        \
	({                                                                       \
		const struct steady_lineage *rivals[] = { __VA_ARGS__ };         \
                                                                                 \
		steady_portion(rivals, sizeof(rivals) / sizeof(rivals[0]), own); \
	})

TEST(a_cgroup_that_is_alone_has_the_whole_disk)
{
	EXPECT_EQ(STEADY_PORTION_WHOLE, PORTION(0, &backup));
	EXPECT_EQ(STEADY_PORTION_WHOLE, PORTION(0, &root));
}

TEST(siblings_divide_their_parents_portion_which_counts_once)
{
	EXPECT_EQ(STEADY_PORTION_WHOLE * 3 / 16, PORTION(0, &backup, &session, &indexer));
	EXPECT_EQ(STEADY_PORTION_WHOLE * 4 / 16, PORTION(1, &backup, &session, &indexer));
	EXPECT_EQ(STEADY_PORTION_WHOLE * 9 / 16, PORTION(2, &backup, &session, &indexer));
}

TEST(an_only_childs_weight_changes_nothing)
{
	EXPECT_EQ(STEADY_PORTION_WHOLE * 3 / 4, PORTION(0, &server, &session));
	EXPECT_EQ(STEADY_PORTION_WHOLE * 3 / 4, PORTION(0, &backup, &session));
}

TEST(a_cgroups_own_io_is_a_child_of_the_default_weight)
{
	EXPECT_EQ(STEADY_PORTION_WHOLE / 4, PORTION(0, &root, &slice));
	EXPECT_EQ(STEADY_PORTION_WHOLE * 2 / 5, PORTION(0, &slice, &indexer));
}

TEST(no_portion_is_nothing)
{
	const struct steady_lineage least = { 2, { 7, 8 }, { 1, 1 } };
	const struct steady_lineage sibling = { 2, { 7, 9 }, { 1, 10000 } };

	EXPECT_EQ(1U, PORTION(0, &least, &sibling, &server));
}

TEST(a_weight_at_any_level_counts)
{
	const struct steady_lineage below = { 2, { 5, 7 }, { 100, 99 } };

	EXPECT_FALSE(steady_lineage_is_weighted(&root));
	EXPECT_FALSE(steady_lineage_is_weighted(&session));
	EXPECT_TRUE(steady_lineage_is_weighted(&slice));
	EXPECT_TRUE(steady_lineage_is_weighted(&below));
}

TEST_HARNESS_MAIN
