// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <gnutls/gnutls.h>
#include <string.h>

#include "lib/text/reading.h"
#include "shared/http/http.h"

#define SECRET_MIN 16
/* RFC 6750's. */
#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-._~+/="
#define SPACES " \t"

static int take_line(struct steady_lines *lines, char *token)
{
	const char *word = lines->text + strspn(lines->text, SPACES);
	const size_t length = strspn(word, LETTERS);

	if (!*word)
		return 0;
	if (*token)
		return steady_lines_fail(lines, EBADMSG,
					 "there is to be one token, and this is a second");
	if (word[length + strspn(word + length, SPACES)] || length < SECRET_MIN ||
	    length > SECRET_MAX)
		return steady_lines_fail(
			lines, EBADMSG,
			"a token is %d to %d letters, digits or -._~+/=; 'openssl rand -hex 16' makes one",
			SECRET_MIN, SECRET_MAX);
	memcpy(token, word, length);
	return 0;
}

enum exit_status secret_load(const char *path, struct secret *secret)
{
	struct steady_lines lines;
	struct stat status;
	struct error_text why;
	int ret = steady_lines_open(&lines, path, why.text, sizeof(why.text));

	*secret = (struct secret){ 0 };
	while (!ret && (ret = steady_lines_next(&lines)) > 0)
		ret = take_line(&lines, secret->text);
	steady_lines_close(&lines);
	if (ret)
		return fail_input(ret, path, why.text);
	if (!*secret->text)
		return fail(EXIT_USAGE, "%s has no token in it", path);

	if (stat(path, &status))
		return fail_errno(errno, "cannot read %s", path);
	if (S_ISREG(status.st_mode) && (status.st_mode & S_IROTH))
		report("warning: all users can read the token in %s", path);
	return EXIT_OK;
}

bool secret_is(const struct secret *secret, const char *guess)
{
	struct secret padded = { 0 };

	memcpy(padded.text, guess, strnlen(guess, sizeof(padded.text)));
	return *secret->text && !gnutls_memcmp(padded.text, secret->text, sizeof(padded.text));
}
