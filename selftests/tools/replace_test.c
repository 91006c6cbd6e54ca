// SPDX-License-Identifier: GPL-2.0
/* All that the daemon and the tools store goes through replace_file(). */
// test: host
#include <kselftest_harness.h>

#include <glob.h>
#include <sys/stat.h>

#include "shared/util/replace.h"

#define KILLS 500
#define TEXT_BYTES 100000

static char texts[2][TEXT_BYTES + 1];

static pid_t start_writer(void)
{
	const pid_t writer = fork();

	for (int i = 0; !writer; i ^= 1)
		if (replace_file("file", texts[i], DURABILITY_CACHED))
			_exit(1);
	return writer;
}

static bool is_whole(void)
{
	static char text[TEXT_BYTES + 2];
	FILE *file = fopen("file", "r");

	if (!file)
		return false;
	text[fread(text, 1, TEXT_BYTES + 1, file)] = '\0';
	fclose(file);
	return !strcmp(text, texts[0]) || !strcmp(text, texts[1]);
}

static size_t count_drafts(void)
{
	glob_t found = { 0 };
	size_t count;

	glob("file?*", 0, NULL, &found);
	count = found.gl_pathc;
	globfree(&found);
	return count;
}

TEST(a_killed_writer_leaves_a_whole_file_and_the_next_clears_its_draft)
{
	unsigned short seed[3] = { 1 };
	int cut_short = 0;

	memset(texts[0], 'a', TEXT_BYTES);
	memset(texts[1], 'b', TEXT_BYTES);
	ASSERT_EQ(0, chdir(getenv("TMPDIR") ?: ""));
	ASSERT_EQ(0, replace_file("file", texts[0], DURABILITY_SYNCED));

	for (int i = 0; i < KILLS; i++) {
		const pid_t writer = start_writer();
		int status;

		ASSERT_LT(0, writer);
		usleep(500 + nrand48(seed) % 2000);
		kill(writer, SIGKILL);
		ASSERT_EQ(writer, waitpid(writer, &status, 0));
		ASSERT_TRUE(WIFSIGNALED(status));
		ASSERT_TRUE(is_whole());
		ASSERT_GE(1, count_drafts());
		cut_short += count_drafts();
	}
	EXPECT_LT(0, cut_short);
	ASSERT_EQ(0, replace_file("file", texts[0], DURABILITY_SYNCED));
	EXPECT_EQ(0, count_drafts());
}

TEST_HARNESS_MAIN
