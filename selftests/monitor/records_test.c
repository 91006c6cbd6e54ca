// SPDX-License-Identifier: GPL-2.0
// test: kernel=6.12
/* The counts of files that got no stream, and who can learn the name of a viewing's file. */
#include <kselftest_harness.h>

#include "shared/follow/history.h"
#include "shared/follow/history_file.h"
#include "shared/follow/stream_names.h"
#include "shared/follow/timer.h"
#include "shared/profile/store.h"
#include "shared/util/clock.h"

#define VIEWER 1000
#define STRANGER 1001

FIXTURE(counts)
{
	struct json_object *records;
};

FIXTURE_SETUP(counts)
{
	char directory[] = "/tmp/stateXXXXXX";

	ASSERT_NE(NULL, mkdtemp(directory));
	setenv(STORE_VARIABLE, directory, true);
	journal_connect();
	self->records = json_object_new_array();
}

FIXTURE_TEARDOWN(counts)
{
	json_object_put(self->records);
}

static void count(const char *comm, enum unserved reason, const char *directory, int number)
{
	char file[PATH_MAX];

	snprintf(file, sizeof(file), "%s/%d.mkv", directory, number);
	history_unserved(&(struct subject){ .file = file, .comm = comm, .rule = "films" }, reason);
}

/* Returns how often the loop woke. */
static int run_for(int seconds)
{
	const int64_t end_ns = clock_now_ns() + seconds * NSEC_PER_SEC;
	int wakes = 0;

	for (int64_t left_ns; (left_ns = end_ns - clock_now_ns()) > 0;)
		wakes += sd_event_run(loop(), left_ns / NSEC_PER_USEC) > 0;
	return wakes;
}

static void take(struct json_object *record, void *records)
{
	if (!strcmp(row_text(record, "event"), "unserved"))
		json_object_array_add(records, json_object_get(record));
}

static size_t read_counts(struct json_object *records)
{
	history_file_close();
	history_file_read(take, records, &(struct history_flaws){ 0 });
	return array_length(records);
}

TEST_F_TIMEOUT(counts, a_scan_has_one_record_and_then_the_loop_sleeps, 200)
{
	struct json_object *scan, *other;

	for (int i = 0; i < 3000; i++)
		count("scan", UNSERVED_SCANNED, i % 2 ? "/srv/films/a" : "/srv/films/ab", i);
	for (int i = 0; i < 2; i++)
		count("scan", UNSERVED_SMALL, "/srv/films", 0);
	EXPECT_GE(2, run_for(12));
	EXPECT_EQ(0, run_for(120));

	ASSERT_EQ(2U, read_counts(self->records));
	scan = array_at(self->records, 0);
	EXPECT_EQ(3000, row_number(scan, "count"));
	EXPECT_STREQ("scanned", row_text(scan, "reason"));
	EXPECT_STREQ("/srv/films", row_text(scan, "file"));
	EXPECT_EQ(8U, array_length(row_member(scan, "files")));
	EXPECT_TRUE(row_number(scan, "more_files"));
	other = array_at(self->records, 1);
	EXPECT_EQ(2, row_number(other, "count"));
	EXPECT_STREQ("/srv/films/0.mkv", row_text(other, "file"));
}

TEST_F_TIMEOUT(counts, a_scan_that_goes_on_is_told_each_minute, 200)
{
	for (int i = 0; i < 20; i++) {
		count("scan", UNSERVED_SCANNED, "/srv", i);
		run_for(7);
	}
	ASSERT_EQ(2U, read_counts(self->records));
	EXPECT_EQ(9, row_number(array_at(self->records, 0), "count"));
}

TEST_F(counts, many_programs_share_a_record_and_lose_no_count)
{
	int64_t total = 0;

	for (int i = 0; i < 100; i++) {
		char comm[COMM_SIZE];

		snprintf(comm, sizeof(comm), "thread%d", i);
		count(comm, UNSERVED_COPIED, "/srv", i);
	}
	events_stop();
	EXPECT_EQ(13U, read_counts(self->records));
	for_each_row(record, self->records)
		total += row_number(record, "count");
	EXPECT_EQ(100, total);
}

static const struct steady_stream_info viewing = {
	.id = 5, .uid = VIEWER, .fd = -1, .kind = STEADY_STREAM_VIEWING
};

static const char *name_for(uid_t user)
{
	static char name[PATH_MAX];
	const bool is_found = !seteuid(user) && !stream_name_find(&viewing, name);

	return seteuid(0) || !is_found ? "" : name;
}

TEST(a_name_is_for_root_and_the_streams_user)
{
	stream_name_publish(viewing.id, VIEWER, "/srv/1.ts");
	stream_name_publish(viewing.id, VIEWER, "/srv/2.ts");
	EXPECT_STREQ("/srv/2.ts", name_for(0));
	EXPECT_STREQ("/srv/2.ts", name_for(VIEWER));
	EXPECT_STREQ("", name_for(STRANGER));
	/* The module has no such stream. */
	stream_names_prune();
	EXPECT_STREQ("", name_for(0));
}

TEST(a_user_publishes_in_the_directory_of_the_login)
{
	mkdir("/run/user", 0755);
	ASSERT_EQ(0, mkdir("/run/user/1000", 0700));
	ASSERT_EQ(0, chown("/run/user/1000", VIEWER, VIEWER));
	ASSERT_EQ(0, seteuid(VIEWER));
	stream_name_publish(viewing.id, VIEWER, "/srv/own.ts");
	ASSERT_EQ(0, seteuid(0));
	EXPECT_STREQ("/srv/own.ts", name_for(0));
	EXPECT_STREQ("", name_for(STRANGER));
	ASSERT_EQ(0, seteuid(VIEWER));
	stream_name_withdraw(viewing.id, VIEWER);
	EXPECT_STREQ("", name_for(VIEWER));
}

TEST_HARNESS_MAIN
