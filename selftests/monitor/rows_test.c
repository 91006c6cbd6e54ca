// SPDX-License-Identifier: GPL-2.0
// test: host
#include <fcntl.h>
#include <kselftest_harness.h>
#include <sys/mman.h>
#include <sys/stat.h>

#include "src/steadyctl/steadyctl.h"
#include "shared/util/table.h"
#include "shared/follow/lookup.h"

static const char three_legs[] =
	"[{'id': 1, 'first_id': 1, 'disk': 'a', 'state': 'running', 'misses': 1,"
	"  'slack_last_ns': 5, 'buffer_bytes': 9},"
	" {'id': 2, 'first_id': 2, 'disk': 'c', 'state': 'running', 'misses': 0},"
	" {'id': 3, 'first_id': 1, 'disk': 'b', 'state': 'restacked', 'misses': 2,"
	"  'slack_last_ns': -4, 'buffer_bytes': 0}]";

TEST(legs_add_up_to_one_stream)
{
	struct json_object *legs = json_tokener_parse(three_legs), *streams = legs_join(legs, NULL);
	struct json_object *stream = json_object_array_get_idx(streams, 0);

	ASSERT_EQ(2U, json_object_array_length(streams));
	EXPECT_STREQ("a,b", row_text(stream, "disk"));
	EXPECT_STREQ("restacked", row_text(stream, "state"));
	EXPECT_EQ(3, row_number(stream, "misses"));
	EXPECT_EQ(-4, row_number(stream, "slack_last_ns"));
	EXPECT_EQ(1, row_number(json_object_array_get_idx(legs, 0), "misses"));
	json_object_put(streams);
	json_object_put(legs);
}

TEST(a_leg_that_has_had_no_deadline_hides_no_slack)
{
	struct json_object *legs =
		json_tokener_parse("[{'id': 1, 'first_id': 1},"
				   " {'id': 2, 'first_id': 1, 'slack_last_ns': 7},"
				   " {'id': 3, 'first_id': 1}]");
	struct json_object *streams = legs_join(legs, NULL);

	EXPECT_EQ(7, row_number(json_object_array_get_idx(streams, 0), "slack_last_ns"));
	json_object_put(streams);
	json_object_put(legs);
}

TEST(a_further_leg_brings_the_whole_stream)
{
	const struct disk only = { .name = "b" };
	struct json_object *legs = json_tokener_parse(three_legs),
			   *streams = legs_join(legs, &only);

	ASSERT_EQ(1U, json_object_array_length(streams));
	EXPECT_EQ(9, row_number(json_object_array_get_idx(streams, 0), "buffer_bytes"));
	json_object_put(streams);
	json_object_put(legs);
}

FIXTURE(film)
{
	char name[PATH_MAX], found[PATH_MAX];
	int fd;
	struct file_id id;
};

FIXTURE_SETUP(film)
{
	struct stat status;
	int fd;

	ASSERT_NE(NULL, realpath(getenv("TMPDIR"), self->found));
	ASSERT_GT(PATH_MAX, snprintf(self->name, PATH_MAX, "%s/a film\n\\012", self->found));
	fd = open(self->name, O_RDWR | O_CREAT, 0600);
	ASSERT_EQ(0, fstat(fd, &status));
	self->fd = fd;
	self->id = (struct file_id){ status.st_dev, status.st_ino };
}

FIXTURE_TEARDOWN(film)
{
	unlink(self->name);
}

TEST_F(film, is_found_under_another_descriptor)
{
	ASSERT_EQ(100, dup2(self->fd, 100));
	close(self->fd);
	ASSERT_EQ(0, proc_find_name(getpid(), self->fd, self->id, self->found));
	EXPECT_STREQ(self->name, self->found);
}

TEST_F(film, is_found_while_only_mapped)
{
	ASSERT_NE(MAP_FAILED, mmap(NULL, 1, PROT_READ, MAP_SHARED, self->fd, 0));
	close(self->fd);
	self->fd = -1;
	ASSERT_EQ(0, proc_find_name(getpid(), self->fd, self->id, self->found));
	EXPECT_STREQ(self->name, self->found);
}

TEST_F(film, is_not_taken_for_the_next_file_under_its_descriptor)
{
	close(self->fd);
	ASSERT_EQ(self->fd, open("/dev/null", O_RDONLY));
	EXPECT_EQ(-ENOENT, proc_find_name(getpid(), self->fd, self->id, self->found));
}

TEST_HARNESS_MAIN
