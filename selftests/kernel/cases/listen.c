// SPDX-License-Identifier: GPL-2.0
/* Listeners hear of refusals, misses and revocations. */
#include <sys/stat.h>
#include <sys/sysmacros.h>

#include "../rig/fixture.h"

FIXED_DISK_FIXTURE(listen);

#define EVENTS_KEPT 256
#define LISTENERS_PER_USER 64

TEST_F(listen, a_refusal_says_who_asked_for_what_and_a_query_is_not_told)
{
	int listener = listen_to_events();
	struct steady_event event;
	struct answer answer;
	struct stat film;

	reserve(self->film, MB);
	try_query(self->film, STEADY_RATE_MAX);
	EXPECT_EQ(-1, read(listener, &event, sizeof(event)));
	EXPECT_EQ(EAGAIN, errno);

	answer = try_reserve(self->film, STEADY_RATE_MAX);
	EXPECT_EQ(-1, read(listener, &event, sizeof(event) - 1));
	EXPECT_EQ(EINVAL, errno);
	event = next_event(listener, 0);
	ASSERT_EQ(0, fstat(self->film, &film));
	EXPECT_EQ(STEADY_EVENT_REFUSAL, event.kind);
	EXPECT_EQ(answer.verdict.refusal, event.reason);
	EXPECT_EQ(answer.verdict.rate_fit, event.rate_fit);
	EXPECT_EQ(STEADY_RATE_MAX, event.rate);
	EXPECT_EQ(0, event.id);
	EXPECT_EQ(film.st_ino, event.inode);
	EXPECT_EQ(film.st_dev, makedev(event.fs_major, event.fs_minor));
	EXPECT_EQ(film.st_dev, makedev(event.disk_major, event.disk_minor));
	EXPECT_EQ(getpid(), event.pid);
	EXPECT_EQ(self->film, event.fd);
	EXPECT_STREQ(read_text("/proc/self/comm"), event.comm);
	EXPECT_EQ(0, next_event(listener, 0).kind);
}

TEST_F(listen, each_miss_and_the_revocation_name_the_stream)
{
	struct player player = film_player(self->disk, 0, MB);
	int listener = listen_to_events(), misses = 0;
	struct steady_event event;

	play(&player, 300);
	drive_set(self->disk, "pause_ms", 3000);
	play(&player, 3000);
	disk_select(self->disk, "none");

	while ((event = next_event(listener, 0)).kind == STEADY_EVENT_MISS) {
		EXPECT_EQ(stream_info(player.stream).id, event.id);
		misses++;
	}
	EXPECT_LT(0, misses);
	EXPECT_SAME(stream_info(player.stream).misses, misses);
	EXPECT_EQ(STEADY_EVENT_REVOCATION, event.kind);
	EXPECT_EQ(STEADY_REVOKED_DETACHED, event.reason);
	EXPECT_EQ(stream_info(player.stream).id, event.id);
	EXPECT_EQ(MB, event.rate);
}

TEST_F(listen, one_that_is_not_read_learns_how_much_it_lost)
{
	static struct steady_event events[EVENTS_KEPT + 1];
	int listener = listen_to_events();

	for (int i = 0; i < EVENTS_KEPT + 3; i++)
		try_reserve(self->film, STEADY_RATE_MAX);
	EXPECT_SAME(EVENTS_KEPT * sizeof(*events), read(listener, events, sizeof(events)));
	try_reserve(self->film, STEADY_RATE_MAX);
	EXPECT_EQ(3, next_event(listener, 0).lost);
}

TEST_F(listen, a_user_hears_only_of_their_own_and_has_few_listeners)
{
	struct steady_listen request = { .entry_size = sizeof(struct steady_event) };
	int listener;

	become(NOBODY);
	for (int i = 0; i < LISTENERS_PER_USER; i++)
		listener = listen_to_events();
	EXPECT_EQ(-EMFILE, try_ioctl(control(), STEADY_IOC_LISTEN, &request));
	try_reserve(self->film, STEADY_RATE_MAX);
	become(0);
	try_reserve(self->film, STEADY_RATE_MAX);

	EXPECT_EQ(NOBODY, next_event(listener, 0).uid);
	EXPECT_EQ(0, next_event(listener, 0).kind);
}

TEST_HARNESS_MAIN
