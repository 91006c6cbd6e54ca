// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "common/secret.h"
#include "serve/root.h"
#include "serve/token.h"

#define SCHEME "Bearer "

static struct secret token;

enum outcome token_load(const char *path)
{
	root_hide(path);
	return secret_load(path, &token);
}

bool token_allows(const char *authorization)
{
	if (!authorization || strncasecmp(authorization, SCHEME, strlen(SCHEME)) != 0)
		return false;
	authorization += strlen(SCHEME);
	return secret_is(&token, authorization + strspn(authorization, " "));
}
