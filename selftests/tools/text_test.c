// SPDX-License-Identifier: GPL-2.0
// test: host
#include <kselftest_harness.h>
#include <locale.h>

#include "shared/util/text.h"

static const char *escaped(const char *text, size_t size)
{
	static char out[256];

	text_escape(out, size ? size : sizeof(out), text);
	return out;
}

TEST(ordinary_names_are_kept)
{
	const char *name = "Am\u00e9lie \u6620\u753b \U0001f3ac \"a\\b\" 100%s.mkv";

	EXPECT_STREQ(name, escaped(name, 0));
}

TEST(nothing_can_steer_a_terminal)
{
	EXPECT_STREQ("\\x1b[2J\\x0a\\x0d\\x09\\x7f", escaped("\033[2J\n\r\t\177", 0));
	EXPECT_STREQ("\\xc2\\x9b", escaped("\xc2\x9b", 0));
	EXPECT_STREQ("\\xe2\\x80\\x8f", escaped("\xe2\x80\x8f", 0));
}

TEST(invalid_utf8_is_escaped)
{
	EXPECT_STREQ("\\xe9t\\xe9", escaped("\xe9t\xe9", 0));
	EXPECT_STREQ("\\xc0\\xaf", escaped("\xc0\xaf", 0));
	EXPECT_STREQ("\\xed\\xa0\\x80", escaped("\xed\xa0\x80", 0));
	EXPECT_STREQ("\\xf4\\x90\\x80\\x80", escaped("\xf4\x90\x80\x80", 0));
	EXPECT_STREQ("\\xe6\\x98", escaped("\xe6\x98", 0));
}

TEST(a_name_cannot_pass_for_an_escape)
{
	EXPECT_STREQ("\\x5cx1b", escaped("\\x1b", 0));
}

TEST(only_a_utf8_locale_gets_more_than_ascii)
{
	char out[32];

	text_for_locale(out, sizeof(out), "\\x0a\u00e9");
	EXPECT_STREQ("\\x0a\\xc3\\xa9", out);
	ASSERT_NE(NULL, setlocale(LC_CTYPE, "C.UTF-8"));
	text_for_locale(out, sizeof(out), "\\x0a\u00e9");
	EXPECT_STREQ("\\x0a\u00e9", out);
}

TEST(a_quoted_name_is_one_word_for_a_shell)
{
	EXPECT_STREQ("/mnt/a-1.b", text_quote("/mnt/a-1.b").text);
	EXPECT_STREQ("''", text_quote("").text);
	EXPECT_STREQ("'a b;$(c)*'", text_quote("a b;$(c)*").text);
	EXPECT_STREQ("$'a\\047\\012\\134x\\0331'", text_quote("a'\n\\x\0331").text);
	EXPECT_STREQ("$'\\303\\251'", text_quote("\u00e9").text);
	ASSERT_NE(NULL, setlocale(LC_CTYPE, "C.UTF-8"));
	EXPECT_STREQ("'\u00e9'", text_quote("\u00e9").text);
}

TEST(a_short_buffer_ends_between_characters)
{
	EXPECT_STREQ("a", escaped("a\n", 5));
	EXPECT_STREQ("a\\x0a", escaped("a\n", 6));
	EXPECT_STREQ("a", escaped("a\u6620", 4));
}

TEST_HARNESS_MAIN
