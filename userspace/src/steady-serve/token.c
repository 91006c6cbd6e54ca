// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "shared/title/secrets.h"
#include "shared/util/secret.h"
#include "src/steady-serve/token.h"

#define SCHEME "Bearer "

static struct secret token;

enum exit_status token_load(const char *path)
{
	const enum exit_status status = secret_load(path, &token);

	secrets_add(path, token.text);
	return status;
}

bool token_allows(const char *authorization)
{
	if (!authorization || strncasecmp(authorization, SCHEME, strlen(SCHEME)) != 0)
		return false;
	authorization += strlen(SCHEME);
	return secret_is(&token, authorization + strspn(authorization, " "));
}
