// SPDX-License-Identifier: GPL-2.0
// test: host
#include <kselftest_harness.h>

#include "site.h"

#define AMPLE (4000 * MB)
#define FILM_SECONDS 240

/* Its files lie where the disk moves 200 MB/s. Streams can have about 160 of that. */
static struct site *fast_site(__u64 memory_limit)
{
	struct site *site = fixed_site(memory_limit, SECOND);

	site->spread = false;
	return site;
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
	struct site *site;
	__u64 block;
	const struct steady_schedule *current, *new;
};

FIXTURE_SETUP(example)
{
	__u64 current[] = { 3, 5, 9, 2, 7, 9, 3, 6 }, new[] = { 1, 1, 3, 3, 2 };
	struct site *trial = fast_site(AMPLE);

	arrive_reader(trial, 1);
	arrive_reader(trial, STEADY_RATE_MAX);
	self->block = trial->verdict.rate_fit / 10;
	for (size_t i = 0; i < ARRAY_SIZE(current); i++)
		current[i] *= self->block;
	for (size_t i = 0; i < ARRAY_SIZE(new); i++)
		new[i] *= self->block;
	self->current = example_schedule(current, ARRAY_SIZE(current), SECOND);
	self->new = example_schedule(new, ARRAY_SIZE(new), SECOND);
	self->site = fast_site(AMPLE);
}

FIXTURE_TEARDOWN(example)
{
	EXPECT_SOUND(self->site);
}

TEST_F(example, is_admitted_with_credit_for_reading_ahead)
{
	struct stream *new;

	ASSERT_NE(NULL, arrive_scheduled(self->site, self->current, 0));
	new = arrive_scheduled(self->site, self->new, 0);
	ASSERT_NE(NULL, new);
	EXPECT_LT(0, self->site->books.budget.read_ahead_ns);
	run_cycles(self->site, 5);
	depart(self->site, new);
	run_cycles(self->site, 3);
}

TEST_F(example, is_refused_by_peak_rates)
{
	ASSERT_NE(NULL, arrive_reader(self->site, self->current->peak_rate));
	EXPECT_EQ(NULL, arrive_reader(self->site, self->new->peak_rate));
	EXPECT_EQ(STEADY_REFUSAL_DISK_TIME, self->site->verdict.refusal);
}

TEST_F(example, is_refused_with_no_time_to_read_ahead)
{
	ASSERT_NE(NULL, arrive_scheduled(self->site, self->current, 8 * self->block));
	EXPECT_EQ(NULL, arrive_scheduled(self->site, self->new, 2 * self->block));
	EXPECT_EQ(STEADY_REFUSAL_DISK_TIME, self->site->verdict.refusal);
}

TEST_F(example, is_admitted_at_its_peak_for_what_has_been_read_ahead_already)
{
	struct site *site = self->site;
	__u64 ahead_ns;

	ASSERT_NE(NULL, arrive_scheduled(site, self->current, 0));
	run_cycles(site, 2);
	ahead_ns = site->scene.ahead_ns;
	site->scene.ahead_ns = 0;
	EXPECT_EQ(NULL, arrive_scheduled(site, self->new, 2 * self->block));
	site->scene.ahead_ns = ahead_ns;
	EXPECT_NE(NULL, arrive_scheduled(site, self->new, 2 * self->block));
	run_cycles(site, 6);
}

/* There is a double buffer for all that the disk reads in a slot, and for the edges. */
TEST_F(example, is_refused_with_no_memory_to_read_ahead)
{
	ASSERT_NE(NULL, arrive_scheduled(self->site, self->current, 0));
	self->site->scene.memory_limit = steady_max(2 * 10 * self->block + 4 * STEADY_BUFFER_EDGE,
						    self->site->books.budget.memory);
	EXPECT_EQ(NULL, arrive_scheduled(self->site, self->new, 0));
	EXPECT_EQ(STEADY_REFUSAL_MEMORY, self->site->verdict.refusal);
}

TEST(a_flat_schedule_costs_what_its_constant_rate_does)
{
	struct site *scheduled = fast_site(AMPLE), *constant = fast_site(AMPLE);
	const struct steady_schedule *flat = waves(5 * MB, 5 * MB, 0, 1, 1);

	while (arrive_reader(constant, 5 * MB))
		EXPECT_NE(NULL, arrive_scheduled(scheduled, flat, 0));
	EXPECT_EQ(NULL, arrive_scheduled(scheduled, flat, 0));
	EXPECT_EQ(constant->books.budget.reserved_ns, scheduled->books.budget.reserved_ns);
	EXPECT_EQ(constant->books.budget.memory, scheduled->books.budget.memory);
	EXPECT_EQ(0, scheduled->books.budget.read_ahead_ns);
}

TEST(peaks_that_interleave_fit_where_those_that_coincide_need_more_memory)
{
	const struct steady_schedule *early = waves(MB, 120 * MB, 20, 10, 40);
	const struct steady_schedule *late = waves(MB, 120 * MB, 40, 10, 40);
	struct site *site = fast_site(600 * MB);
	struct stream *second;

	ASSERT_NE(NULL, arrive_scheduled(site, early, 0));
	second = arrive_scheduled(site, late, 0);
	ASSERT_NE(NULL, second);
	depart(site, second);

	/* Together they are 80 MB/s above the disk for 10 s. */
	EXPECT_EQ(NULL, arrive_scheduled(site, early, 0));
	EXPECT_EQ(STEADY_REFUSAL_MEMORY, site->verdict.refusal);
	site->scene.memory_limit = AMPLE;
	EXPECT_NE(NULL, arrive_scheduled(site, early, 0));
	run_cycles(site, FILM_SECONDS);
	EXPECT_SOUND(site);
}

TEST(the_same_schedule_fits_once_the_first_has_moved_on)
{
	const struct steady_schedule *film = waves(MB, 120 * MB, 20, 10, 40);
	struct site *site = fast_site(600 * MB);

	ASSERT_NE(NULL, arrive_scheduled(site, film, 0));
	EXPECT_EQ(NULL, arrive_scheduled(site, film, 0));
	run_cycles(site, 12);
	EXPECT_NE(NULL, arrive_scheduled(site, film, 0));
	run_cycles(site, FILM_SECONDS - 12);
	EXPECT_SOUND(site);
}

TEST(a_constant_rate_cannot_take_what_a_schedules_peak_needs)
{
	struct site *site = fast_site(900 * MB);

	ASSERT_NE(NULL, arrive_scheduled(site, waves(MB, 200 * MB, 30, 4, 60), 0));
	while (arrive_reader(site, 4 * MB))
		;
	EXPECT_LT(3, site->books.load.streams);
	run_cycles(site, FILM_SECONDS);
	EXPECT_SOUND(site);
}

TEST(a_schedule_that_has_ended_still_has_its_mean_rate)
{
	const __u64 slots[] = { 100 * MB, 100 * MB };
	struct site *site = fast_site(800 * MB);

	ASSERT_NE(NULL, arrive_scheduled(site, example_schedule(slots, 2, SECOND), 0));
	arrive_scheduled(site, waves(MB, 150 * MB, 30, 20, 200), 0);
	run_cycles(site, FILM_SECONDS);
	EXPECT_SOUND(site);
}

/* Two schedules that fill each other's gaps, and no memory beyond what they are admitted with. */
FIXTURE(partners)
{
	struct site *site;
	struct stream *one, *other;
};

FIXTURE_SETUP(partners)
{
	self->site = fast_site(AMPLE);
	self->one = arrive_scheduled(self->site, waves(MB, 140 * MB, 0, 20, 40), 0);
	self->other = arrive_scheduled(self->site, waves(MB, 140 * MB, 20, 20, 40), 0);
	ASSERT_TRUE(self->one && self->other);
	self->site->scene.memory_limit = self->site->books.budget.memory;
	run_cycles(self->site, 3);
}

FIXTURE_TEARDOWN(partners)
{
}

TEST_F(partners, one_that_leaves_does_not_hurt_the_other)
{
	depart(self->site, self->other);
	run_cycles(self->site, 100);
	EXPECT_SOUND(self->site);
}

/* Its mean was never admitted in its troughs, so it must not be given memory for that. */
TEST_F(partners, one_that_is_suspended_does_not_hurt_the_other)
{
	steady_books_suspend(&self->site->books, &self->site->scene, &self->other->member);
	run_cycles(self->site, 100);
	EXPECT_SOUND(self->site);
}

TEST(releases_undo_admissions_also_when_the_ring_has_come_round)
{
	static const struct steady_need nothing[STEADY_TIMETABLE_SECONDS];
	struct site *site = fast_site(AMPLE);
	struct stream *first, *second;
	struct steady_budget before;

	site->scene.now_ns = (STEADY_TIMETABLE_SECONDS - 50) * SECOND + 700 * MS;
	first = arrive_scheduled(site, waves(MB, 90 * MB, 20, 3, 17), 0);
	before = site->books.budget;
	second = arrive_scheduled(site, waves(2 * MB, 70 * MB, 5, 7, 23), 3333333);
	ASSERT_TRUE(first && second);
	depart(site, second);
	EXPECT_EQ(0, memcmp(&before, &site->books.budget, sizeof(before)));

	second = arrive_scheduled(site, waves(2 * MB, 70 * MB, 5, 7, 23), 3333333);
	run_cycles(site, 100);
	depart(site, first);
	site->scene.now_ns += 450 * MS;
	depart(site, second);
	EXPECT_EQ(0, memcmp(nothing, site->timetable.seconds, sizeof(nothing)));
	EXPECT_EQ(0, site->books.budget.memory + site->books.budget.read_ahead_ns);
	EXPECT_SOUND(site);
}

TEST(a_move_is_judged_without_the_old_place_and_a_refused_one_changes_nothing)
{
	const struct steady_schedule *film = waves(MB, 400 * MB, 100, 1, FILM_SECONDS);
	struct site *site = fast_site(AMPLE), *before = fast_site(0), *fresh = fast_site(AMPLE);
	struct stream *stream = arrive_scheduled(site, film, 0);
	struct steady_books *books = &site->books;

	ASSERT_NE(NULL, stream);
	*before = *site;
	EXPECT_EQ(STEADY_REFUSAL_DISK_TIME,
		  steady_books_reschedule(books, &site->scene, &stream->member, 100 * MB).refusal);
	EXPECT_TRUE(IS_UNTOUCHED(before->timetable, site->timetable));
	EXPECT_TRUE(IS_UNTOUCHED(before->books.budget, books->budget));
	EXPECT_TRUE(stream->member.booking.booked);

	site->scene.memory_limit = books->budget.memory;
	EXPECT_EQ(0,
		  steady_books_reschedule(books, &site->scene, &stream->member, 50 * MB).refusal);
	ASSERT_NE(NULL, arrive_scheduled(fresh, film, 50 * MB));
	EXPECT_EQ(0, memcmp(&fresh->timetable.seconds, &site->timetable.seconds,
			    sizeof(site->timetable.seconds)));
}

TEST(the_rest_of_the_second_at_which_a_schedule_is_joined_counts)
{
	const struct steady_schedule *film = waves(MB, 1000 * MB, 100, 1, FILM_SECONDS);

	for (__u64 now_ns = 0; now_ns < SECOND; now_ns += 100 * MS) {
		struct site *site = fast_site(AMPLE);

		site->scene.now_ns = now_ns;
		EXPECT_EQ(NULL, arrive_scheduled(site, film, 600 * MB))
		TH_LOG("at %llu ns", now_ns);
		EXPECT_NE(NULL, arrive_scheduled(site, film, 1090 * MB));
	}
}

TEST(a_slower_disk_makes_the_admitted_peaks_dearer)
{
	struct site *site = fast_site(AMPLE), *slow = fast_site(AMPLE);
	const struct steady_schedule *film = waves(MB, 300 * MB, 100, 3, FILM_SECONDS);

	for (int i = 0; i < 3; i++)
		slow->curve.zones[0].points[i] = slow->curve.zones[1].points[i];
	ASSERT_NE(NULL, arrive_scheduled(site, film, 0));
	ASSERT_NE(NULL, arrive_scheduled(slow, film, 0));
	ASSERT_TRUE(steady_books_set_terms(&site->books, &site->scene, &slow->books.terms));
	EXPECT_EQ(slow->books.budget.read_ahead_ns, site->books.budget.read_ahead_ns);
}

TEST(a_slower_disk_that_the_peaks_would_not_fit_is_refused_and_changes_nothing)
{
	struct site *site = fast_site(AMPLE), *before = fast_site(0);
	struct steady_curve slow = site->curve;
	struct steady_terms terms = example_terms(&slow);

	slow.zones[0] = slow.zones[1];
	slow.zones[0].offset = 0;
	ASSERT_NE(NULL, arrive_scheduled(site, waves(MB, 300 * MB, 1, 1, FILM_SECONDS), 0));
	*before = *site;
	EXPECT_FALSE(steady_books_set_terms(&site->books, &site->scene, &terms));
	EXPECT_TRUE(IS_UNTOUCHED(before->timetable, site->timetable));
	EXPECT_TRUE(IS_UNTOUCHED(before->books.load, site->books.load));
}

TEST(the_most_extreme_schedule_does_not_wrap_into_a_yes)
{
	struct site *site = fast_site(1000000 * MB);
	__u64 slots[36] = { 0 };

	for (__u64 rate = STEADY_RATE_MAX; rate > 1000 * MB; rate /= 2) {
		slots[35] = rate * 3600;
		EXPECT_EQ(NULL,
			  arrive_scheduled(site, example_schedule(slots, 36, 3600 * SECOND), 0));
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
		struct site *site = fixed_site((300 + 200 * round) * MB, SECOND);
		struct site *by_peaks = fixed_site(site->scene.memory_limit, SECOND);
		unsigned short seed[3] = { round, 2, 3 };
		struct stream *stream;
		__u32 most = 0;

		site->scene.now_ns = round * SECOND / 6;
		for (int cycle = 0; cycle < 400; cycle++) {
			const struct steady_schedule *film = random_film(seed);

			arrive_scheduled(site, film, nrand48(seed) % (100 * MB));
			arrive_reader(by_peaks, film->peak_rate);
			most = steady_max(most, site->books.load.streams);
			for_each_stream(site, stream)
				if (nrand48(seed) % 100 == 0)
					depart(site, stream);
			run_cycles(site, 1);
		}
		EXPECT_SOUND(site) TH_LOG("in round %d", round);
		EXPECT_LE(2 * by_peaks->books.load.streams, most);
	}
}

/* One in a hundred leaves, one pauses and one jumps. */
static void stir(struct site *site, unsigned short seed[3])
{
	struct stream *stream;

	for_each_stream(site, stream) {
		struct steady_member *member = &stream->member;
		long chance = nrand48(seed) % 100;

		if (chance == 0)
			depart(site, stream);
		if (chance == 1)
			steady_books_suspend(&site->books, &site->scene, member);
		if (chance == 2 && member->booking.schedule)
			steady_books_reschedule(&site->books, &site->scene, member,
						nrand48(seed) % (400 * MB));
	}
}

TEST(films_that_pause_and_jump_under_a_changing_cycle_keep_to_the_limit_and_leave_empty_books)
{
	for (unsigned short round = 0; round < 6; round++) {
		struct site *site = adaptive_site(64 * MB << round);
		const struct steady_load *load = &site->books.load;
		unsigned short seed[3] = { round, 5, 7 };
		struct stream *stream;

		for (int cycle = 0; cycle < 400; cycle++) {
			if (cycle % 4)
				arrive_scheduled(site, random_film(seed),
						 nrand48(seed) % (100 * MB));
			else
				arrive_reader(site, 100 * KB + nrand48(seed) % MB);
			stir(site, seed);
			run_cycles(site, 1);
		}
		EXPECT_LT(0, count_steps(site));

		for_each_stream(site, stream)
			depart(site, stream);
		EXPECT_EQ(0, load->time_ns + load->memory + load->surges.bytes.peak);
		EXPECT_EQ(0, site->books.budget.memory + site->timetable.mean.time_ns);
		EXPECT_SOUND(site) TH_LOG("in round %d", round);
	}
}

TEST_HARNESS_MAIN
