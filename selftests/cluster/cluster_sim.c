// SPDX-License-Identifier: GPL-2.0
/*
 * A cluster of any size, with one disk to a node, through the nodes' own schedule, decision and
 * claims. Clients come at random, ask for titles by Zipf's law, and play them to the end. No IO
 * is simulated, and no kernel has its say. Figures are of the last of three titles' lengths.
 */
#include <err.h>
#include <math.h>
#include <stdio.h>

#include "cluster/protocol/view.h"
#include "cluster/stripe/head.h"
#include "shared/util/clock.h"
#include "shared/util/units.h"
#include "titles.h"

#define TITLES_PER_NODE 2
#define STEPS 900
#define RATE 1000000
#define LINK_RATE 1250000000
#define LENGTHS 3
#define SIZE_ONE_IN 64
#define RENEWALS_PER_S 1

static int64_t parse_number(const char *text, uint64_t least, uint64_t most)
{
	uint64_t number;

	if (parse_count("an argument", text, least, most, &number))
		exit(2);
	return number;
}

static const char usage[] =
	"usage: cluster_sim PROFILE NODES WIDTH OFFERED-PERCENT WAIT-SECONDS\nPrints a line of JSON.";

struct title {
	struct supply supplies[STRIPE_WIDTH_MAX];
	struct step steps[STEPS];
	/* That of it and of all more popular ones. */
	double weight;
};

struct city {
	unsigned short seed[3];
	struct disk_cost cost;
	struct slot_table slots;
	struct resource **disks, **ins, **outs;
	struct title *titles;
	unsigned int nodes, width, nr_titles, delay_most;
	int64_t round;

	uint64_t offered, admitted, sized, claim_bytes;
	int64_t decision_ns, booking_ns, *delays;
	double use;
};

static struct resource **make_resources(struct city *city, enum resource_kind kind,
					uint32_t capacity)
{
	struct resource **resources = alloc_array(NULL, city->nodes, sizeof(struct resource *));

	for (unsigned int i = 0; i < city->nodes; i++) {
		char *name = alloc_printf(kind == RESOURCE_DISK ? "%024u" : "node%u", i);

		resources[i] = slot_table_resource(&city->slots, kind, name);
		resources[i]->capacity = capacity;
		free(name);
	}
	return resources;
}

/* As import does it on a cluster that fills evenly: each takes the next disks, in any order. */
static void make_titles(struct city *city)
{
	unsigned int *order = alloc_array(NULL, city->nodes, sizeof(*order)), used = city->nodes;

	for (unsigned int i = 0; i < city->nodes; i++)
		order[i] = i;
	city->titles = alloc_array(NULL, city->nr_titles, sizeof(*city->titles));
	for (unsigned int i = 0; i < city->nr_titles; i++) {
		struct title *title = &city->titles[i];

		make_steps(title->steps, STEPS, city->width, RATE * ROUND_NS / NSEC_PER_SEC,
			   city->seed);
		title->weight = (i ? title[-1].weight : 0) + 1.0 / (i + 1);
		used = used + city->width > city->nodes ? 0 : used;
		for (unsigned int column = 0; column < city->width; column++, used++) {
			const unsigned int pick = used + nrand48(city->seed) % (city->nodes - used),
					   node = order[pick];
			const unsigned int band = nrand48(city->seed) % STRIPE_BANDS;

			order[pick] = order[used];
			order[used] = node;
			title->supplies[column] = (struct supply){
				{ { city->disks[node], city->outs[node],
				    disk_cost_price(&city->cost, (struct bands){ band, band }) } },
				1
			};
		}
	}
	free(order);
}

static struct title *pick_title(struct city *city)
{
	const double lot = erand48(city->seed) * city->titles[city->nr_titles - 1].weight;
	struct title *title = city->titles;

	while (title->weight < lot)
		title++;
	return title;
}

/* What each node does when it hears of the claim. */
static void time_booking(struct city *city, const struct slot_claim *claim)
{
	struct json_object *sent = claim_to_json(claim, "a title"), *received;
	const char *text = object_line(sent);
	const int64_t before_ns = clock_now_ns();
	struct slot_claim copy;

	received = json_tokener_parse(text);
	if (!slot_claim_take(&copy, &city->slots, received))
		errx(1, "a claim cannot be read");
	slot_claim_post(&copy, &city->slots, 1);
	slot_claim_post(&copy, &city->slots, -1);
	slot_claim_free(&copy);
	json_object_put(received);
	city->booking_ns += clock_now_ns() - before_ns;
	city->claim_bytes += strlen(text);
	city->sized++;
	json_object_put(sent);
}

static void arrive(struct city *city, bool counts)
{
	const unsigned int node = (unsigned int)(erand48(city->seed) * city->nodes);
	struct title *title = pick_title(city);
	const struct route route = { city->ins[node], city->outs[node], title->supplies,
				     city->width };
	const struct slot_request request = { &route,
					      title->steps,
					      STEPS,
					      .round = city->round - 1,
					      .present = city->round,
					      .delay_most = city->delay_most };
	const int64_t before_ns = clock_now_ns();
	uint8_t levels[STEPS];
	const struct decision decision = decide(&city->slots, &request, levels);
	struct slot_claim claim;

	city->decision_ns += counts ? clock_now_ns() - before_ns : 0;
	city->offered += counts;
	if (decision.full)
		return;

	claim = slot_claim_of(&request, decision.delay, levels);
	slot_claim_post(&claim, &city->slots, 1);
	if (counts && !(city->admitted % SIZE_ONE_IN))
		time_booking(city, &claim);
	if (counts)
		*ARRAY_APPEND(city->delays, city->admitted) =
			decision.delay * ROUND_NS / NSEC_PER_SEC;
	slot_claim_free(&claim);
}

/* @rate is in a round. */
static void run(struct city *city, double rate)
{
	double next = 0;

	for (; city->round < LENGTHS * STEPS; city->round++) {
		const bool counts = city->round >= (LENGTHS - 1) * STEPS;

		while (next < (double)city->round + 1) {
			arrive(city, counts);
			next -= log(1 - erand48(city->seed)) / rate;
		}
		for (unsigned int i = 0; counts && i < city->nodes; i++)
			city->use += (double)slot_table_booked(&city->slots, city->disks[i],
							       city->round) /
				     city->cost.round_us / city->nodes / STEPS;
	}
}

/* The mean disk time of a client's whole title. */
static double title_us(const struct city *city)
{
	double sum = 0;

	for (const struct title *title = city->titles; title < city->titles + city->nr_titles;
	     title++) {
		for (const struct step *step = title->steps; step < title->steps + STEPS; step++) {
			const struct price price = title->supplies[step->column].suppliers->price;

			sum += (price.access_us +
				(double)step->pages[0] * PAGE_BYTES / MIB * price.mib_us) /
			       (double)(title - city->titles + 1);
		}
	}
	return sum / city->titles[city->nr_titles - 1].weight;
}

static void put_real(struct json_object *result, const char *key, double value)
{
	json_object_object_add(result, key, json_object_new_double(value));
}

/* A playback is a transaction to begin and one to end. Each node hears of the claim, the gate and the end. */
static void report_city(struct city *city, struct json_object *result)
{
	const double starts = (double)city->admitted / STEPS / ROUND_NS * NSEC_PER_SEC;
	const double bytes = (double)city->claim_bytes / (double)city->sized;
	struct json_object *delays = object_put_array(result, "delay_s");

	for (const unsigned int *percent = (const unsigned int[]){ 50, 95, 100, 0 }; *percent;
	     percent++)
		array_append_number(delays, percentile(city->delays, city->admitted, *percent));
	object_put_unsigned(result, "streams", city->admitted);
	put_real(result, "use_percent", 100 * city->use);
	put_real(result, "refused_percent",
		 100 - 100.0 * (double)city->admitted / (double)city->offered);
	put_real(result, "decision_us",
		 (double)city->decision_ns / (double)city->offered / NSEC_PER_USEC);
	put_real(result, "transactions_per_s", 2 * starts);
	put_real(result, "renewals_per_s", city->nodes * RENEWALS_PER_S);
	put_real(result, "events_per_s", 3 * starts * city->nodes);
	put_real(result, "claim_bytes", bytes);
	put_real(result, "stored_bytes", bytes * (double)city->admitted);
	put_real(result, "sent_bytes_per_s", bytes * 4 / 3 * starts * city->nodes);
	put_real(result, "node_processor_percent",
		 100 * starts * (double)city->booking_ns / (double)city->sized / NSEC_PER_SEC);
	put_real(result, "node_memory_bytes",
		 (double)city->admitted * (double)(STEPS * sizeof(struct visit) +
						   city->width * sizeof(struct supply)));
	puts(object_line(result));
}

int main(int argc, char **argv)
{
	struct city city = { .seed = { 3, 1, 4 } };
	const uint32_t link = LINK_RATE * ROUND_NS / NSEC_PER_SEC / PAGE_BYTES;
	struct json_object *result = json_object_new_object();
	int64_t offered;

	if (argc != 6)
		errx(2, "%s", usage);
	city.cost = read_cost(argv[1], ROUND_NS);
	city.nodes = parse_number(argv[2], 1, 10000);
	city.width = parse_number(argv[3], 1, MIN(city.nodes, STRIPE_WIDTH_MAX));
	offered = parse_number(argv[4], 1, 1000);
	city.delay_most = parse_number(argv[5], 0, 300) * NSEC_PER_SEC / ROUND_NS;
	city.nr_titles = TITLES_PER_NODE * city.nodes;
	city.disks = make_resources(&city, RESOURCE_DISK, city.cost.round_us);
	city.ins = make_resources(&city, RESOURCE_IN, link);
	city.outs = make_resources(&city, RESOURCE_OUT, link);
	make_titles(&city);

	run(&city, (double)offered / 100 * city.nodes * city.cost.round_us / title_us(&city));
	object_put_unsigned(result, "nodes", city.nodes);
	object_put_unsigned(result, "width", city.width);
	object_put_number(result, "offered_percent", offered);
	object_put_number(result, "wait_s", city.delay_most * ROUND_NS / NSEC_PER_SEC);
	report_city(&city, result);
	json_object_put(result);
	return 0;
}
