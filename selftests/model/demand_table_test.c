// SPDX-License-Identifier: GPL-2.0
// test: host
#include <kselftest_harness.h>

#include "simulation.h"

#define AMPLE (4000 * MB)
#define FILM_SECONDS 240

/* Its files lie where the disk moves 200 MB/s. Streams can have about 160 of that. */
static struct simulation *fast_sim(__u64 memory_limit)
{
	struct simulation *sim = fixed_sim(memory_limit, SECOND);

	sim->spread = false;
	return sim;
}

/* @high bytes in each of the @length seconds from @first on, once in @every; else @low. */
static const struct steady_schedule *waves(__u64 low, __u64 high, int first, int length, int every)
{
	__u64 slots[FILM_SECONDS];

	for (int i = 0; i < FILM_SECONDS; i++)
		slots[i] = i >= first && (i - first) % every < length ? high : low;
	return example_schedule(slots, FILM_SECONDS, SECOND);
}

/*
 * The example in Neufeld, Makaroff and Hutchinson's "The Design of a Variable Bit Rate
 * Continuous Media Server". The disk reads 10 blocks in a slot, and the third slot needs 12.
 */
FIXTURE(example)
{
	struct simulation *sim;
	__u64 block;
	const struct steady_schedule *current, *new;
};

FIXTURE_SETUP(example)
{
	__u64 current[] = { 3, 5, 9, 2, 7, 9, 3, 6 }, new[] = { 1, 1, 3, 3, 2 };
	struct simulation *trial = fast_sim(AMPLE);

	arrive_reader(trial, 1);
	arrive_reader(trial, STEADY_RATE_MAX);
	self->block = trial->verdict.rate_fit / 10;
	for (size_t i = 0; i < ARRAY_SIZE(current); i++)
		current[i] *= self->block;
	for (size_t i = 0; i < ARRAY_SIZE(new); i++)
		new[i] *= self->block;
	self->current = example_schedule(current, ARRAY_SIZE(current), SECOND);
	self->new = example_schedule(new, ARRAY_SIZE(new), SECOND);
	self->sim = fast_sim(AMPLE);
}

FIXTURE_TEARDOWN(example)
{
	EXPECT_SOUND(self->sim);
}

TEST_F(example, is_admitted_with_credit_for_reading_ahead)
{
	struct stream *new;

	ASSERT_NE(NULL, arrive_scheduled(self->sim, self->current, 0));
	new = arrive_scheduled(self->sim, self->new, 0);
	ASSERT_NE(NULL, new);
	EXPECT_LT(0, self->sim->admission.budget.read_ahead_ns);
	run_cycles(self->sim, 5);
	depart(self->sim, new);
	run_cycles(self->sim, 3);
}

TEST_F(example, is_refused_by_peak_rates)
{
	ASSERT_NE(NULL, arrive_reader(self->sim, self->current->peak_rate));
	EXPECT_EQ(NULL, arrive_reader(self->sim, self->new->peak_rate));
	EXPECT_EQ(STEADY_REFUSAL_DISK_TIME, self->sim->verdict.refusal);
}

TEST_F(example, is_refused_with_no_time_to_read_ahead)
{
	ASSERT_NE(NULL, arrive_scheduled(self->sim, self->current, 8 * self->block));
	EXPECT_EQ(NULL, arrive_scheduled(self->sim, self->new, 2 * self->block));
	EXPECT_EQ(STEADY_REFUSAL_DISK_TIME, self->sim->verdict.refusal);
}

TEST_F(example, is_admitted_at_its_peak_for_what_has_been_read_ahead_already)
{
	struct simulation *sim = self->sim;
	__u64 ahead_ns;

	ASSERT_NE(NULL, arrive_scheduled(sim, self->current, 0));
	run_cycles(sim, 2);
	ahead_ns = sim->env.ahead_ns;
	sim->env.ahead_ns = 0;
	EXPECT_EQ(NULL, arrive_scheduled(sim, self->new, 2 * self->block));
	sim->env.ahead_ns = ahead_ns;
	EXPECT_NE(NULL, arrive_scheduled(sim, self->new, 2 * self->block));
	run_cycles(sim, 6);
}

/* There is a double buffer for all that the disk reads in a slot, and for the edges. */
TEST_F(example, is_refused_with_no_memory_to_read_ahead)
{
	ASSERT_NE(NULL, arrive_scheduled(self->sim, self->current, 0));
	self->sim->env.memory_limit = steady_max(2 * 10 * self->block + 4 * STEADY_BUFFER_EDGE,
						 self->sim->admission.budget.memory);
	EXPECT_EQ(NULL, arrive_scheduled(self->sim, self->new, 0));
	EXPECT_EQ(STEADY_REFUSAL_MEMORY, self->sim->verdict.refusal);
}

TEST(a_flat_schedule_costs_what_its_constant_rate_does)
{
	struct simulation *scheduled = fast_sim(AMPLE), *constant = fast_sim(AMPLE);
	const struct steady_schedule *flat = waves(5 * MB, 5 * MB, 0, 1, 1);

	while (arrive_reader(constant, 5 * MB))
		EXPECT_NE(NULL, arrive_scheduled(scheduled, flat, 0));
	EXPECT_EQ(NULL, arrive_scheduled(scheduled, flat, 0));
	EXPECT_EQ(constant->admission.budget.reserved_ns, scheduled->admission.budget.reserved_ns);
	EXPECT_EQ(constant->admission.budget.memory, scheduled->admission.budget.memory);
	EXPECT_EQ(0, scheduled->admission.budget.read_ahead_ns);
}

TEST(peaks_that_interleave_fit_where_those_that_coincide_need_more_memory)
{
	const struct steady_schedule *early = waves(MB, 120 * MB, 20, 10, 40);
	const struct steady_schedule *late = waves(MB, 120 * MB, 40, 10, 40);
	struct simulation *sim = fast_sim(600 * MB);
	struct stream *second;

	ASSERT_NE(NULL, arrive_scheduled(sim, early, 0));
	second = arrive_scheduled(sim, late, 0);
	ASSERT_NE(NULL, second);
	depart(sim, second);

	/* Together they are 80 MB/s above the disk for 10 s. */
	EXPECT_EQ(NULL, arrive_scheduled(sim, early, 0));
	EXPECT_EQ(STEADY_REFUSAL_MEMORY, sim->verdict.refusal);
	sim->env.memory_limit = AMPLE;
	EXPECT_NE(NULL, arrive_scheduled(sim, early, 0));
	run_cycles(sim, FILM_SECONDS);
	EXPECT_SOUND(sim);
}

TEST(the_same_schedule_fits_once_the_first_has_moved_on)
{
	const struct steady_schedule *film = waves(MB, 120 * MB, 20, 10, 40);
	struct simulation *sim = fast_sim(600 * MB);

	ASSERT_NE(NULL, arrive_scheduled(sim, film, 0));
	EXPECT_EQ(NULL, arrive_scheduled(sim, film, 0));
	run_cycles(sim, 12);
	EXPECT_NE(NULL, arrive_scheduled(sim, film, 0));
	run_cycles(sim, FILM_SECONDS - 12);
	EXPECT_SOUND(sim);
}

TEST(a_constant_rate_cannot_take_what_a_schedules_peak_needs)
{
	struct simulation *sim = fast_sim(900 * MB);

	ASSERT_NE(NULL, arrive_scheduled(sim, waves(MB, 200 * MB, 30, 4, 60), 0));
	while (arrive_reader(sim, 4 * MB))
		;
	EXPECT_LT(3, sim->admission.load.streams);
	run_cycles(sim, FILM_SECONDS);
	EXPECT_SOUND(sim);
}

TEST(a_schedule_that_has_ended_still_has_its_mean_rate)
{
	const __u64 slots[] = { 100 * MB, 100 * MB };
	struct simulation *sim = fast_sim(800 * MB);

	ASSERT_NE(NULL, arrive_scheduled(sim, example_schedule(slots, 2, SECOND), 0));
	arrive_scheduled(sim, waves(MB, 150 * MB, 30, 20, 200), 0);
	run_cycles(sim, FILM_SECONDS);
	EXPECT_SOUND(sim);
}

/* Two schedules that fill each other's gaps, and no memory beyond what they are admitted with. */
FIXTURE(partners)
{
	struct simulation *sim;
	struct stream *one, *other;
};

FIXTURE_SETUP(partners)
{
	self->sim = fast_sim(AMPLE);
	self->one = arrive_scheduled(self->sim, waves(MB, 140 * MB, 0, 20, 40), 0);
	self->other = arrive_scheduled(self->sim, waves(MB, 140 * MB, 20, 20, 40), 0);
	ASSERT_TRUE(self->one && self->other);
	self->sim->env.memory_limit = self->sim->admission.budget.memory;
	run_cycles(self->sim, 3);
}

FIXTURE_TEARDOWN(partners)
{
}

TEST_F(partners, one_that_leaves_does_not_hurt_the_other)
{
	depart(self->sim, self->other);
	run_cycles(self->sim, 100);
	EXPECT_SOUND(self->sim);
}

/* Its mean was never admitted in its troughs, so it must not be given memory for that. */
TEST_F(partners, one_that_is_suspended_does_not_hurt_the_other)
{
	steady_model_suspend(&self->sim->admission, &self->sim->env, &self->other->reservation);
	run_cycles(self->sim, 100);
	EXPECT_SOUND(self->sim);
}

TEST(releases_undo_admissions_also_when_the_ring_has_come_round)
{
	static const struct steady_need nothing[STEADY_DEMAND_TABLE_SECONDS];
	struct simulation *sim = fast_sim(AMPLE);
	struct stream *first, *second;
	struct steady_budget before;

	sim->env.now_ns = (STEADY_DEMAND_TABLE_SECONDS - 50) * SECOND + 700 * MS;
	first = arrive_scheduled(sim, waves(MB, 90 * MB, 20, 3, 17), 0);
	before = sim->admission.budget;
	second = arrive_scheduled(sim, waves(2 * MB, 70 * MB, 5, 7, 23), 3333333);
	ASSERT_TRUE(first && second);
	depart(sim, second);
	EXPECT_EQ(0, memcmp(&before, &sim->admission.budget, sizeof(before)));

	second = arrive_scheduled(sim, waves(2 * MB, 70 * MB, 5, 7, 23), 3333333);
	run_cycles(sim, 100);
	depart(sim, first);
	sim->env.now_ns += 450 * MS;
	depart(sim, second);
	EXPECT_EQ(0, memcmp(nothing, sim->demand_table.seconds, sizeof(nothing)));
	EXPECT_EQ(0, sim->admission.budget.memory + sim->admission.budget.read_ahead_ns);
	EXPECT_SOUND(sim);
}

TEST(a_move_is_judged_without_the_old_place_and_a_refused_one_changes_nothing)
{
	const struct steady_schedule *film = waves(MB, 400 * MB, 100, 1, FILM_SECONDS);
	struct simulation *sim = fast_sim(AMPLE), *before = fast_sim(0), *fresh = fast_sim(AMPLE);
	struct stream *stream = arrive_scheduled(sim, film, 0);
	struct steady_admission *admission = &sim->admission;

	ASSERT_NE(NULL, stream);
	*before = *sim;
	EXPECT_EQ(STEADY_REFUSAL_DISK_TIME,
		  steady_model_reschedule(admission, &sim->env, &stream->reservation, 100 * MB)
			  .refusal);
	EXPECT_TRUE(IS_UNTOUCHED(before->demand_table, sim->demand_table));
	EXPECT_TRUE(IS_UNTOUCHED(before->admission.budget, admission->budget));
	EXPECT_TRUE(stream->reservation.table_entry.in_table);

	sim->env.memory_limit = admission->budget.memory;
	EXPECT_EQ(0, steady_model_reschedule(admission, &sim->env, &stream->reservation, 50 * MB)
			     .refusal);
	ASSERT_NE(NULL, arrive_scheduled(fresh, film, 50 * MB));
	EXPECT_EQ(0, memcmp(&fresh->demand_table.seconds, &sim->demand_table.seconds,
			    sizeof(sim->demand_table.seconds)));
}

TEST(the_rest_of_the_second_at_which_a_schedule_is_joined_counts)
{
	const struct steady_schedule *film = waves(MB, 1000 * MB, 100, 1, FILM_SECONDS);

	for (__u64 now_ns = 0; now_ns < SECOND; now_ns += 100 * MS) {
		struct simulation *sim = fast_sim(AMPLE);

		sim->env.now_ns = now_ns;
		EXPECT_EQ(NULL, arrive_scheduled(sim, film, 600 * MB))
		TH_LOG("at %llu ns", now_ns);
		EXPECT_NE(NULL, arrive_scheduled(sim, film, 1090 * MB));
	}
}

TEST(a_slower_disk_makes_the_admitted_peaks_dearer)
{
	struct simulation *sim = fast_sim(AMPLE), *slow = fast_sim(AMPLE);
	const struct steady_schedule *film = waves(MB, 300 * MB, 100, 3, FILM_SECONDS);

	for (int i = 0; i < 3; i++)
		slow->curve.zones[0].points[i] = slow->curve.zones[1].points[i];
	ASSERT_NE(NULL, arrive_scheduled(sim, film, 0));
	ASSERT_NE(NULL, arrive_scheduled(slow, film, 0));
	ASSERT_TRUE(steady_model_set_params(&sim->admission, &sim->env, &slow->admission.params));
	EXPECT_EQ(slow->admission.budget.read_ahead_ns, sim->admission.budget.read_ahead_ns);
}

TEST(a_slower_disk_that_the_peaks_would_not_fit_is_refused_and_changes_nothing)
{
	struct simulation *sim = fast_sim(AMPLE), *before = fast_sim(0);
	struct steady_curve slow = sim->curve;
	struct steady_params params = example_terms(&slow);

	slow.zones[0] = slow.zones[1];
	slow.zones[0].offset = 0;
	ASSERT_NE(NULL, arrive_scheduled(sim, waves(MB, 300 * MB, 1, 1, FILM_SECONDS), 0));
	*before = *sim;
	EXPECT_FALSE(steady_model_set_params(&sim->admission, &sim->env, &params));
	EXPECT_TRUE(IS_UNTOUCHED(before->demand_table, sim->demand_table));
	EXPECT_TRUE(IS_UNTOUCHED(before->admission.load, sim->admission.load));
}

TEST(the_most_extreme_schedule_does_not_wrap_into_a_yes)
{
	struct simulation *sim = fast_sim(1000000 * MB);
	__u64 slots[36] = { 0 };

	for (__u64 rate = STEADY_RATE_MAX; rate > 1000 * MB; rate /= 2) {
		slots[35] = rate * 3600;
		EXPECT_EQ(NULL,
			  arrive_scheduled(sim, example_schedule(slots, 36, 3600 * SECOND), 0));
	}
}

/* Scenes of a few seconds each, most of them quiet. */
static const struct steady_schedule *random_film(unsigned short seed[3])
{
	__u64 slots[FILM_SECONDS], rate = MB;

	for (int i = 0; i < FILM_SECONDS; i++) {
		if (nrand48(seed) % 5 == 0)
			rate = MB / 2 + nrand48(seed) % (nrand48(seed) % 8 ? 2 * MB : 20 * MB);
		slots[i] = rate;
	}
	return example_schedule(slots, FILM_SECONDS, SECOND);
}

TEST(random_films_never_run_short_and_far_more_fit_than_by_their_peaks)
{
	for (unsigned short round = 0; round < 6; round++) {
		struct simulation *sim = fixed_sim((300 + 200 * round) * MB, SECOND);
		struct simulation *by_peaks = fixed_sim(sim->env.memory_limit, SECOND);
		unsigned short seed[3] = { round, 2, 3 };
		struct stream *stream;
		__u32 most = 0;

		sim->env.now_ns = round * SECOND / 6;
		for (int cycle = 0; cycle < 400; cycle++) {
			const struct steady_schedule *film = random_film(seed);

			arrive_scheduled(sim, film, nrand48(seed) % (100 * MB));
			arrive_reader(by_peaks, film->peak_rate);
			most = steady_max(most, sim->admission.load.streams);
			for_each_stream(sim, stream)
				if (nrand48(seed) % 100 == 0)
					depart(sim, stream);
			run_cycles(sim, 1);
		}
		EXPECT_SOUND(sim) TH_LOG("in round %d", round);
		EXPECT_LE(2 * by_peaks->admission.load.streams, most);
	}
}

/* One in a hundred leaves, one pauses and one jumps. */
static void stir(struct simulation *sim, unsigned short seed[3])
{
	struct stream *stream;

	for_each_stream(sim, stream) {
		struct steady_reservation *reservation = &stream->reservation;
		long chance = nrand48(seed) % 100;

		if (chance == 0)
			depart(sim, stream);
		if (chance == 1)
			steady_model_suspend(&sim->admission, &sim->env, reservation);
		if (chance == 2 && reservation->table_entry.schedule)
			steady_model_reschedule(&sim->admission, &sim->env, reservation,
						nrand48(seed) % (400 * MB));
	}
}

TEST(films_that_pause_and_jump_under_a_changing_cycle_keep_to_the_limit_and_leave_empty_books)
{
	for (unsigned short round = 0; round < 6; round++) {
		struct simulation *sim = adaptive_sim(64 * MB << round);
		const struct steady_load *load = &sim->admission.load;
		unsigned short seed[3] = { round, 5, 7 };
		struct stream *stream;

		for (int cycle = 0; cycle < 400; cycle++) {
			if (cycle % 4)
				arrive_scheduled(sim, random_film(seed),
						 nrand48(seed) % (100 * MB));
			else
				arrive_reader(sim, 100 * KB + nrand48(seed) % MB);
			stir(sim, seed);
			run_cycles(sim, 1);
		}
		EXPECT_LT(0, count_steps(sim));

		for_each_stream(sim, stream)
			depart(sim, stream);
		EXPECT_EQ(0, load->time_ns + load->memory + load->peaks.bytes.peak);
		EXPECT_EQ(0, sim->admission.budget.memory + sim->demand_table.mean.time_ns);
		EXPECT_SOUND(sim) TH_LOG("in round %d", round);
	}
}

TEST_HARNESS_MAIN
