// SPDX-License-Identifier: GPL-2.0
/* Each parser that we wrote, for libFuzzer. $PARSER names the one to run. */
#include <assert.h>
#include <err.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

#include "cluster/protocol/conf.h"
#include "cluster/schedule/slot_claim.h"
#include "cluster/stripe/head.h"
#include "lib/media/format.h"
#include "lib/media/restore.h"
#include "lib/media/index.h"
#include "shared/block/topology.h"
#include "shared/block/settings.h"
#include "shared/http/http.h"
#include "shared/plan/plan.h"
#include "shared/profile/records.h"
#include "shared/record/mpegts.h"
#include "shared/record/recorder.h"
#include "shared/rules/rules.h"
#include "shared/title/selection.h"
#include "shared/util/alloc.h"
#include "shared/util/text.h"
#include "shared/util/units.h"

/* The same bytes in three forms. */
struct fuzz_input {
	const uint8_t *bytes;
	size_t size;
	char *text;
	const char *path;
};

/* Cuts the first line off the text. */
static char *take_line(struct fuzz_input *input)
{
	char *line = input->text, *end = strchrnul(line, '\n');

	input->text = end + !!*end;
	*end = '\0';
	return line;
}

static void fuzz_rules(struct fuzz_input *input)
{
	struct rules rules = { 0 };

	if (!ruleset_read_file(input->path, &rules)) {
		for (size_t i = 0; i < rules.count; i++)
			assert(rules.items[i].paths.count &&
			       (rules.items[i].rate || rules.items[i].is_auto));
	}
	rules_free(&rules);
}

static void fuzz_glob(struct fuzz_input *input)
{
	struct globs globs = { 0 };

	globs_add(&globs, take_line(input));
	globs_match(&globs, input->text);
	globs_free(&globs);
}

static void fuzz_schedule(struct fuzz_input *input)
{
	struct steady_slots *slots = NULL;
	char why[256] = "";

	if (steady_load_schedule(input->path, input->size % 2 * NSEC_PER_SEC, &slots, why,
				 sizeof(why)))
		assert(*why);
	else
		assert(slots->count && slots->count <= STEADY_SCHEDULE_SLOTS_MAX &&
		       slots->slot_ns >= STEADY_SLOT_MIN_NS &&
		       slots->slot_ns <= STEADY_SLOT_MAX_NS);
	steady_free_schedule(slots);
}

/* The list names schedules by their paths, which must not lead out of the directory that we run in. */
static void fuzz_arrivals(struct fuzz_input *input)
{
	struct arrivals arrivals = { 0 };
	struct schedule_cache cache = { 0 };

	for (size_t i = 1; i < input->size; i++)
		if (input->bytes[i] == '/' && !strchr("Bbt", input->bytes[i - 1] ?: ' '))
			return;
	arrivals_read(input->path, &cache, &arrivals);
	free(arrivals.list);
	schedule_cache_clear(&cache);
}

static void fuzz_units(struct fuzz_input *input)
{
	uint64_t number, again;
	int32_t priority;
	int64_t ns;

	if (!parse_rate(input->text, &number))
		assert(number && !parse_rate(format_rate(number).text, &again) && again <= number);
	if (!parse_priority(input->text, &priority))
		assert(abs(priority) <= STEADY_PRIORITY_MAX);
	if (!parse_duration(input->text, &ns))
		assert(ns > 0 && *format_time(ns).text);
	if (!parse_size(input->text, &number))
		assert(*format_size(number).text);
	parse_latency(input->text, &ns);
	parse_count("count", input->text, 0, UINT64_MAX, &number);
}

static void fuzz_pattern(struct fuzz_input *input)
{
	const struct tm time = { .tm_year = 126, .tm_mday = 1 };
	struct pattern pattern;
	char path[PATH_MAX];

	if (!pattern_parse(&pattern, input->text, input->size % 2 * NSEC_PER_SEC))
		pattern_expand(&pattern, &time, UINT64_MAX, path);
}

/* Once all has come and no cut is due, nothing is held back. */
static void fuzz_packets(struct fuzz_input *input)
{
	static const uint8_t types[] = { 0x02, 0x10, 0x1b, 0x24 };
	static struct cutter cutter;
	size_t done = 0;

	memset(&cutter, 0, sizeof(cutter));
	/* The fuzzer would hardly hit a table's checksum. */
	memcpy(&cutter.tracks.tables.types[0x100], types, sizeof(types));
	for (size_t at = 0; at < input->size;) {
		const uint8_t choice = input->bytes[at];

		at = MIN(input->size, at + 1 + choice);
		done += cutter_step(&cutter, input->bytes + done, at - done,
				    at < input->size && choice % 4, (int64_t)at * NSEC_PER_MSEC)
				.length;
		assert(done <= at);
	}
	assert(done == input->size);
}

static void fuzz_profile(struct fuzz_input *input)
{
	struct profile profile;
	struct error_text why;

	if (profile_read(input->path, &profile, &why))
		return;
	assert(!steady_curve_check(&profile.curve));
	json_object_put(profile_to_json(&profile));
}

static void fuzz_settings(struct fuzz_input *input)
{
	struct json_object *object = json_tokener_parse(input->text);
	struct settings settings;
	struct error_text why;

	if (settings_from_json(object, &settings, &why))
		json_object_put(settings_to_json(&settings));
	json_object_put(object);
}

static void fuzz_table(struct fuzz_input *input)
{
	struct target target = { .start = 4096, .length = 1200 * MIB };
	struct layer layer = { 0 };
	struct obstacle obstacle;

	target.type = take_line(input);
	target.parameters = take_line(input);
	target.status = take_line(input);
	target_lay_out(&target, "it", &layer, &obstacle);
	layer_free(&layer);
}

static void fuzz_branches(struct fuzz_input *input)
{
	struct branches branches = { 0 };

	branches_of_overlay(&branches, input->text);
	branches_of_mergerfs(&branches, input->text);
	branches_free(&branches);
}

static void fuzz_text(struct fuzz_input *input)
{
	char escaped[64], shown[64];

	text_escape(escaped, sizeof(escaped), input->text);
	text_for_locale(shown, sizeof(shown), escaped);
	assert(!strpbrk(shown, "\033\n\r") && !strpbrk(text_quote(input->text).text, "\033\n\r"));
}

/* The length and the checksum are put right, or nothing would get past them. */
static void fuzz_index(struct fuzz_input *input)
{
	const uint32_t size = input->size;
	struct steady_index *index;
	uint32_t checksum;
	uint8_t *bytes;

	if (size < sizeof(struct index_header) + sizeof(checksum))
		return;
	bytes = memcpy(alloc_zeroed(size), input->bytes, size);
	memcpy(bytes + offsetof(struct index_header, index_bytes), &size, sizeof(size));
	checksum = crc32(0, bytes, size - sizeof(checksum));
	memcpy(bytes + size - sizeof(checksum), &checksum, sizeof(checksum));
	if (steady_index_parse(bytes, size, &index))
		return;

	assert(steady_index_key_by_time(index, index->summary.duration_ns / 2) >= 0);
	for (const struct index_fragment *fragment = index->fragments;
	     fragment < index->fragments + index->nr_fragments && fragment->bytes < MIB;
	     fragment++) {
		uint8_t *stored = alloc_zeroed(fragment->bytes),
			*media = alloc_zeroed(fragment->bytes);

		assert(steady_fragment_prefix(fragment, fragment->frames / 2) <= fragment->bytes);
		steady_fragment_restore(index, fragment, stored, media);
		free(stored);
		free(media);
	}
	steady_index_free(index);
}

static void fuzz_transport(struct fuzz_input *input)
{
	const struct transport transport = { open(input->path, O_RDONLY), TRANSPORT_PACKET_BYTES,
					     0x100, input->size };
	struct transport_spot start = { 0 }, end;
	uint8_t data[400];

	steady_transport_read(&transport, &start, data, sizeof(data), &end);
	close(transport.fd);
}

static void fuzz_request(struct fuzz_input *input)
{
	const struct validators validators = validators_of(&(struct stat){ .st_size = 1000 });
	const char *key = take_line(input), *value = take_line(input);
	const struct conditions conditions = { NULL, value, key, value, value };
	struct query query = { 0 };
	struct ranges ranges;
	struct error_text why;

	query_take(&query, key, value, &why);
	conditions_judge(&conditions, &validators);
	conditions_allow_range(&conditions, &validators);
	if (range_parse(value, 1000, &ranges) == RANGE_SATISFIABLE)
		for (size_t i = 0; i < ranges.count; i++)
			assert(ranges.items[i].start < ranges.items[i].end &&
			       ranges.items[i].end <= 1000);
}

static void fuzz_layout(struct fuzz_input *input)
{
	struct json_object *object = json_tokener_parse(input->text);
	struct stripe stripe, again;
	struct error_text why;

	if (stripe_from_json(object, &stripe, &why)) {
		json_object_put(object);
		object = stripe_to_json(&stripe);
		assert(stripe_from_json(object, &again, &why) && again.width == stripe.width);
	}
	json_object_put(object);
}

/* Its layout agrees in the checksum, and has the size of the seed's title. */
static void fuzz_head(struct fuzz_input *input)
{
	const struct stripe stripe = { .bytes = 830,
				       .head_bytes = input->size,
				       .head_crc = crc32(0, input->bytes, input->size),
				       .width = 2 };
	struct steady_index *index;
	struct head head;
	struct error_text why;

	if (head_decode(&head, &stripe, input->bytes, &index, &why)) {
		const struct fragment *last = &head.fragments[head_fragment_at(&head, UINT64_MAX)];

		assert(last->offset + last->bytes == stripe.bytes);
	}
	head_free(&head);
	steady_index_free(index);
}

static void fuzz_claim(struct fuzz_input *input)
{
	struct json_object *object = json_tokener_parse(input->text);
	struct slot_table slots = { 0 };
	struct slot_claim claim;

	if (slot_claim_take(&claim, &slots, object)) {
		slot_table_clear(&slots, claim.first_round);
		slot_claim_post(&claim, &slots, 1);
		slot_claim_post(&claim, &slots, -1);
		for (size_t i = 0; i < slots.nr_resources; i++)
			assert(!slot_table_booked(&slots, slots.resources[i],
						  slot_claim_last_round(&claim)));
	}
	slot_claim_free(&claim);
	slot_table_free(&slots);
	json_object_put(object);
}

/* The files that it names must be in the directory that we run in. */
static void fuzz_cluster(struct fuzz_input *input)
{
	const struct conf defaults = conf;

	for (const char *at = input->text; (at = strchr(at, '/')); at++)
		if (at == input->text || !strchr(":/", at[-1]))
			return;
	if (strlen(input->text) == input->size && !conf_load(input->path))
		assert(conf.etcd.count && *conf.secret.text && conf.round_ns >= ROUND_MIN_NS);
	for (size_t i = 0; i < 2; i++) {
		const struct trust *trust = i ? &conf.peers : &conf.etcd_trust;

		free(trust->ca);
		free(trust->certificate);
		free(trust->key);
	}
	free(conf.secret_file);
	words_free(&conf.etcd);
	conf = defaults;
}

static const struct parser {
	const char *name;
	void (*run)(struct fuzz_input *input);
} parsers[] = {
	{ "rules", fuzz_rules },       { "glob", fuzz_glob },
	{ "schedule", fuzz_schedule }, { "arrivals", fuzz_arrivals },
	{ "units", fuzz_units },       { "pattern", fuzz_pattern },
	{ "packets", fuzz_packets },   { "profile", fuzz_profile },
	{ "settings", fuzz_settings }, { "table", fuzz_table },
	{ "branches", fuzz_branches }, { "text", fuzz_text },
	{ "index", fuzz_index },       { "transport", fuzz_transport },
	{ "request", fuzz_request },   { "layout", fuzz_layout },
	{ "head", fuzz_head },	       { "claim", fuzz_claim },
	{ "cluster", fuzz_cluster },
};

static const struct parser *choose_parser(void)
{
	for (size_t i = 0; i < ARRAY_SIZE(parsers); i++)
		if (!strcmp(parsers[i].name, getenv("PARSER") ?: ""))
			return &parsers[i];
	errx(2, "$PARSER names no parser");
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
	struct fuzz_input input = { bytes, size, .path = "input" };
	char *text = calloc(1, size + 1);
	/* Making a file for each input would take longer than most parsers do. */
	static int file = -1;

	if (file < 0)
		file = open(input.path, O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
	if (!text || pwrite(file, bytes, size, 0) != (ssize_t)size || ftruncate(file, size))
		err(2, "cannot keep the input");
	input.text = memcpy(text, bytes, size);
	choose_parser()->run(&input);
	free(text);
	return 0;
}
