// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>

#include "cluster/steady-stripes/tasks.h"
#include "shared/util/table.h"
#include "shared/util/units.h"

#define CLOCK_PATIENCE_NS NSEC_PER_SEC
#define CLOCKS_TRIED 3
#define RESOURCE_COLUMNS 3

static const struct column node_columns[] = {
	{ "NODE", "name", CELL_TEXT, true, NULL },
	{ "STATE", "state", CELL_TEXT, true, NULL },
	{ "URL", "url", CELL_TEXT, true, NULL },
	{ "DEPOTS", "depots", CELL_COUNT, true, NULL },
	{ "NETWORK", "network_rate", CELL_RATE, true, NULL },
	{ "PLAYBACKS", "playbacks", CELL_COUNT, true, NULL },
};

static const struct column title_columns[] = {
	{ "TITLE", "name", CELL_TEXT, true, NULL },
	{ "STATE", "state", CELL_TEXT, true, NULL },
	{ "SIZE", "bytes", CELL_BYTES, true, NULL },
	{ "LENGTH", "duration_ns", CELL_NS, true, NULL },
	{ "WIDTH", "width", CELL_COUNT, true, NULL },
	{ "COPIES", "copies", CELL_COUNT, true, NULL },
	{ "PLAYBACKS", "playbacks", CELL_COUNT, true, NULL },
};

/* -1 if no node tells. */
static int64_t ask_round(const struct view *view, int64_t *round_ns)
{
	struct error_text why = { 0 };
	unsigned int tries = 0;

	for_each_record(struct node_record, node, &view->nodes) {
		struct json_object *reply = tries++ < CLOCKS_TRIED ?
						    peer_ask(&node->member.peer, "/v1/clock", NULL,
							     CLOCK_PATIENCE_NS, &why) :
						    NULL;
		const int64_t now_ns = row_number(reply, "now_ns");

		*round_ns = node->member.round_ns;
		if (json_object_put(reply))
			return now_ns / *round_ns;
	}
	if (tries)
		report("warning: the schedule cannot be shown: %s", why.text);
	return -1;
}

static void describe_nodes(struct json_object *rows, const struct view *view)
{
	for_each_record(struct node_record, node, &view->nodes) {
		const struct member *member = &node->member;
		struct json_object *row = array_append_object(rows);
		size_t playbacks = 0;

		for_each_record(struct claim_record, claim, &view->claims)
			playbacks += id_equals(&claim->life, &member->peer.life);
		object_put_text(row, "name", member->peer.name);
		object_put_text(row, "state",
				view_is_draining(view, member->peer.name) ? "draining" : "up");
		object_put_text(row, "url", member->url);
		object_put_text(row, "peer_url", member->peer.url);
		object_put_unsigned(row, "depots", member->nr_depots);
		if (member->network_rate)
			object_put_unsigned(row, "network_rate", member->network_rate);
		object_put_unsigned(row, "playbacks", playbacks);
	}
	for (const struct record *mark = NULL; (mark = records_next(&view->draining, mark));) {
		struct json_object *row =
			view_member(view, mark->name) ? NULL : array_append_object(rows);

		if (row) {
			object_put_text(row, "name", mark->name);
			object_put_text(row, "state", "drained and down");
		}
	}
}

static const char *state_of(const struct view *view, const struct title_record *title)
{
	const char *state = *title->why.text ? "unreadable" : "whole";

	for (unsigned int column = 0; column < title->stripe.width; column++) {
		unsigned int up = 0;

		for (unsigned int copy = 0; copy < title->stripe.copies; copy++)
			up += !!view_holder(view, &title->stripe.places[column][copy].depot, NULL);
		if (!up)
			return "unplayable";
		if (up < title->stripe.copies)
			state = "degraded";
	}
	return state;
}

static void describe_titles(struct json_object *rows, const struct view *view)
{
	for_each_record(struct title_record, title, &view->titles) {
		struct json_object *row = array_append_object(rows);
		size_t playbacks = 0;

		object_put_text(row, "name", title->record.name);
		for_each_record(struct claim_record, claim, &view->claims)
			playbacks += !strcmp(claim->title, row_text(row, "name"));
		object_put_text(row, "state", state_of(view, title));
		object_put_text(row, "id", title->stripe.id.text);
		object_put_unsigned(row, "bytes", title->stripe.bytes);
		object_put_number(row, "duration_ns", title->stripe.duration_ns);
		object_put_number(row, "round_ns", title->stripe.round_ns);
		object_put_unsigned(row, "width", title->stripe.width);
		object_put_unsigned(row, "copies", title->stripe.copies);
		object_put_unsigned(row, "playbacks", playbacks);
	}
}

/* A link is counted in pages, and shown in bytes. */
static struct json_object *describe_resource(struct json_object *rows,
					     const struct slot_table *slots,
					     const struct resource *resource, const char *node,
					     uint64_t rounds)
{
	static const char *const kinds[] = { "disk", "network in", "network out" };
	const int64_t unit = resource->kind == RESOURCE_DISK ? 1 : PAGE_BYTES;
	struct json_object *row = array_append_object(rows), *booked;
	uint32_t peak = 0;

	object_put_text(row, "node", node);
	object_put_text(row, "kind", kinds[resource->kind]);
	if (resource->capacity != RESOURCE_UNLIMITED)
		object_put_number(row, "capacity", resource->capacity * unit);
	booked = object_put_array(row, "booked");
	for (uint64_t i = 0; i < rounds; i++)
		array_append_number(
			booked, slot_table_booked(slots, resource, slots->first_round + i) * unit);
	for (size_t i = 0; i < resource->rounds; i++)
		peak = MAX(peak, resource->booked[i]);
	object_put_number(row, "peak", peak * unit);
	return row;
}

static void describe_schedule(struct json_object *rows, struct view *view, uint64_t rounds)
{
	struct slot_table *slots = &view->slots;

	for_each_record(struct node_record, node, &view->nodes) {
		const struct member *member = &node->member;
		const char *name = member->peer.name;

		for (size_t i = 0; i < member->nr_depots; i++) {
			const struct member_depot *depot = &member->depots[i];
			struct json_object *row = describe_resource(
				rows, slots,
				slot_table_resource(slots, RESOURCE_DISK, depot->id.text), name,
				rounds);

			object_put_text(row, "depot", depot->id.text);
			object_put_text(row, "directory", depot->label);
		}
		describe_resource(rows, slots, slot_table_resource(slots, RESOURCE_IN, name), name,
				  rounds);
		describe_resource(rows, slots, slot_table_resource(slots, RESOURCE_OUT, name), name,
				  rounds);
	}
}

static enum exit_status print_rows(const struct column *columns, size_t count,
				   struct json_object *rows, const char *none)
{
	struct table table = { .columns = columns, .nr_columns = count };

	table_choose_all(&table);
	if (array_length(rows))
		return table_print(&table, rows);
	puts(none);
	return EXIT_OK;
}

static void put_percent(struct json_object *row, const char *key, int64_t booked)
{
	object_put_number(row, key, howmany(100 * booked, MAX(row_number(row, "capacity"), 1)));
}

/* What has no limit has no percentage, and is left out. */
static enum exit_status print_schedule(struct json_object *cluster, uint64_t rounds)
{
	struct column columns[TABLE_COLUMNS_MAX] = {
		{ "NODE", "node", CELL_TEXT, true, NULL },
		{ "OF", "directory", CELL_TEXT, true, NULL },
		{ "PEAK", "peak", CELL_COUNT, true, NULL },
	};
	struct json_object *resources = row_member(cluster, "schedule");
	auto_put struct json_object *rows = json_object_new_array();
	struct quantity headings[TABLE_COLUMNS_MAX];

	for (unsigned int i = 0; i < rounds; i++) {
		snprintf(headings[i].text, sizeof(headings[i].text), i ? "+%u" : "NOW", i);
		columns[RESOURCE_COLUMNS + i] = (struct column){ headings[i].text, headings[i].text,
								 CELL_COUNT, true, NULL };
	}
	for (size_t i = 0; i < array_length(resources); i++) {
		struct json_object *row = array_at(resources, i);

		if (!row_has(row, "capacity"))
			continue;
		if (!row_has(row, "directory"))
			object_put_text(row, "directory", row_text(row, "kind"));
		put_percent(row, "peak", row_number(row, "peak"));
		for (unsigned int j = 0; j < rounds; j++)
			put_percent(row, headings[j].text,
				    array_number(row_member(row, "booked"), j));
		json_object_array_add(rows, json_object_get(row));
	}

	if (array_length(rows))
		printf("Percent booked, in rounds of %s:\n",
		       format_time(row_number(cluster, "round_ns")).text);
	return print_rows(
		columns, RESOURCE_COLUMNS + rounds, rows,
		"No disk has a profile and no link has a rate, so the schedule has no limits.");
}

static enum exit_status print_cluster(struct json_object *cluster, uint64_t rounds)
{
	enum exit_status status = print_rows(node_columns, ARRAY_SIZE(node_columns),
					     row_member(cluster, "nodes"), "No node is up.");

	putchar('\n');
	status = status ?:
			  print_rows(title_columns, ARRAY_SIZE(title_columns),
				     row_member(cluster, "titles"), "There are no titles.");
	if (!status && row_has(cluster, "round")) {
		putchar('\n');
		status = print_schedule(cluster, rounds);
	}
	json_object_put(cluster);
	return status;
}

enum exit_status task_show(struct depot_set *set, const struct stripes_job *job)
{
	int64_t round_ns = conf.round_ns;
	const int64_t round = ask_round(&set->view, &round_ns);
	struct json_object *cluster, *schedule;
	enum exit_status status;

	view_rebase(&set->view, MAX(round, 0));
	status = depot_set_load(set, true);
	if (status)
		return status;

	cluster = json_object_new_object();
	object_put_text(cluster, "name", conf.name);
	object_put_number(cluster, "round_ns", round_ns);
	describe_nodes(object_put_array(cluster, "nodes"), &set->view);
	describe_titles(object_put_array(cluster, "titles"), &set->view);
	schedule = object_put_array(cluster, "schedule");
	if (round >= 0) {
		object_put_number(cluster, "round", round);
		describe_schedule(schedule, &set->view, job->rounds);
	}
	if (!job->as_json)
		return print_cluster(cluster, job->rounds);
	object_print(cluster);
	return EXIT_OK;
}
