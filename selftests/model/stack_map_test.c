// SPDX-License-Identifier: GPL-2.0
// test: host
#include <kselftest_harness.h>

#include "../../kernel/model/stack_map.h"
#include "example.h"

#define GIB (1ULL << 30)
#define MIB (1ULL << 20)

/* Returns whether the disk of @spans has any of a file that is one @fragment, or is empty. */
static bool place(struct steady_layout *layout, const struct steady_span *spans, __u32 count,
		  struct steady_fragment fragment)
{
	struct steady_disk_spans disk = { .spans = spans, .count = count, .grain = MIB / 2 };
	struct steady_fragment scratch[8];

	return steady_map_onto_disk(layout, &disk, &fragment, !!fragment.length, false, scratch);
}

static struct steady_cost cost_of(const struct steady_layout *layout, struct steady_demand demand)
{
	struct steady_curve curve = example_curve();
	struct steady_params params = example_terms(&curve);

	return steady_stream_cost(&params, layout, &demand);
}

TEST(a_disk_has_only_the_part_of_a_file_that_is_in_its_spans)
{
	const struct steady_span spans[] = {
		{ .start = GIB, .length = GIB, .offset = 20 * GIB, .part = GIB },
		{ .start = 2 * GIB, .length = GIB, .offset = 5 * GIB, .part = GIB },
	};
	struct steady_layout layout;

	EXPECT_FALSE(place(&layout, spans, 2, (struct steady_fragment){ .length = GIB }));
	EXPECT_FALSE(place(&layout, spans, 2, (struct steady_fragment){ 0, 3 * GIB, GIB }));

	ASSERT_TRUE(place(&layout, spans, 2, (struct steady_fragment){ 0, GIB - MIB, 3 * MIB }));
	EXPECT_EQ(20 * GIB, layout.first);
	EXPECT_EQ(20 * GIB + 2 * MIB - 1, layout.last);
	EXPECT_EQ(0, steady_layout_breaks(&layout, GIB).count);

	ASSERT_TRUE(
		place(&layout, spans, 2, (struct steady_fragment){ 0, 2 * GIB - MIB, 2 * MIB }));
	EXPECT_EQ(5 * GIB, layout.first);
	EXPECT_EQ(21 * GIB - 1, layout.last);
	EXPECT_EQ(1, steady_layout_breaks(&layout, GIB).count);

	ASSERT_TRUE(place(&layout, spans, 2, (struct steady_fragment){ 0 }));
	EXPECT_TRUE(layout.growing);
}

TEST(a_disk_of_a_stripe_pays_all_the_positioning_and_its_share_of_the_transfer)
{
	const struct steady_span quarter = { .length = 4 * GIB, .offset = GIB, .part = GIB };
	struct steady_layout striped, plain = example_file(GIB + 256 * MIB, 1, 256 * MIB, 0);
	__u64 quarter_ns = cost_of(&plain, (struct steady_demand){ .rate = 10 * MB }).time_ns;
	__u64 striped_ns;

	ASSERT_TRUE(place(&striped, &quarter, 1, (struct steady_fragment){ 0, GIB, GIB }));
	EXPECT_EQ(plain.first, striped.first);
	EXPECT_EQ(plain.last, striped.last);

	striped_ns = cost_of(&striped, (struct steady_demand){ .rate = 40 * MB }).time_ns;
	EXPECT_LE(quarter_ns, striped_ns);
	EXPECT_GT(quarter_ns + 2 * MS, striped_ns);
}

TEST(two_far_copies_on_a_disk_cost_a_writer_a_detour_and_a_reader_the_slowest_zone)
{
	const struct steady_span copies[] = {
		{ .length = 2 * GIB, .offset = 0, .part = GIB },
		{ .length = 2 * GIB, .offset = 30 * GIB, .part = GIB },
	};
	const struct steady_span mirror = { .length = 2 * GIB, .part = 2 * GIB };
	const struct steady_demand writer = { .rate = MB, .writes = true };
	struct steady_layout far, near;

	ASSERT_TRUE(place(&far, copies, 2, (struct steady_fragment){ .length = GIB }));
	EXPECT_TRUE(far.growing);

	ASSERT_TRUE(place(&far, copies, 2, (struct steady_fragment){ 0 }));
	ASSERT_TRUE(place(&near, &mirror, 1, (struct steady_fragment){ 0 }));
	EXPECT_LT(cost_of(&near, writer).time_ns + 10 * MS, cost_of(&far, writer).time_ns);
}

TEST(a_lead_has_a_buffer_for_its_lag_and_a_follower_has_none_and_leaves_the_cycle_free)
{
	struct steady_layout file = example_file(0, 1, GIB, 0);
	struct steady_demand alone = { .rate = MB }, lead = { .rate = MB, .lag_ns = 2 * SECOND };
	struct steady_demand follower = { .rate = MB, .direct = true, .is_secondary = true };

	EXPECT_EQ(cost_of(&file, alone).memory + 2 * MB, cost_of(&file, lead).memory);
	EXPECT_EQ(0, cost_of(&file, follower).memory);
	EXPECT_FALSE(cost_of(&file, follower).pins_cycle);
}

TEST_HARNESS_MAIN
