// SPDX-License-Identifier: GPL-2.0
// test: host
/* Admission to the schedule, beside a brute force that has its own tables and sums. */
#include "cluster/protocol/view.h"

#include <kselftest_harness.h>

#define NODES_MAX 4
#define DISKS_MAX 6
#define ROUNDS 160
#define STEPS_MAX 40
#define CLUSTERS 400
#define ARRIVALS 60
#define PRESENT 5000

struct world {
	unsigned short seed[3];
	struct slot_table slots;
	unsigned int nodes, disks, node_of[DISKS_MAX];
	struct price prices[DISKS_MAX];
	/* By kind of resource, and disk or node. */
	uint64_t capacities[3][DISKS_MAX], loads[3][DISKS_MAX][ROUNDS];
};

struct arrival {
	unsigned int node, width, copies, disks[DISKS_MAX][STRIPE_COPIES_MAX];
	struct supply supplies[DISKS_MAX];
	struct route route;
	struct step steps[STEPS_MAX];
	struct slot_request request;
};

static unsigned int between(struct world *world, unsigned int least, unsigned int most)
{
	return least + nrand48(world->seed) % (most - least + 1);
}

static struct resource *resource_of(struct world *world, enum resource_kind kind,
				    unsigned int number)
{
	return slot_table_resource(&world->slots, kind, (char[]){ 'a' + number, '\0' });
}

static void make_world(struct world *world, unsigned short seed)
{
	*world = (struct world){ .seed = { seed, 7, 11 } };
	slot_table_clear(&world->slots, PRESENT);
	world->nodes = between(world, 1, NODES_MAX);
	world->disks = between(world, 1, DISKS_MAX);
	for (unsigned int i = 0; i < DISKS_MAX; i++) {
		const uint64_t link =
			between(world, 0, 1) ? RESOURCE_UNLIMITED : between(world, 1500, 6000);

		world->node_of[i] = between(world, 0, world->nodes - 1);
		world->prices[i] =
			(struct price){ between(world, 100, 9000), between(world, 4000, 9000) };
		world->capacities[RESOURCE_DISK][i] = between(world, 30000, 120000);
		world->capacities[RESOURCE_IN][i] = world->capacities[RESOURCE_OUT][i] = link;
		for (enum resource_kind kind = RESOURCE_DISK; kind <= RESOURCE_OUT; kind++)
			resource_of(world, kind, i)->capacity = world->capacities[kind][i];
	}
}

static void make_route(struct world *world, struct arrival *arrival)
{
	const unsigned int first = between(world, 0, world->disks - 1);

	arrival->node = between(world, 0, world->nodes - 1);
	arrival->width = between(world, 1, world->disks);
	arrival->copies = between(world, 1, MIN(world->disks, STRIPE_COPIES_MAX));
	arrival->route = (struct route){ resource_of(world, RESOURCE_IN, arrival->node),
					 resource_of(world, RESOURCE_OUT, arrival->node),
					 arrival->supplies, arrival->width };
	for_each_place(column, copy, arrival) {
		const unsigned int disk = (first + column + copy) % world->disks;

		arrival->disks[column][copy] = disk;
		arrival->supplies[column].count = arrival->copies;
		arrival->supplies[column].suppliers[copy] =
			(struct supplier){ resource_of(world, RESOURCE_DISK, disk),
					   resource_of(world, RESOURCE_OUT, world->node_of[disk]),
					   world->prices[disk] };
	}
}

/* Constant or variable, and now and then with several steps in a round or none. */
static void make_arrival(struct world *world, struct arrival *arrival, int64_t present)
{
	const unsigned int pages = between(world, 20, 400), spread = between(world, 0, 1) * pages;
	const unsigned int lowest = between(world, 0, 1) * (DECISION_LEVELS - 1),
			   is_odd = !between(world, 0, 3);
	struct slot_request *request = &arrival->request;

	make_route(world, arrival);
	*request = (struct slot_request){ &arrival->route,
					  arrival->steps,
					  between(world, 1, STEPS_MAX),
					  between(world, 0, lowest),
					  lowest,
					  present - 1,
					  present,
					  between(world, 0, 5) / 5,
					  between(world, 1, 8) };
	for (size_t i = 0; i < request->nr_steps; i++) {
		struct step *step = &arrival->steps[i];
		const unsigned int size = between(world, pages, pages + spread);

		step->round = i ? step[-1].round + (is_odd ? between(world, 0, 2) : 1) : 0;
		step->column = i % arrival->width;
		for (unsigned int level = 0; level < DECISION_LEVELS; level++)
			step->pages[level] = size / (level + 1);
	}
}

static size_t round_of(const struct arrival *arrival, size_t step, uint32_t delay)
{
	const int64_t present = arrival->request.present;

	return MAX(present - 1 + delay + arrival->steps[step].round, present) - PRESENT;
}

static void add(struct world *world, const struct arrival *arrival, uint32_t delay,
		const uint8_t *levels, int sign)
{
	for (size_t i = 0; i < arrival->request.nr_steps; i++) {
		const int64_t pages = arrival->steps[i].pages[levels[i]];
		const size_t round = round_of(arrival, i, delay);
		bool comes_in = false;

		for (unsigned int copy = 0; copy < arrival->copies; copy++) {
			const unsigned int disk = arrival->disks[arrival->steps[i].column][copy];
			const struct price price = world->prices[disk];

			world->loads[RESOURCE_DISK][disk][round] +=
				sign * (price.access_us + pages * price.mib_us / 256);
			if (world->node_of[disk] != arrival->node) {
				world->loads[RESOURCE_OUT][world->node_of[disk]][round] +=
					sign * pages;
				comes_in = true;
			}
		}
		world->loads[RESOURCE_IN][arrival->node][round] += sign * pages * comes_in;
		world->loads[RESOURCE_OUT][arrival->node][round] += sign * pages;
	}
}

static bool fits(struct world *world, const struct arrival *arrival, uint32_t delay,
		 const uint8_t *levels)
{
	bool is_over = false;

	add(world, arrival, delay, levels, 1);
	for (enum resource_kind kind = RESOURCE_DISK; kind <= RESOURCE_OUT; kind++)
		for (size_t i = 0; i < DISKS_MAX; i++)
			for (size_t round = 0; round < ROUNDS; round++)
				is_over |=
					world->loads[kind][i][round] > world->capacities[kind][i];
	add(world, arrival, delay, levels, -1);
	return !is_over;
}

/* -1 if none will do. */
static int least_delay(struct world *world, const struct arrival *arrival)
{
	const struct slot_request *request = &arrival->request;
	uint8_t lowest[STEPS_MAX];

	memset(lowest, request->lowest_level, sizeof(lowest));
	for (uint32_t delay = request->delay_least; delay <= request->delay_most; delay++)
		if (fits(world, arrival, delay, lowest))
			return delay;
	return -1;
}

static bool could_be_raised(struct world *world, const struct arrival *arrival, uint32_t delay,
			    const uint8_t *levels)
{
	for (size_t first = 0; first < arrival->request.nr_steps; first++) {
		uint8_t raised[STEPS_MAX];

		if (levels[first] <= arrival->request.best_level)
			continue;
		for (size_t i = 0; i < arrival->request.nr_steps; i++)
			raised[i] = levels[i] - (round_of(arrival, i, delay) ==
						 round_of(arrival, first, delay));
		if (fits(world, arrival, delay, raised))
			return true;
	}
	return false;
}

/* By way of its text, as another node gets it. */
static bool book(struct world *world, const struct arrival *arrival, uint32_t delay,
		 const uint8_t *levels, int sign)
{
	struct slot_claim own = slot_claim_of(&arrival->request, delay, levels), theirs;
	struct json_object *sent = json_object_new_object(), *received;
	bool is_taken;

	slot_claim_describe(&own, sent);
	received = json_tokener_parse(object_line(sent));
	is_taken = slot_claim_take(&theirs, &world->slots, received);
	if (is_taken)
		slot_claim_post(&theirs, &world->slots, sign);
	add(world, arrival, delay, levels, sign);
	slot_claim_free(&own);
	slot_claim_free(&theirs);
	json_object_put(sent);
	json_object_put(received);
	return is_taken;
}

TEST(the_delay_is_the_least_that_brute_force_finds_and_each_round_has_the_best_level_that_fits)
{
	static struct world world;
	static struct arrival arrivals[2];
	unsigned int delayed = 0, refused = 0, lowered = 0;

	for (unsigned short seed = 0; seed < CLUSTERS; seed++) {
		uint8_t levels[2][STEPS_MAX];
		int delays[2] = { -1, -1 };

		make_world(&world, seed);
		for (int i = 0; i < ARRIVALS; i++) {
			struct arrival *arrival = &arrivals[i % 2];
			struct decision decision;

			/* Some leave early, and time passes. */
			if (delays[i % 2] >= 0 && !between(&world, 0, 4))
				ASSERT_TRUE(
					book(&world, arrival, delays[i % 2], levels[i % 2], -1));
			slot_table_advance(&world.slots, PRESENT + i / 4);
			make_arrival(&world, arrival, PRESENT + i / 4);
			decision = decide(&world.slots, &arrival->request, levels[i % 2]);
			delays[i % 2] = decision.full ? -1 : (int)decision.delay;
			ASSERT_EQ(least_delay(&world, arrival), delays[i % 2])
			TH_LOG("seed %u, arrival %d", seed, i);

			refused += !!decision.full;
			if (decision.full)
				continue;
			ASSERT_TRUE(fits(&world, arrival, decision.delay, levels[i % 2]));
			ASSERT_FALSE(
				could_be_raised(&world, arrival, decision.delay, levels[i % 2]));
			ASSERT_TRUE(book(&world, arrival, decision.delay, levels[i % 2], 1));
			delayed += decision.delay > arrival->request.delay_least;
			lowered += levels[i % 2][0] > arrival->request.best_level;
		}
		slot_table_free(&world.slots);
	}
	TH_LOG("%u delayed, %u lowered and %u refused", delayed, lowered, refused);
	EXPECT_LT(1000, delayed);
	EXPECT_LT(300, lowered);
	EXPECT_LT(1000, refused);
}

TEST(a_media_players_that_comes_at_once_fills_every_disk)
{
	struct supply supplies[3] = { 0 };
	struct slot_table slots = { 0 };
	const struct route route = { slot_table_resource(&slots, RESOURCE_IN, "n"),
				     slot_table_resource(&slots, RESOURCE_OUT, "n"), supplies, 3 };
	struct step steps[STEPS_MAX];
	const struct slot_request request = { &route, steps, STEPS_MAX, .round = -1,
					      .delay_most = 4 };
	uint8_t levels[STEPS_MAX];
	struct decision decision;
	int count = 0;

	for (unsigned int i = 0; i < 3; i++) {
		supplies[i] =
			(struct supply){ { { slot_table_resource(&slots, RESOURCE_DISK, &"abc"[i]),
					     route.out,
					     { 10, 0 } } },
					 1 };
		supplies[i].suppliers->disk->capacity = 100;
	}
	for (unsigned int i = 0; i < STEPS_MAX; i++)
		steps[i] = (struct step){ i, i % 3, { 1 } };
	for (; !(decision = decide(&slots, &request, levels)).full; count++) {
		struct slot_claim claim = slot_claim_of(&request, decision.delay, levels);

		slot_claim_post(&claim, &slots, 1);
		slot_claim_free(&claim);
	}
	EXPECT_EQ(30, count);
	slot_table_free(&slots);
}

TEST(a_claim_that_is_malformed_is_not_taken)
{
	static const char *const flaws[] = {
		"\"pages\":[]",
		"\"pages\":[-1]",
		"\"pages\":[16777216]",
		"\"pages\":7",
		"\"columns\":[]",
		"\"skips\":[1,1,1]",
		"\"skips\":[0,5,0,1,4,0]",
		"\"skips\":[1,1048576,0]",
		"\"first_round\":-1",
		"\"level\":0",
	};
	struct slot_table slots = { 0 };

	for (size_t i = 0; i < ARRAY_SIZE(flaws); i++) {
		char *text = alloc_printf(
			"{\"first_round\":3,\"columns\":[[{}]],\"pages\":[1,2],%s}", flaws[i]);
		struct json_object *object = json_tokener_parse(text);
		struct slot_claim claim;

		EXPECT_EQ(i + 1 == ARRAY_SIZE(flaws), slot_claim_take(&claim, &slots, object))
		TH_LOG("%s", text);
		slot_claim_free(&claim);
		json_object_put(object);
		free(text);
	}
	slot_table_free(&slots);
}

TEST_HARNESS_MAIN
