// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <string.h>

#include "common/document.h"
#include "lib/lines.h"
#include "serve/root.h"
#include "serve/token.h"

#define TOKEN_MIN 16
#define TOKEN_MAX 256
#define SCHEME "Bearer "
/* RFC 6750's. */
#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-._~+/="
#define SPACES " \t"

static char token[TOKEN_MAX + 1];

static int take_line(struct steady_lines *lines)
{
	const char *word = lines->text + strspn(lines->text, SPACES);
	const size_t length = strspn(word, LETTERS);

	if (!*word)
		return 0;
	if (*token)
		return steady_lines_fail(lines, EBADMSG,
					 "there is to be one token, and this is a second");
	if (word[length + strspn(word + length, SPACES)] || length < TOKEN_MIN ||
	    length > TOKEN_MAX)
		return steady_lines_fail(
			lines, EBADMSG,
			"a token is %d to %d letters, digits or -._~+/=; 'openssl rand -hex 16' makes one",
			TOKEN_MIN, TOKEN_MAX);
	memcpy(token, word, length);
	return 0;
}

enum outcome token_load(const char *path)
{
	struct steady_lines lines;
	struct stat status;
	struct flaw why;
	int ret = steady_lines_open(&lines, path, why.text, sizeof(why.text));

	while (!ret && (ret = steady_lines_next(&lines)) > 0)
		ret = take_line(&lines);
	steady_lines_close(&lines);
	if (ret)
		return fail_input(ret, path, why.text);
	if (!*token)
		return fail(OUTCOME_USAGE, "%s has no token in it", path);

	if (stat(path, &status))
		return fail_errno(errno, "cannot read %s", path);
	root_hide(&status);
	if (S_ISREG(status.st_mode) && (status.st_mode & S_IROTH))
		report("warning: all users can read the token in %s", path);
	return OUTCOME_OK;
}

/* It takes as long whatever is right of a guess. */
bool token_allows(const char *authorization)
{
	char guess[sizeof(token)] = "";
	volatile unsigned char difference = 0;

	if (!*token || !authorization || strncasecmp(authorization, SCHEME, strlen(SCHEME)) != 0)
		return false;
	authorization += strlen(SCHEME);
	authorization += strspn(authorization, " ");
	memcpy(guess, authorization, strnlen(authorization, sizeof(guess)));
	for (size_t i = 0; i < sizeof(token); i++)
		difference |= guess[i] ^ token[i];
	return !difference;
}
