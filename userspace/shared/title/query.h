/* SPDX-License-Identifier: GPL-2.0 */
/* What a client asks for in a URL's query. */
#ifndef STEADY_TITLE_QUERY_H
#define STEADY_TITLE_QUERY_H

#include <stdbool.h>

#include "shared/util/document.h"
#include "shared/util/report.h"
#include "lib/media/index.h"

#define QUERY_COMPANIONS_MAX 15

enum query_format {
	FORMAT_SOURCE,
	FORMAT_MP4,
	FORMAT_MKV,
	FORMAT_TS
};

enum query_spare {
	SPARE_AS_USUAL,
	SPARE_NO,
	SPARE_YES
};

/* What is not given is zero. */
struct query {
	/* It asks for something other than the file's bytes. */
	bool is_of_frames;
	int64_t start_ns, stop_ns;
	uint64_t speed;
	double fps_least, fps_most;
	bool names_tracks;
	bool tracks[INDEX_TRACKS_MAX];
	enum query_format format;
	uint64_t buffer_bytes;
	/* Of a striped title. */
	bool names_wait;
	int64_t wait_ns;
	enum query_spare spare;
	/* Of a recording. */
	uint64_t rate;
	/* They stay the caller's. */
	const char *companions[QUERY_COMPANIONS_MAX];
	size_t nr_companions;
};

/* The longest delay of a start, which may be 0. */
enum exit_status parse_wait(const char *text, int64_t *ns);

/* Keys that it does not know are passed over: players and proxies add their own. */
bool query_take(struct query *query, const char *key, const char *value, struct error_text *why);

/* Whether the parts go together. */
bool query_check(const struct query *query, struct error_text *why);

#endif
