// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "cluster/stripe/id.h"

#define HEX_DIGITS "0123456789abcdef"

struct id id_new(void)
{
	unsigned char bytes[ID_DIGITS];
	struct id id = { 0 };

	arc4random_buf(bytes, sizeof(bytes));
	for (size_t i = 0; i < sizeof(bytes); i++)
		id.text[i] = HEX_DIGITS[bytes[i] % 16];
	return id;
}

bool id_parse(const char *text, struct id *id)
{
	if (!text || strspn(text, HEX_DIGITS) != ID_DIGITS || text[ID_DIGITS])
		return false;
	memcpy(id->text, text, sizeof(id->text));
	return true;
}
