// SPDX-License-Identifier: GPL-2.0
#include "cluster/schedule/slot_claim.h"
#include "shared/util/alloc.h"

#define PAGES_MAX ((1 << 24) - 1)
#define VISITS_MAX SLOT_ROUNDS_MAX
#define FIRST_ROUND_MAX (INT64_MAX / 2)

struct slot_claim slot_claim_of(const struct slot_request *request, uint32_t delay,
				const uint8_t *levels)
{
	const struct route *route = request->route;
	struct slot_claim claim = {
		.route = *route,
		.first_round = slot_request_round(request, 0, delay),
		.visits = alloc_array(NULL, request->nr_steps, sizeof(*claim.visits)),
		.nr_visits = request->nr_steps,
		.level = request->lowest_level,
		.lowest_level = request->lowest_level,
	};

	claim.route.supplies = memcpy(alloc_array(NULL, route->width, sizeof(*route->supplies)),
				      route->supplies, route->width * sizeof(*route->supplies));
	for (size_t i = 0; i < claim.nr_visits; i++) {
		const struct step *step = &request->steps[i];

		claim.visits[i] =
			(struct visit){ slot_request_round(request, i, delay) - claim.first_round,
					step->column, step->pages[levels[i]] };
		claim.level = MIN(claim.level, levels[i]);
	}
	return claim;
}

void slot_claim_free(struct slot_claim *claim)
{
	free(claim->route.supplies);
	free(claim->visits);
	*claim = (struct slot_claim){ 0 };
}

void slot_claim_post(const struct slot_claim *claim, const struct slot_table *slots, int sign)
{
	struct need needs[NEEDS_MAX];

	for (const struct visit *visit = claim->visits; visit < claim->visits + claim->nr_visits;
	     visit++)
		for (size_t i = route_needs(&claim->route, visit->column, visit->pages, needs);
		     i--;)
			slot_table_add(slots, needs[i].resource, claim->first_round + visit->round,
				       sign * (int64_t)needs[i].amount);
}

bool slot_claim_uses(const struct slot_claim *claim, const struct resource *resource)
{
	struct need needs[NEEDS_MAX];

	for (unsigned int column = 0; column < claim->route.width; column++)
		for (size_t i = route_needs(&claim->route, column, 0, needs); i--;)
			if (needs[i].resource == resource)
				return true;
	return false;
}

/* Most visits are a round after the last, and to the next column. Only the others are told. */
static struct visit visit_after(const struct slot_claim *claim, const struct visit *last)
{
	const unsigned int next = last->column + 1;

	return (struct visit){ last->round + 1, .column = next < claim->route.width ? next : 0 };
}

static void describe_visits(const struct slot_claim *claim, struct json_object *object)
{
	struct json_object *pages = object_put_array(object, "pages");
	struct json_object *skips = object_put_array(object, "skips");

	for (size_t i = 0; i < claim->nr_visits; i++) {
		const struct visit *visit = &claim->visits[i];
		const struct visit usual = i ? visit_after(claim, visit - 1) : (struct visit){ 0 };

		array_append_number(pages, visit->pages);
		if (visit->round != usual.round || visit->column != usual.column) {
			array_append_number(skips, i);
			array_append_number(skips, visit->round);
			array_append_number(skips, visit->column);
		}
	}
}

void slot_claim_describe(const struct slot_claim *claim, struct json_object *object)
{
	struct json_object *columns;

	object_put_text(object, "node", claim->route.out->name);
	object_put_number(object, "first_round", claim->first_round);
	object_put_unsigned(object, "level", claim->level);
	object_put_unsigned(object, "lowest_level", claim->lowest_level);
	columns = object_put_array(object, "columns");
	for (unsigned int column = 0; column < claim->route.width; column++) {
		const struct supply *supply = &claim->route.supplies[column];
		struct json_object *suppliers = json_object_new_array();

		json_object_array_add(columns, suppliers);
		for (unsigned int i = 0; i < supply->count; i++) {
			struct json_object *row = array_append_object(suppliers);

			object_put_text(row, "depot", supply->suppliers[i].disk->name);
			object_put_text(row, "node", supply->suppliers[i].out->name);
			object_put_unsigned(row, "access_us", supply->suppliers[i].price.access_us);
			object_put_unsigned(row, "mib_us", supply->suppliers[i].price.mib_us);
		}
	}
	describe_visits(claim, object);
}

static bool take_route(struct route *route, struct slot_table *slots, struct json_object *object)
{
	struct json_object *columns = row_member(object, "columns");

	if (!array_length(columns) || array_length(columns) > STRIPE_WIDTH_MAX)
		return false;
	route->in = slot_table_resource(slots, RESOURCE_IN, row_text(object, "node"));
	route->out = slot_table_resource(slots, RESOURCE_OUT, row_text(object, "node"));
	route->width = array_length(columns);
	route->supplies = alloc_zeroed(route->width * sizeof(*route->supplies));

	for (unsigned int column = 0; column < route->width; column++) {
		struct json_object *suppliers = array_at(columns, column), *row;
		struct supply *supply = &route->supplies[column];

		while (supply->count < STRIPE_COPIES_MAX &&
		       (row = array_at(suppliers, supply->count)))
			supply->suppliers[supply->count++] = (struct supplier){
				slot_table_resource(slots, RESOURCE_DISK, row_text(row, "depot")),
				slot_table_resource(slots, RESOURCE_OUT, row_text(row, "node")),
				{ row_number(row, "access_us"), row_number(row, "mib_us") },
			};
	}
	return true;
}

static bool take_visits(struct slot_claim *claim, struct json_object *object)
{
	struct json_object *pages = row_member(object, "pages"),
			   *skips = row_member(object, "skips");
	const size_t count = array_length(pages);
	struct visit last = { 0 };

	if (!count || count > VISITS_MAX)
		return false;
	claim->visits = alloc_array(NULL, count, sizeof(*claim->visits));
	for (size_t i = 0, skip = 0; i < count; i++) {
		const struct visit usual = i ? visit_after(claim, &last) : last;
		const uint64_t size = array_number(pages, i);
		uint64_t round = usual.round, column = usual.column;

		if (skip < array_length(skips) && array_number(skips, skip) == (int64_t)i) {
			round = array_number(skips, skip + 1);
			column = array_number(skips, skip + 2);
			skip += 3;
		}
		if (round < last.round || round >= SLOT_ROUNDS_MAX ||
		    column >= claim->route.width || size > PAGES_MAX)
			return false;
		last = claim->visits[claim->nr_visits++] = (struct visit){ round, column, size };
	}
	return true;
}

bool slot_claim_take(struct slot_claim *claim, struct slot_table *slots, struct json_object *object)
{
	*claim = (struct slot_claim){
		.first_round = row_number(object, "first_round"),
		.level = row_number(object, "level"),
		.lowest_level = row_number(object, "lowest_level"),
	};
	return claim->first_round >= 0 && claim->first_round < FIRST_ROUND_MAX &&
	       take_route(&claim->route, slots, object) && take_visits(claim, object);
}
