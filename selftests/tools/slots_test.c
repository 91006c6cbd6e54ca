// SPDX-License-Identifier: GPL-2.0
// test: host
#include <errno.h>
#include <kselftest_harness.h>
#include <steady.h>
#include <sys/mman.h>

#define MS 1000000ULL
#define TEXT(literal) literal, sizeof(literal) - 1

static struct steady_slots *slots;
static char why[256];

static int load_file(FILE *file, uint64_t slot_ns)
{
	char path[32];
	int ret;

	fflush(file);
	snprintf(path, sizeof(path), "/proc/self/fd/%d", fileno(file));
	steady_free_schedule(slots);
	*why = '\0';
	ret = steady_load_schedule(path, slot_ns, &slots, why, sizeof(why));
	fclose(file);
	return ret;
}

static FILE *new_file(void)
{
	return fdopen(memfd_create("schedule", 0), "w");
}

static int load(const char *text, size_t length, uint64_t slot_ns)
{
	FILE *file = new_file();

	fwrite(text, 1, length, file);
	return load_file(file, slot_ns);
}

static int load_rows(size_t count, uint64_t slot_ns)
{
	FILE *file = new_file();

	while (count--)
		fputs("7\n", file);
	return load_file(file, slot_ns);
}

TEST(a_file_is_the_same_however_it_was_saved)
{
	static const struct {
		const char *text;
		size_t length;
	} files[] = {
		{ TEXT("slot = 500ms\n1000\n0\n25\n") },
		{ TEXT("# a film\nVersion: 1\nSLOT 0,5 s\n\n 1000 # key frame\n0\n\n25") },
		{ TEXT("\xef\xbb\xbfslot=.5s\r\nBytes\r\n1000\r\n0\r\n25\r\n") },
		{ TEXT("\"slot = 500ms\",\r1e3,\r0.0,\r+25,\r,\r") },
		{ TEXT("0,1000\n0.5,0\n1,25\n") },
		{ TEXT("slot = 500000000ns\n1000\n0\n25\n") },
		{ TEXT("  7.0   1000\n  7.5      0\n  8.0     25\n") },
		{ TEXT("time,bytes\n0,1000\n0.500,0\n1.000,25\n") },
		{ TEXT("sep=;\nA film;\n;\nTime;Bytes\n0,000;1000\n0,500;0\n1,000;25,00\n") },
		{ TEXT("\"Size\",\"Note\",\"Time\"\n\"1000\",\"a, \"\"b\"\"\",0\n0,,\"0,5\"\n25,c,1\n") },
		{ TEXT("type\ttime_ms\tsize_bits\nI\t0\t8000\nB\t500\t0\nP\t1000\t200\n") },
		{ TEXT("Time [ms]  Size (B)\n0 1000\n500 0\n1000 25\n") },
		{ TEXT("# a film\n# time_ms,size_bits\n0,8000\n500,0\n1000,200\n") },
		{ TEXT("slot=500ms\n# bits\n8000\n0\n200\n") },
		{ TEXT("# size and time\n0 1000\n0.5 0\n1 25\n") },
		{ TEXT("# Frame  Time [ms]  Size [Bit]  Score (if any)\n0\t0\t8000\n2\t1000\t0\n1\t500\t200\n") },
		{ TEXT(",time,bytes\n0,0:59:59.5,1000\n1,1:00:00,0\n2,1:00:00.5,25\n") },
	};
	static const uint64_t bytes[] = { 1000, 0, 25 };

	for (size_t i = 0; i < ARRAY_SIZE(files); i++) {
		ASSERT_EQ(0, load(files[i].text, files[i].length, 0)) TH_LOG("%zu: %s", i, why);
		ASSERT_EQ(3, slots->count) TH_LOG("in %zu", i);
		EXPECT_EQ(500 * MS, slots->slot_ns) TH_LOG("in %zu", i);
		EXPECT_EQ(0, memcmp(bytes, slots->bytes, sizeof(bytes))) TH_LOG("in %zu", i);
	}
}

TEST(a_fault_is_named_with_its_line)
{
	static const struct {
		const char *text, *why;
	} files[] = {
		{ "# nothing\n", "the schedule has no slots" },
		{ "slot=1s\n0\n0\n", "the schedule has no bytes" },
		{ "\n5\n", "line 2: the length of a slot is unknown" },
		{ "0,5\n", "one time tells no length" },
		{ "slot = 40\n5\n", "line 1: the slot '40' needs a unit" },
		{ "slot = 2h\n5\n", "line 1: it sets a slot of 7200 s" },
		{ "slot=1s\nslot=2s\n5\n", "line 2: line 1 has set the slot" },
		{ "slot=1s\n0,5\n2,5\n", "the times make a slot of 2 s, but 1 s" },
		{ "version = 2\n", "line 1: this release reads version 1" },
		{ "slot=1s\r\n5\r\n-5\r\n", "line 3: the size '-5' is negative" },
		{ "slot=1s\n5\n5kB\n", "line 3: the size '5kB' is not a plain" },
		{ "slot=1s\n5\n#DIV/0!\n", "line 3: the size '#DIV/0!' is not a number" },
		{ "time,bytes\n#N/A,5\n", "line 2: the time '#N/A' is not a number" },
		{ "# caf\xe9\nslot=1s\n5\n", "line 1: it is not UTF-8 text" },
		{ "slot=1s\n5\n1\u00a0500\n",
		  "line 3: the size '1??500' is not a plain number; line 3 has a no-break" },
		{ "slot=1s\n5\nnan\n", "line 3: the size 'nan' is not a number" },
		{ "slot=1s\n5\n\033[2J\n", "line 3: the size '?[2J'" },
		{ "slot=1s\nl000\n5\n", "line 2: it is neither numbers nor a header" },
		{ "slot=1s\n1,500\n2,500\n", "line 2: '1,500' could be one number or two" },
		{ "slot=1s\n5\n1.500\n", "line 3: the size '1.500' is ambiguous" },
		{ "slot=1s\n5\n1 500\n", "line 3: write the size '1 500' without" },
		{ "time_ms;bytes\n0;5\n1.000;5\n", "line 3: the time '1.000' is ambiguous" },
		{ "time,bytes\n0,5\n0,5,5\n", "line 3: it has 3 cells where the table has 2" },
		{ "time,bytes\n0,5\n1,\n", "line 3: the size is missing" },
		{ "time,size (kB)\n0,5\n", "line 2: the header gives sizes in 'kB'" },
		{ "slot=1s\nsize kB\n5\n", "line 3: it has 1 cell where" },
		{ "time,size,bytes\n", "line 1: two columns could be the bytes" },
		{ "0,1,5\n", "line 1: it has 3 cells; name them" },
		{ "0,5\n1,5\n1,5\n", "line 3: the time 1 s is not after 1 s" },
		{ "0,5\n2,5\n1,5\n", "line 3: the time 1 s is not after 2 s" },
		{ "0,5\n1,5\n3,5\n", "line 3: the time 3 s is out of step" },
		{ "0,5\n1,5\n2,5\n3,5\n4,5\n5.09,5\n6.18,5\n7.27,5\n8.36,5\n9.45,5\n", "line 9: " },
		{ "0:00,5\n0:01,5\n", "line 1: write the time '0:00' in seconds" },
		{ "0,5\n0.001,200000000\n0.002,5\n", "line 2: its rate is above 100 GB/s" },
		{ "slot=1s\n1e30\n", "line 2: its rate is above" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(files); i++) {
		EXPECT_GT(0, load(files[i].text, strlen(files[i].text), 0));
		EXPECT_EQ(NULL, slots);
		EXPECT_EQ(&why[0], strstr(why, files[i].why)) TH_LOG("%zu: %s", i, why);
	}
}

TEST(utf16_is_refused_with_the_cure)
{
	EXPECT_EQ(-EBADMSG, load(TEXT("\xff\xfe"
				      "5\0\n\0"),
				 500 * MS));
	EXPECT_NE(NULL, strstr(why, "save it as UTF-8"));
	EXPECT_EQ(-EBADMSG, load(TEXT("\0005\0\n"), 500 * MS));
	EXPECT_NE(NULL, strstr(why, "save it as UTF-8"));
}

TEST(rounded_times_give_the_mean_slot_and_no_bit_is_lost)
{
	FILE *file = new_file();
	uint64_t sum = 0;

	fputs("time,bits\n", file);
	for (int frame = 0; frame <= 3000; frame++)
		fprintf(file, "%.2f,%d\n", frame / 30.0, frame ? 12 : 0);
	ASSERT_EQ(0, load_file(file, 0));
	EXPECT_EQ(33333333, slots->slot_ns);
	for (size_t i = 0; i < slots->count; i++)
		sum += slots->bytes[i];
	EXPECT_EQ(4500, sum);
}

TEST(frames_in_decoding_order_keep_that_order)
{
	static const int shown[] = { 3, 0, 1, 2 };
	FILE *file = new_file();

	fputs("time_ms,bytes\n", file);
	for (int frame = 0; frame < 400; frame++)
		fprintf(file, "%d,%d\n", 40 * (frame - frame % 4 + shown[frame % 4]), frame);
	ASSERT_EQ(0, load_file(file, 0)) TH_LOG("%s", why);
	EXPECT_EQ(40 * MS, slots->slot_ns);
	ASSERT_EQ(400, slots->count);
	for (size_t i = 0; i < slots->count; i++)
		ASSERT_EQ(i, slots->bytes[i]);
}

TEST(the_caller_may_give_the_slot_but_not_contradict_the_file)
{
	ASSERT_EQ(0, load(TEXT("5\n"), 40 * MS));
	EXPECT_EQ(40 * MS, slots->slot_ns);
	EXPECT_EQ(0, load(TEXT("slot=40ms\n5\n"), 40 * MS));
	EXPECT_EQ(-EBADMSG, load(TEXT("slot=1s\n5\n"), 40 * MS));
	EXPECT_EQ(-EINVAL, load(TEXT("5\n"), MS - 1));
}

TEST(the_limits_are_those_of_the_kernel)
{
	EXPECT_EQ(0, load_rows(STEADY_SCHEDULE_SECONDS_MAX, 1000 * MS));
	EXPECT_EQ(-EFBIG, load_rows(STEADY_SCHEDULE_SECONDS_MAX + 9, 1000 * MS));
	EXPECT_STREQ("line 129601: the schedule is longer than 36 hours", why);
	EXPECT_EQ(-EFBIG, load_rows(STEADY_SCHEDULE_SLOTS_MAX + 9, MS));
	EXPECT_EQ(&why[0], strstr(why, "line 8388609: the schedule has more than"));
}

TEST(what_is_no_schedule_is_not_read_to_its_end)
{
	FILE *huge = new_file(), *wide = new_file();

	EXPECT_EQ(-EBADMSG, steady_load_schedule("/dev/zero", 0, &slots, NULL, 0));
	EXPECT_EQ(-EISDIR, steady_load_schedule("/", 0, &slots, NULL, 0));
	ASSERT_EQ(0, ftruncate(fileno(huge), 1 << 30));
	EXPECT_EQ(-EFBIG, load_file(huge, 0));
	fprintf(wide, "%05000d", 1);
	EXPECT_EQ(-EFBIG, load_file(wide, 0));
}

TEST_HARNESS_MAIN
