// SPDX-License-Identifier: GPL-2.0
// test: host
#include <kselftest_harness.h>

#include <linux/steady.h>

#include "shared/util/units.h"

TEST(rates_are_read_as_people_type_them)
{
	static const struct {
		const char *text;
		uint64_t rate;
	} cases[] = {
		{ "8Mbit/s", 1000000 },		{ "1.5MB/s", 1500000 },
		{ "500KiB/s", 512000 },		{ "1B/s", 1 },
		{ "100GB/s", STEADY_RATE_MAX }, { "800Gbit/s", STEADY_RATE_MAX },
		{ "1.1MB/s", 1100000 },		{ "1.500MB/s", 1500000 },
		{ ".5MB/s", 500000 },		{ "1,5MB/s", 1500000 },
		{ "0,125MB/s", 125000 },	{ " 2 MB / s\r\n", 2000000 },
		{ "2 MB/s", 2000000 },		{ "2MB", 2000000 },
		{ "2MB/S", 2000000 },		{ "2MBps", 2000000 },
		{ "2 Mbytes/sec", 2000000 },	{ "250KB/s", 250000 },
		{ "8MBIT/S", 1000000 },		{ "8mbit", 1000000 },
		{ "8Mbps", 1000000 },		{ "320kbps", 40000 },
		{ "8Mibit/s", 1048576 },	{ "1GiB/s", 1073741824 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		uint64_t rate = 0;

		EXPECT_EQ(EXIT_OK, parse_rate(cases[i].text, &rate));
		EXPECT_EQ(cases[i].rate, rate) TH_LOG("for '%s'", cases[i].text);
	}
}

TEST(durations_are_read_as_people_type_them)
{
	static const struct {
		const char *text;
		int64_t ms;
	} cases[] = {
		{ "90s", 90000 },    { "10min", 600000 },  { "1h30m", 5400000 },
		{ "1,5s", 1500 },    { "1.1s", 1100 },	   { "250ms", 250 },
		{ "1ms", 1 },	     { "1H30M", 5400000 }, { " 1 hour 30 Minutes\r\n", 5400000 },
		{ "2 s", 2000 },     { "1d", 86400000 },   { "1:30:05", 5405000 },
		{ "1m0,5s", 60500 }, { ".5h", 1800000 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		int64_t ns = 0;

		EXPECT_EQ(EXIT_OK, parse_duration(cases[i].text, &ns));
		EXPECT_EQ(cases[i].ms * 1000000, ns) TH_LOG("for '%s'", cases[i].text);
	}
}

TEST(sizes_are_read_as_people_type_them)
{
	static const struct {
		const char *text;
		uint64_t bytes;
	} cases[] = {
		{ "128MB", 128000000 }, { "2 GiB", 2147483648 }, { "2,5gb", 2500000000 },
		{ "1Mi", 1048576 },	{ "4096", 4096 },	 { "0", 0 },
		{ "3 kbytes", 3000 },
	};
	uint64_t bytes = 1;

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		EXPECT_EQ(EXIT_OK, parse_size(cases[i].text, &bytes));
		EXPECT_EQ(cases[i].bytes, bytes) TH_LOG("for '%s'", cases[i].text);
	}
	EXPECT_EQ(EXIT_USAGE, parse_size("1MB/s", &bytes));
	EXPECT_EQ(EXIT_USAGE, parse_size("99999999999TB", &bytes));
}

TEST(a_no_break_space_is_named)
{
	char why[256] = "";
	uint64_t count;
	int64_t ns;

	report_divert(why, sizeof(why));
	EXPECT_EQ(EXIT_USAGE, parse_rate("2\u00a0MB/s", &count));
	EXPECT_NE(NULL, strstr(why, "MB/s' has a no-break"));
	EXPECT_EQ(EXIT_USAGE, parse_duration("2\u202fmin", &ns));
	EXPECT_NE(NULL, strstr(why, "min' has a no-break"));
}

TEST(a_printed_rate_reads_back_no_higher_and_within_a_percent)
{
	for (uint64_t rate = 1; rate <= STEADY_RATE_MAX; rate += rate / 37 + 1) {
		uint64_t back = 0;

		ASSERT_EQ(EXIT_OK, parse_rate(format_rate(rate).text, &back));
		ASSERT_LE(back, rate);
		ASSERT_GE(back * 100, rate * 99);
	}
}

TEST(a_priority_may_have_a_sign)
{
	static const struct {
		const char *text;
		int32_t priority;
	} cases[] = { { "0", 0 }, { "+7", 7 }, { " 100 ", 100 }, { "-100", -100 } };
	static const char *const mistakes[] = {
		"",    "-",   "101",  "-101",	 "--1",
		"-+1", "1.5", "high", "\u22125", "99999999999999999999"
	};
	int32_t priority;

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		EXPECT_EQ(EXIT_OK, parse_priority(cases[i].text, &priority));
		EXPECT_EQ(cases[i].priority, priority);
	}
	for (size_t i = 0; i < ARRAY_SIZE(mistakes); i++)
		EXPECT_EQ(EXIT_USAGE, parse_priority(mistakes[i], &priority));
}

TEST(quantities_print_in_their_largest_unit)
{
	EXPECT_STREQ("999B/s", format_rate(999).text);
	EXPECT_STREQ("1.05MB/s", format_rate(1059999).text);
	EXPECT_STREQ("12.3MB/s", format_rate(12399999).text);
	EXPECT_STREQ("0B", format_size(0).text);
	EXPECT_STREQ("1.5MiB", format_size(1572864).text);
	EXPECT_STREQ("16777215TiB", format_size(UINT64_MAX).text);
	EXPECT_STREQ("1s", format_time(1000000000).text);
	EXPECT_STREQ("-2.5ms", format_time(-2500000).text);
}

TEST_HARNESS_MAIN
