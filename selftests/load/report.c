// SPDX-License-Identifier: GPL-2.0
/* docs/performance.md says what each field means. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/param.h>

#include "clock.h"
#include "files.h"
#include "report.h"

/* How many of the first and of the last players are compared for their start-up. */
#define ENDS 10

static void add_count(struct json_object *report, const char *name, int64_t count)
{
	json_object_object_add(report, name, json_object_new_int64(count));
}

static void add_real(struct json_object *report, const char *name, double value)
{
	char text[32];

	snprintf(text, sizeof(text), "%.2f", value);
	json_object_object_add(report, name, json_object_new_double_s(value, text));
}

static double mb_s(int64_t bytes, int64_t ns)
{
	return bytes * 1e3 / ns;
}

static int compare_times(const void *left, const void *right)
{
	const int64_t *a = left, *b = right;

	return (*a > *b) - (*a < *b);
}

/* Adds null if there are no times. */
static void add_times(struct json_object *report, const char *name, const int64_t *ns, int count)
{
	struct json_object *summary = NULL;

	if (count) {
		int64_t *sorted = map_memory(count * sizeof(*ns), MAP_PRIVATE);
		int below = (count - 1) / 2, above = count / 2;

		memcpy(sorted, ns, count * sizeof(*ns));
		qsort(sorted, count, sizeof(*ns), compare_times);
		summary = json_object_new_object();
		add_real(summary, "median", (sorted[below] + sorted[above]) / 2e6);
		add_real(summary, "max", sorted[count - 1] / 1e6);
	}
	json_object_object_add(report, name, summary);
}

static void add_admission(struct json_object *report, const struct outcome *outcome)
{
	struct json_object *refusals = json_object_new_object();
	int refused = 0, before_refusal = 0;
	int64_t rate = 0;

	for (int i = 0; i < outcome->nr_players; i++) {
		const struct player *player = &outcome->players[i];

		if (player->refusal) {
			const char *name = strerrorname_np(player->refusal);

			add_count(refusals, name,
				  json_object_get_int(json_object_object_get(refusals, name)) + 1);
			refused++;
		} else {
			before_refusal += !refused;
			rate += player->rate;
		}
	}
	add_count(report, "offered", outcome->nr_players);
	add_count(report, "admitted", outcome->nr_players - refused);
	add_count(report, "admitted_before_refusal", before_refusal);
	add_count(report, "admitted_rate", rate);
	add_count(report, "refused", refused);
	json_object_object_add(report, "refusals", refusals);
}

static void add_playback(struct json_object *report, const struct outcome *outcome)
{
	int64_t *starts = map_memory((outcome->nr_players + 1) * sizeof(*starts), MAP_PRIVATE);
	int admitted = 0, stalled = 0, late = 0, wrong = 0, ends;
	int64_t longest = 0, bytes = 0;

	for (int i = 0; i < outcome->nr_players; i++) {
		const struct player *player = &outcome->players[i];

		if (player->refusal)
			continue;
		starts[admitted++] = player->first_byte_ns;
		stalled += player->late_pieces > 0;
		late += player->late_pieces;
		wrong += player->wrong_pieces;
		bytes += player->bytes;
		longest = MAX(longest, player->longest_read_ns);
	}
	ends = MIN(ENDS, admitted);

	add_count(report, "stalled", stalled);
	add_count(report, "late_pieces", late);
	add_count(report, "wrong_pieces", wrong);
	add_count(report, "played_bytes", bytes);
	add_real(report, "longest_read_ms", longest / 1e6);
	add_times(report, "first_byte_ms", starts, admitted);
	add_times(report, "first_ten_first_byte_ms", starts, ends);
	add_times(report, "last_ten_first_byte_ms", starts + admitted - ends, ends);
}

static void add_others(struct json_object *report, const struct tally *tally, int64_t ns)
{
	add_times(report, "probe_ms", tally->probe_ns, tally->nr_probes);
	add_real(report, "others_mb_s",
		 mb_s(tally->copy_bytes + tally->write_bytes + tally->scan_bytes, ns));
	add_real(report, "copy_mb_s", mb_s(tally->copy_bytes, ns));
	add_real(report, "write_mb_s", mb_s(tally->write_bytes, ns));
	add_real(report, "scan_mb_s", mb_s(tally->scan_bytes, ns));
}

static void add_disk(struct json_object *report, const struct reading *from,
		     const struct reading *to)
{
	int64_t ns = to->at_ns - from->at_ns;
	int64_t streams_ns = to->watched_ns - from->watched_ns;
	int64_t others_ns = to->busy_ns - from->busy_ns - streams_ns;

	add_real(report, "streams_time_percent", 100.0 * streams_ns / ns);
	add_real(report, "others_time_percent", 100.0 * others_ns / ns);
	add_real(report, "disk_read_mb_s", mb_s(to->read_bytes - from->read_bytes, ns));
	add_real(report, "disk_write_mb_s", mb_s(to->written_bytes - from->written_bytes, ns));
}

void print_report(const struct plan *plan, const struct outcome *outcome)
{
	struct json_object *report = json_object_new_object();
	const struct player *greedy = outcome->greedy;

	add_admission(report, outcome);
	add_playback(report, outcome);
	if (greedy)
		add_real(report, "greedy_mb_s", mb_s(greedy->bytes, plan->end_ns - plan->start_ns));
	add_others(report, outcome->tally, plan->end_ns - plan->hold_ns);
	add_disk(report, &outcome->hold, &outcome->end);
	add_count(report, "peak_buffer_bytes", outcome->peak_buffer_bytes);
	json_object_object_add(report, "scheduler", outcome->scheduler);
	puts(json_object_to_json_string_ext(report, JSON_C_TO_STRING_PLAIN));
	json_object_put(report);
}
