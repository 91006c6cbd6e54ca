// SPDX-License-Identifier: GPL-2.0
/* Entity tags, dates and conditional requests, as RFC 9110 has them. */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

#include "lib/media/index.h"
#include "shared/http/http.h"
#include "shared/util/util.h"

/* The first is the one to send. */
#define DATE_FORM "%a, %d %b %Y %H:%M:%S GMT"
static const char *const date_forms[] = { DATE_FORM, "%A, %d-%b-%y %H:%M:%S GMT",
					  "%a %b %d %H:%M:%S %Y" };

struct validators validators_of(const struct stat *status)
{
	struct validators validators = { .modified = MAX(MIN(status->st_mtime, time(NULL)), 0) };
	struct tm parts;

	snprintf(validators.tag, sizeof(validators.tag), "\"%" PRIx64 "-%" PRIx64 "-%" PRIx64 "\"",
		 status->st_ino, status->st_size, steady_modified_ns(status));
	strftime(validators.date, sizeof(validators.date), DATE_FORM,
		 gmtime_r(&validators.modified, &parts));
	return validators;
}

static bool parse_date(const char *text, time_t *time)
{
	for (size_t i = 0; text && i < ARRAY_SIZE(date_forms); i++) {
		struct tm parts = { 0 };
		const char *end = strptime(text, date_forms[i], &parts);

		if (end && !*end) {
			*time = timegm(&parts);
			return true;
		}
	}
	return false;
}

/* Whether the list has @tag, or is a star. */
static bool has_tag(const char *list, const char *tag, bool may_be_weak)
{
	if (!strcmp(list, "*"))
		return true;

	while (*(list += strspn(list, ", \t"))) {
		const bool is_weak = !strncmp(list, "W/", 2);
		const char *start = list + (is_weak ? 2 : 0);
		const char *end = *start == '"' ? strchr(start + 1, '"') : NULL;

		if (!end)
			break;
		list = end + 1;
		if (*tag && (may_be_weak || !is_weak) && !strncmp(start, tag, list - start))
			return true;
	}
	return false;
}

unsigned int conditions_judge(const struct conditions *conditions,
			      const struct validators *validators)
{
	time_t since;

	if (conditions->if_match ?
		    !has_tag(conditions->if_match, validators->tag, false) :
		    *validators->date && parse_date(conditions->if_unmodified_since, &since) &&
			    validators->modified > since)
		return MHD_HTTP_PRECONDITION_FAILED;
	if (conditions->if_none_match ?
		    has_tag(conditions->if_none_match, validators->tag, true) :
		    *validators->date && parse_date(conditions->if_modified_since, &since) &&
			    validators->modified <= since)
		return MHD_HTTP_NOT_MODIFIED;
	return 0;
}

/* A date says nothing of a file that may still change within its second. */
bool conditions_allow_range(const struct conditions *conditions,
			    const struct validators *validators)
{
	time_t date;

	if (!conditions->if_range)
		return true;
	if (parse_date(conditions->if_range, &date))
		return *validators->date && date == validators->modified && date < time(NULL);
	return *validators->tag && !strcmp(conditions->if_range, validators->tag);
}
