// SPDX-License-Identifier: GPL-2.0
// test: host
#include <kselftest_harness.h>

#include "shared/follow/series.h"
#include "shared/util/alloc.h"

/* The name that follows these two, with a ? if that is in doubt; or "none". */
static const char *third(const char *first, const char *second)
{
	struct series_step step;

	if (!series_find_step(first, second, &step))
		return "none";
	return alloc_printf("%s%s", series_next(second, &step), step.is_doubtful ? "?" : "");
}

static const char *in_scratch(const char *name)
{
	return alloc_printf("%s/%s", getenv("TMPDIR"), name);
}

static void note(const char *text)
{
	FILE *file = fopen(in_scratch("index.M3U8"), "w");

	fputs(text, file);
	fclose(file);
	playlist_note(in_scratch("index.M3U8"));
}

static const char *after(const char *name)
{
	const char *path = playlist_after(in_scratch(name));

	return path ? path + strlen(in_scratch("")) : "none";
}

TEST(a_number_counts_on_with_or_without_zeros_before_it)
{
	EXPECT_STREQ("/1/10.ts", third("/1/8.ts", "/1/9.ts"));
	EXPECT_STREQ("/a/11", third("/a/9", "/a/10"));
	EXPECT_STREQ("/a/720p_100.m4s", third("/a/720p_098.m4s", "/a/720p_099.m4s"));
	EXPECT_STREQ("/a/s009.mp4", third("/a/s007.mp4", "/a/s008.mp4"));
}

TEST(another_place_or_stride_is_in_doubt)
{
	EXPECT_STREQ("/a/seg-3-v1.ts?", third("/a/seg-1-v1.ts", "/a/seg-2-v1.ts"));
	EXPECT_STREQ("/a/360000.m4s?", third("/a/0.m4s", "/a/180000.m4s"));
}

TEST(other_names_are_no_series)
{
	EXPECT_STREQ("none", third("/a/2.ts", "/a/1.ts"));
	EXPECT_STREQ("none", third("/a/1.ts", "/a/1.ts"));
	EXPECT_STREQ("none", third("/1/a.ts", "/2/a.ts"));
	EXPECT_STREQ("none", third("/a/1.ts", "/b/2.ts"));
	EXPECT_STREQ("none", third("/a/1.ts", "/a/2.aac"));
	EXPECT_STREQ("none", third("/a/1-1.ts", "/a/2-2.ts"));
	EXPECT_STREQ("none", third("/a/99999999999999999998", "/a/99999999999999999999"));
}

TEST(a_playlist_gives_the_order_however_it_was_saved)
{
	note("\xef\xbb\xbf#EXTM3U\r\n\r\n#EXTINF:2,\r\nkq.ts?token=1\r\n ./b%20c.ts \r\nb%20c.ts\r\n"
	     "https://example.org/x/aa.ts\r\nlow/z.ts");
	EXPECT_STREQ("b c.ts", after("kq.ts"));
	EXPECT_STREQ("aa.ts", after("b c.ts"));
	EXPECT_STREQ("low/z.ts", after("aa.ts"));
	EXPECT_STREQ("none", after("low/z.ts"));
	EXPECT_STREQ(in_scratch("kq.ts"), playlist_before(in_scratch("b c.ts")));

	note("low/z.ts\nnew.ts\n");
	EXPECT_STREQ("new.ts", after("low/z.ts"));
}

TEST(a_playlist_leads_nowhere_above_its_directory)
{
	note("a.ts\n../secret\nx/../../secret\n%2e%2e/secret\n/etc/shadow\n");
	EXPECT_STREQ("shadow", after("a.ts"));
}

TEST_HARNESS_MAIN
