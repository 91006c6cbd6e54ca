// SPDX-License-Identifier: GPL-2.0
/* docs/contributing.md says what each field means. */
#include <string.h>
#include <sys/mman.h>
#include <sys/param.h>

#include "../lib/clock.h"
#include "fields.h"
#include "files.h"
#include "report.h"

/* How many of the first and of the last players are compared for their start-up. */
#define ENDS 10

static double mb_s(int64_t bytes, int64_t ns)
{
	return bytes * 1e3 / ns;
}

struct admission {
	struct json_object *refusals;
	int admitted;
	int before_refusal;
	int refused;
	int64_t rate;
};

/* Returns whether the stream was admitted. */
static bool count_verdict(struct admission *admission, int refusal, int64_t rate)
{
	if (refusal) {
		const char *name = strerrorname_np(refusal);
		struct json_object *count = json_object_object_get(admission->refusals, name);

		add_count(admission->refusals, name, json_object_get_int(count) + 1);
		admission->refused++;
		return false;
	}
	admission->admitted++;
	admission->before_refusal += !admission->refused;
	admission->rate += rate;
	return true;
}

static void add_admission(struct json_object *report, const struct admission *admission)
{
	add_count(report, "offered", admission->admitted + admission->refused);
	add_count(report, "admitted", admission->admitted);
	add_count(report, "admitted_before_refusal", admission->before_refusal);
	add_count(report, "admitted_rate", admission->rate);
	add_count(report, "refused", admission->refused);
	json_object_object_add(report, "refusals", admission->refusals);
}

static void add_recording(struct json_object *parent, const struct plan *plan,
			  const struct load_recorder *recorders)
{
	struct admission admission = { .refusals = json_object_new_object() };
	int64_t *starts = map_memory(plan->recorders * sizeof(*starts), MAP_PRIVATE);
	struct json_object *report = json_object_new_object();
	int64_t write = 0, sync = 0, behind = 0, bound = 0, window = 0, misses = 0, bytes = 0;
	int stalled = 0, revoked = 0;

	for (int i = 0; i < plan->recorders; i++) {
		const struct load_recorder *recorder = &recorders[i];
		const struct steady_stream_info *info = &recorder->info;

		if (!count_verdict(&admission, recorder->refusal, plan->recording.rate))
			continue;
		starts[admission.admitted - 1] = recorder->first_byte_ns;
		stalled += recorder->base.pace.stalls > 0;
		bytes += recorder->bytes;
		write = MAX(write, recorder->base.longest_append_ns);
		sync = MAX(sync, recorder->base.longest_sync_ns);
		behind = MAX(behind, recorder->base.pace.furthest_behind_ns);
		bound = MAX(bound, (int64_t)info->loss_ns);
		window = MAX(window, (int64_t)info->loss_ns - info->slack_least_ns);
		misses += info->misses;
		revoked += info->revoked != STEADY_REVOKED_NONE;
	}

	add_admission(report, &admission);
	add_count(report, "stalled", stalled);
	add_count(report, "recorded_bytes", bytes);
	add_times(report, "first_byte_ms", starts, admission.admitted);
	add_real(report, "longest_write_ms", write / 1e6);
	add_real(report, "longest_sync_ms", sync / 1e6);
	add_real(report, "furthest_behind_ms", behind / 1e6);
	if (plan->reserve) {
		add_real(report, "loss_bound_ms", bound / 1e6);
		add_real(report, "loss_window_ms", window / 1e6);
		add_count(report, "misses", misses);
		add_count(report, "revoked", revoked);
	}
	json_object_object_add(parent, "recorders", report);
}

static void add_playback(struct json_object *report, const struct load_player *players, int count)
{
	int64_t *starts = map_memory((count + 1) * sizeof(*starts), MAP_PRIVATE);
	struct admission admission = { .refusals = json_object_new_object() };
	int admitted = 0, stalled = 0, late = 0, wrong = 0, ends;
	int64_t longest = 0, bytes = 0;

	for (int i = 0; i < count; i++) {
		const struct load_player *player = &players[i];

		if (!count_verdict(&admission, player->refusal, player->base.rate))
			continue;
		starts[admitted++] = player->first_byte_ns;
		stalled += player->base.pace.stalls > 0;
		late += player->base.pace.stalls;
		wrong += player->base.bad_pieces;
		bytes += player->base.played_bytes;
		longest = MAX(longest, player->base.pace.longest_piece_ns);
	}
	ends = MIN(ENDS, admitted);

	add_admission(report, &admission);
	add_count(report, "stalled", stalled);
	add_count(report, "late_pieces", late);
	add_count(report, "wrong_pieces", wrong);
	add_count(report, "played_bytes", bytes);
	add_real(report, "longest_read_ms", longest / 1e6);
	add_times(report, "first_byte_ms", starts, admitted);
	add_times(report, "first_ten_first_byte_ms", starts, ends);
	add_times(report, "last_ten_first_byte_ms", starts + admitted - ends, ends);
}

/* Of the players whose streams were not revoked. */
static void add_kept(struct json_object *parent, const struct plan *plan,
		     const struct outcome *outcome)
{
	struct json_object *report = json_object_new_object();
	int64_t late_ns = plan->start_ns, miss_ns = plan->start_ns;
	int kept = 0, stalled = 0;

	for (int i = 0; i < outcome->nr_players; i++) {
		const struct load_player *player = &outcome->players[i];

		if (player->refusal || player->revoked)
			continue;
		kept++;
		stalled += player->base.pace.stalls > 0;
		late_ns = MAX(late_ns, player->base.pace.last_stall_ns);
		miss_ns = MAX(miss_ns, player->last_miss_ns);
	}
	add_count(report, "players", kept);
	add_count(report, "stalled", stalled);
	add_real(report, "last_stall_s", (double)(late_ns - plan->start_ns) / SECOND);
	add_real(report, "last_miss_s", (double)(miss_ns - plan->start_ns) / SECOND);
	json_object_object_add(parent, "kept", report);
}

static void add_stages(struct json_object *parent, const struct plan *plan,
		       const struct outcome *outcome)
{
	struct json_object *stages = json_object_new_array();
	const struct load_player *players = outcome->players;

	for (int i = 0; i < plan->nr_stages; players += plan->stages[i++]) {
		struct json_object *report = json_object_new_object();

		add_count(report, "rate", players->base.rate);
		add_playback(report, players, plan->stages[i]);
		json_object_object_add(report, "scheduler", outcome->stages[i]);
		json_object_array_add(stages, report);
	}
	json_object_object_add(parent, "stages", stages);
}

static void add_others(struct json_object *report, const struct totals *totals, int64_t ns)
{
	add_times(report, "probe_ms", totals->probe_ns, totals->nr_probes);
	add_real(report, "others_mb_s",
		 mb_s(totals->copy_bytes + totals->write_bytes + totals->scan_bytes, ns));
	add_real(report, "copy_mb_s", mb_s(totals->copy_bytes, ns));
	add_real(report, "write_mb_s", mb_s(totals->write_bytes, ns));
	add_real(report, "scan_mb_s", mb_s(totals->scan_bytes, ns));
}

static void add_disk(struct json_object *report, const struct plan *plan,
		     const struct reading *from, const struct reading *to)
{
	int64_t ns = to->at_ns - from->at_ns;
	int64_t streams_ns = to->watched_ns - from->watched_ns;
	int64_t others_ns = to->busy_ns - from->busy_ns - streams_ns;

	/* The disk cannot be told beforehand where a recording will lie, or an unopened file. */
	if (!plan->recorders && !plan->opens_late) {
		add_real(report, "streams_time_percent", 100.0 * streams_ns / ns);
		add_real(report, "others_time_percent", 100.0 * others_ns / ns);
	}
	if (plan->reserve)
		add_real(report, "best_effort_time_percent",
			 100.0 * (to->best_effort_ns - from->best_effort_ns) / ns);
	add_real(report, "cpu_idle_percent", 100.0 * (to->cpu_idle_ns - from->cpu_idle_ns) / ns);
	add_real(report, "disk_read_mb_s", mb_s(to->read_bytes - from->read_bytes, ns));
	add_real(report, "disk_write_mb_s", mb_s(to->written_bytes - from->written_bytes, ns));
}

void print_report(const struct plan *plan, const struct outcome *outcome)
{
	struct json_object *report = json_object_new_object();
	const struct load_player *greedy = outcome->greedy;

	add_playback(report, outcome->players, outcome->nr_players);
	if (plan->reserve)
		add_kept(report, plan, outcome);
	if (plan->nr_stages)
		add_stages(report, plan, outcome);
	if (outcome->knocks)
		json_object_object_add(report, "knocks", outcome->knocks);
	if (plan->recorders)
		add_recording(report, plan, outcome->recorders);
	if (greedy)
		add_real(report, "greedy_mb_s",
			 mb_s(greedy->base.played_bytes, plan->end_ns - plan->start_ns));
	add_others(report, outcome->totals, plan->end_ns - plan->hold_ns);
	add_disk(report, plan, &outcome->hold, &outcome->end);
	add_real(report, "hold_s", (double)(plan->end_ns - plan->hold_ns) / SECOND);
	if (plan->reserve)
		add_real(report, "longest_period_ms", outcome->longest_period_ns / 1e6);
	add_count(report, "peak_buffer_bytes", outcome->peak_buffer_bytes);
	json_object_object_add(report, "scheduler", outcome->scheduler);
	print_fields(report);
}
