// SPDX-License-Identifier: GPL-2.0
// test: host
#include <kselftest_harness.h>

#include "shared/rules/rules.h"

static bool covers(const char *pattern, const char *path)
{
	struct globs globs = { 0 };
	bool is_covered;

	globs_add(&globs, pattern);
	is_covered = globs_match(&globs, path);
	globs_free(&globs);
	return is_covered;
}

TEST(a_directory_covers_what_lies_below_it)
{
	EXPECT_TRUE(covers("/srv/films", "/srv/films/a/b.mkv"));
	EXPECT_TRUE(covers("/srv//films/", "/srv/films/b.mkv"));
	EXPECT_TRUE(covers("/", "/b.mkv"));
	EXPECT_FALSE(covers("/srv/films", "/srv/films2/b.mkv"));
	EXPECT_FALSE(covers("/srv/films", "/srv/Films/b.mkv"));
}

TEST(wildcards_cross_directories_and_ignore_case)
{
	EXPECT_TRUE(covers("/srv/*.mkv", "/srv/a/b.MKV"));
	EXPECT_TRUE(covers("/srv/**/*.mkv", "/srv/b.mkv"));
	EXPECT_TRUE(covers("/mnt/disk?/films", "/mnt/disk2/films/b.mkv"));
	EXPECT_TRUE(covers("*.mkv", "/srv/b.mkv"));
	EXPECT_FALSE(covers("/srv/*.mkv", "/srv/b.mkv.txt"));
}

TEST(braces_with_a_comma_are_a_choice)
{
	EXPECT_TRUE(covers("/srv/*.{mkv, mp4}", "/srv/b.mp4"));
	EXPECT_FALSE(covers("/srv/*.{mkv,mp4}", "/srv/b.avi"));
}

TEST(other_brackets_are_part_of_a_name)
{
	EXPECT_TRUE(covers("/srv/*(1921) [HD] {imdb-1}", "/srv/Kid (1921) [HD] {imdb-1}/b.mkv"));
	EXPECT_FALSE(covers("/srv/*[HD]", "/srv/H/b.mkv"));
}

TEST(names_that_only_look_alike_are_different)
{
	EXPECT_TRUE(covers("/srv/a\u00a0b", "/srv/a\u00a0b/c.mkv"));
	EXPECT_FALSE(covers("/srv/a b", "/srv/a\u00a0b/c.mkv"));
	EXPECT_FALSE(covers("/srv/a\u00a0b", "/srv/a b/c.mkv"));
	EXPECT_FALSE(covers("/srv/films", "/srv/fi\u200blms/c.mkv"));
	EXPECT_TRUE(covers("/srv/caf?", "/srv/caf\xe9/c.mkv"));
}

TEST_HARNESS_MAIN
