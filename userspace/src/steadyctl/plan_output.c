// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>

#include "shared/util/util.h"
#include "src/steadyctl/steadyctl.h"
#include "shared/util/units.h"

/* clang-format off */
#define KIND_COLUMNS								\
	{ "KIND", "kind", CELL_TEXT, true, NULL },				\
	{ "DIRECT", "direct", CELL_FLAG, false, NULL },				\
	{ "BY", "reserved_by", CELL_TEXT, true, NULL },				\
	{ "RATE", "rate_bytes_per_second", CELL_RATE, true, NULL },		\
	{ "MEAN", "mean_bytes_per_second", CELL_RATE, true, NULL }
/* clang-format on */

static const struct column part_columns[] = {
	{ "STREAMS", "admitted", CELL_COUNT, true, NULL },
	KIND_COLUMNS,
	{ "PERIOD-LEAST", "period_least_ns", CELL_NS, true, NULL },
	{ "PERIOD-MOST", "period_most_ns", CELL_NS, true, NULL },
	{ "SCHEDULE", "schedule", CELL_TEXT, true, NULL },
};

static const struct column answer_columns[] = {
	{ "LINE", "line", CELL_COUNT, true, NULL },
	{ "TIME", "time_ns", CELL_NS, true, NULL },
	KIND_COLUMNS,
	{ "SCHEDULE", "schedule", CELL_TEXT, false, NULL },
	{ "REFUSAL", "refusal", CELL_TEXT, true, NULL },
	{ "PERIOD", "period_ns", CELL_NS, true, NULL },
	{ "STREAMS", "streams", CELL_COUNT, true, NULL },
	{ "CYCLE", "cycle_ns", CELL_NS, true, NULL },
	{ "RESERVED", "reserved_ns", CELL_NS, true, NULL },
	{ "MEMORY", "buffer_reserved_bytes", CELL_BYTES, true, NULL },
};

/* null for none. */
static void put_refusal(struct json_object *object, const char *key, uint32_t refusal)
{
	static const char *const names[] = {
		[STEADY_REFUSAL_DISK_TIME] = "disk_time",
		[STEADY_REFUSAL_MEMORY] = "memory",
		[STEADY_REFUSAL_STREAMS] = "streams",
		[STEADY_REFUSAL_LOSS_BOUND] = "loss_bound",
	};
	const char *name = NAME_OF(names, refusal);

	json_object_object_add(object, key, name ? json_object_new_string(name) : NULL);
}

static void put_if(struct json_object *object, const char *key, bool is_known, uint64_t value)
{
	json_object_object_add(object, key, is_known ? json_object_new_uint64(value) : NULL);
}

static void put_kind(struct json_object *row, const struct kind *kind)
{
	const struct steady_schedule *schedule = kind->schedule;
	const struct stream_spec *spec = &kind->spec;
	const uint64_t mean_rate = schedule ? schedule->mean_rate : spec->mean_rate;
	const uint32_t bits = (schedule ? STEADY_STREAM_SCHEDULED : 0) |
			      (spec->statistical ? STEADY_STREAM_STATISTICAL : 0);

	object_put_text(row, "kind", spec->writes ? "write" : "read");
	object_put_flag(row, "direct", spec->direct);
	object_put_text(row, "reserved_by", reservation_name(bits, mean_rate));
	object_put_unsigned(row, "rate_bytes_per_second",
			    schedule ? schedule->peak_rate : spec->rate);
	put_if(row, "mean_bytes_per_second", mean_rate, mean_rate);
	if (schedule)
		object_put_text(row, "schedule", spec->schedule_path);
}

static uint32_t count_combined(const struct steady_admission *admission)
{
	return admission->load.streams - admission->load.periods[0];
}

static void put_disk(struct json_object *root, const struct machine *machine,
		     const struct steady_admission *admission)
{
	struct json_object *disk = json_object_new_object();

	json_object_object_add(root, "disk", disk);
	object_put_flag(disk, "adaptive", admission->params.adaptive);
	object_put_unsigned(disk, "cycle_ns", admission->length_ns);
	object_put_unsigned(disk, "streams", admission->load.streams);
	object_put_unsigned(disk, "combined_streams", count_combined(admission));
	object_put_unsigned(disk, "reserved_ns", admission->budget.reserved_ns);
	object_put_unsigned(disk, "usable_ns",
			    steady_usable_ns(&admission->params, admission->length_ns));
	object_put_unsigned(disk, "buffer_reserved_bytes", admission->budget.memory);
	object_put_unsigned(disk, "memory_limit_bytes", machine->memory_limit);
	object_put_unsigned(disk, "read_ahead_ns", admission->budget.read_ahead_ns);
	object_put_unsigned(disk, "combines", admission->steps.combines);
	object_put_unsigned(disk, "splits", admission->steps.splits);
	object_put_unsigned(disk, "stretches", admission->steps.stretches);
	object_put_unsigned(disk, "shrinks", admission->steps.shrinks);
}

static uint64_t percent(uint64_t part, uint64_t whole)
{
	return whole ? steady_scale(part, 100, whole) : 0;
}

static void print_disk(const struct machine *machine, const struct steady_admission *admission)
{
	const uint64_t usable_ns = steady_usable_ns(&admission->params, admission->length_ns);
	const struct steady_budget *budget = &admission->budget;
	const struct steady_steps *steps = &admission->steps;

	printf("Cycle:      %s, ", format_time((int64_t)admission->length_ns).text);
	if (admission->params.adaptive)
		printf("adaptive; %u of %u stream%s combined\n"
		       "Steps:      %llu combined, %llu split, %llu stretched, %llu shrunk\n",
		       count_combined(admission), admission->load.streams,
		       plural(admission->load.streams), steps->combines, steps->splits,
		       steps->stretches, steps->shrinks);
	else
		puts("fixed");
	printf("Disk time:  %s of %s in each cycle (%" PRIu64 "%%)\n",
	       format_time((int64_t)budget->reserved_ns).text, format_time((int64_t)usable_ns).text,
	       percent(budget->reserved_ns, usable_ns));
	printf("Memory:     %s of %s (%" PRIu64 "%%)\n", format_size(budget->memory).text,
	       format_size(machine->memory_limit).text,
	       percent(budget->memory, machine->memory_limit));
	if (budget->read_ahead_ns)
		printf("Read-ahead: %s\n", format_time((int64_t)budget->read_ahead_ns).text);
}

/* Prints @rows as a table, or puts them in @root if there is one. Drops them. */
static enum exit_status give_rows(struct json_object *root, const char *key, struct table table,
				  struct json_object *rows)
{
	enum exit_status status = EXIT_OK;

	if (root) {
		table_choose_all(&table);
		json_object_object_add(root, key, table_to_json(&table, rows));
	} else {
		table_choose_defaults(&table);
		status = table_print(&table, rows);
	}
	json_object_put(rows);
	return status;
}

static enum exit_status give_parts(struct json_object *root, const struct mix *mix,
				   const struct capacity *capacity)
{
	struct json_object *rows = json_object_new_array();

	for (size_t i = 0; i < mix->nr_parts; i++) {
		const struct tally *tally = &capacity->tallies[i];
		struct json_object *row = array_append_object(rows);

		object_put_unsigned(row, "admitted", tally->admitted);
		put_kind(row, &mix->parts[i].kind);
		put_if(row, "period_least_ns", tally->admitted, tally->period_least_ns);
		put_if(row, "period_most_ns", tally->admitted, tally->period_most_ns);
	}
	return give_rows(root, "kinds", (struct table)TABLE_OF(part_columns), rows);
}

static void print_capacity(const struct capacity *capacity, const struct capacity *richer)
{
	const struct steady_verdict *verdict = &capacity->verdict;
	const uint32_t streams = capacity->admission.load.streams;

	printf("Streams:    %u%s\n", streams,
	       capacity->is_short ? ", fewer than asked for" :
	       verdict->refusal	  ? "" :
				    ", all that were asked for");
	if (verdict->refusal)
		printf("Limit:      %s\n", steady_refusal_text(verdict->refusal));
	if (richer)
		printf("            with twice the memory, %u would fit\n",
		       richer->admission.load.streams);
	if (verdict->refusal == STEADY_REFUSAL_LOSS_BOUND)
		printf("Left over:  room for one with --max-loss %llums\n",
		       verdict->loss_ns / NSEC_PER_MSEC);
	else if (verdict->rate_fit)
		printf("Left over:  room for one of %s\n", format_rate(verdict->rate_fit).text);
}

enum exit_status plan_output_capacity(const struct machine *machine, const struct mix *mix,
				      const struct capacity *capacity,
				      const struct capacity *richer, struct plan_output_style style)
{
	const struct steady_verdict *verdict = &capacity->verdict;
	struct json_object *root;

	if (!style.json) {
		print_capacity(capacity, richer);
		putchar('\n');
		print_disk(machine, &capacity->admission);
		if (style.summary)
			return EXIT_OK;
		putchar('\n');
		return give_parts(NULL, mix, capacity);
	}

	root = json_object_new_object();
	object_put_unsigned(root, "admitted", capacity->admission.load.streams);
	put_refusal(root, "limit", verdict->refusal);
	put_if(root, "rate_fit_bytes_per_second", verdict->refusal, verdict->rate_fit);
	put_if(root, "loss_fit_ns", verdict->refusal == STEADY_REFUSAL_LOSS_BOUND,
	       verdict->loss_ns);
	put_if(root, "admitted_with_twice_the_memory", richer,
	       richer ? richer->admission.load.streams : 0);
	put_disk(root, machine, &capacity->admission);
	if (!style.summary)
		give_parts(root, mix, capacity);
	object_print(root);
	return EXIT_OK;
}

static enum exit_status give_answers(struct json_object *root, const struct replay *replay)
{
	struct json_object *rows = json_object_new_array();

	for (size_t i = 0; i < replay->count; i++) {
		const struct answer *answer = &replay->answers[i];
		struct json_object *row = array_append_object(rows);

		object_put_unsigned(row, "line", answer->arrival->line);
		object_put_unsigned(row, "time_ns", answer->arrival->time_ns);
		put_kind(row, &answer->arrival->kind);
		put_refusal(row, "refusal", answer->verdict.refusal);
		put_if(row, "period_ns", !answer->verdict.refusal, answer->verdict.period_ns);
		object_put_unsigned(row, "streams", answer->streams);
		object_put_unsigned(row, "cycle_ns", answer->cycle_ns);
		object_put_unsigned(row, "reserved_ns", answer->reserved_ns);
		object_put_unsigned(row, "buffer_reserved_bytes", answer->memory);
	}
	return give_rows(root, "arrivals", (struct table)TABLE_OF(answer_columns), rows);
}

struct totals {
	size_t refused;
	uint32_t most_streams;
	/* All zero if there was none. */
	struct answer first_refusal;
};

static struct totals sum_up(const struct replay *replay)
{
	struct totals totals = { 0 };

	for (size_t i = 0; i < replay->count; i++) {
		const struct answer *answer = &replay->answers[i];

		totals.most_streams = MAX(totals.most_streams, answer->streams);
		if (answer->verdict.refusal && !totals.refused++)
			totals.first_refusal = *answer;
	}
	return totals;
}

static void print_totals(const struct replay *replay, const struct totals *totals)
{
	const struct answer *first = &totals->first_refusal;

	printf("Arrivals:   %zu admitted, %zu refused\nStreams:    at most %u at once\n",
	       replay->count - totals->refused, totals->refused, totals->most_streams);
	if (first->arrival)
		printf("Limit:      first at line %lu, with %u stream%s: %s\n",
		       first->arrival->line, first->streams, plural(first->streams),
		       steady_refusal_text(first->verdict.refusal));
}

enum exit_status plan_output_replay(const struct machine *machine, const struct replay *replay,
				    struct plan_output_style style)
{
	const struct totals totals = sum_up(replay);
	enum exit_status status = EXIT_OK;
	struct json_object *root;

	if (!style.json) {
		if (!style.summary) {
			status = give_answers(NULL, replay);
			putchar('\n');
		}
		print_totals(replay, &totals);
		puts("\nAfter the last arrival:");
		print_disk(machine, &replay->admission);
		return status;
	}

	root = json_object_new_object();
	object_put_unsigned(root, "admitted", replay->count - totals.refused);
	object_put_unsigned(root, "refused", totals.refused);
	object_put_unsigned(root, "most_streams", totals.most_streams);
	put_refusal(root, "limit", totals.first_refusal.verdict.refusal);
	put_if(root, "streams_at_first_refusal", totals.refused, totals.first_refusal.streams);
	put_disk(root, machine, &replay->admission);
	if (!style.summary)
		give_answers(root, replay);
	object_print(root);
	return EXIT_OK;
}
