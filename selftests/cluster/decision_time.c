// SPDX-License-Identifier: GPL-2.0
/*
 * The time of admission's decision for the paper's vectors, and of the claim that follows it.
 */
#include <err.h>
#include <stdio.h>
#include <time.h>

#include "cluster/protocol/view.h"
#include "shared/util/clock.h"
#include "titles.h"

#define NODES 3
#define TITLES 3
#define ROUND_OF_PAPER_NS (NSEC_PER_SEC / 2)
#define FRAGMENT_BYTES 120000
#define DELAYS 20
#define DECISIONS 4000
#define CLAIMS 200
/* So that the disks stay full, and some are refused. */
#define LEAVES_ONE_IN 3

static const char usage[] =
	"usage: decision_time PROFILE CLUSTER-FILE\nPrints a line of JSON for each case.";

struct trial {
	struct slot_table slots;
	struct supply supplies[NODES];
	struct step steps[TITLES][PAPER_STEPS];
	struct slot_claim claims[DECISIONS];
	size_t nr_claims;
	int64_t times_ns[DECISIONS];
};

static struct resource *resource_of(struct trial *trial, enum resource_kind kind, unsigned int node)
{
	return slot_table_resource(&trial->slots, kind, (char[]){ 'a' + node, '\0' });
}

/* The thread's own, since another may have the processor for a while. */
static int64_t processor_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
	return now.tv_sec * NSEC_PER_SEC + now.tv_nsec;
}

static void set_up(struct trial *trial, const struct disk_cost *cost, unsigned int copies)
{
	unsigned short seed[3] = { 1 };

	for (unsigned int i = 0; i < TITLES; i++)
		make_steps(trial->steps[i], PAPER_STEPS, NODES, FRAGMENT_BYTES, seed);
	for (unsigned int i = 0; i < NODES; i++) {
		resource_of(trial, RESOURCE_DISK, i)->capacity = cost->round_us;
		resource_of(trial, RESOURCE_IN, i)->capacity =
			resource_of(trial, RESOURCE_OUT, i)->capacity = 15000;
		trial->supplies[i].count = copies;
		for (unsigned int copy = 0; copy < copies; copy++)
			trial->supplies[i].suppliers[copy] = (struct supplier){
				resource_of(trial, RESOURCE_DISK, (i + copy) % NODES),
				resource_of(trial, RESOURCE_OUT, (i + copy) % NODES),
				disk_cost_price(cost, ALL_BANDS)
			};
	}
}

static size_t fill(struct trial *trial, unsigned int lowest_level)
{
	unsigned short seed[3] = { 2 };
	uint8_t levels[PAPER_STEPS];
	size_t refused = 0;

	for (size_t i = 0; i < DECISIONS; i++) {
		const struct route route = { resource_of(trial, RESOURCE_IN, i % NODES),
					     resource_of(trial, RESOURCE_OUT, i % NODES),
					     trial->supplies, NODES };
		const struct slot_request request = {
			&route,	      trial->steps[nrand48(seed) % TITLES],
			PAPER_STEPS,  0,
			lowest_level, i / 4 - 1,
			i / 4,	      0,
			DELAYS
		};
		const int64_t before_ns = processor_ns();
		const struct decision decision = decide(&trial->slots, &request, levels);

		trial->times_ns[i] = processor_ns() - before_ns;
		refused += !!decision.full;
		if (!decision.full) {
			trial->claims[trial->nr_claims] =
				slot_claim_of(&request, decision.delay, levels);
			slot_claim_post(&trial->claims[trial->nr_claims++], &trial->slots, 1);
		} else if (trial->nr_claims > 1 && !(nrand48(seed) % LEAVES_ONE_IN)) {
			struct slot_claim *leaver =
				&trial->claims[nrand48(seed) % trial->nr_claims];

			slot_claim_post(leaver, &trial->slots, -1);
			slot_claim_free(leaver);
			*leaver = trial->claims[--trial->nr_claims];
		}
	}
	return refused;
}

static void put_times(struct json_object *result, const char *key, int64_t *times_ns, size_t count)
{
	struct json_object *array = object_put_array(result, key);

	for (const unsigned int *percent = (const unsigned int[]){ 50, 99, 100, 0 }; *percent;
	     percent++)
		array_append_number(array, percentile(times_ns, count, *percent) / NSEC_PER_USEC);
}

/* As a node does it: the claim's text, and a transaction under the gate. */
static void time_claims(struct trial *trial, struct json_object *result)
{
	int64_t revision = INT64_MAX - 1;
	struct error_text why = { "another has written the gate" };

	for (size_t i = 0; i < CLAIMS; i++) {
		const int64_t before_ns = clock_now_ns();
		struct json_object *claim =
			claim_to_json(&trial->claims[i % trial->nr_claims], "title");
		struct txn txn = { 0 };

		txn_if_unchanged(&txn, KEY_GATE, revision);
		txn_put(&txn, "decision_time", object_line(claim), 0);
		txn_put(&txn, KEY_GATE, "", 0);
		if (txn_commit(&txn, &revision, &why))
			errx(1, "%s", why.text);
		trial->times_ns[i] = clock_now_ns() - before_ns;
		object_put_unsigned(result, "claim_bytes", strlen(object_line(claim)));
		json_object_put(claim);
	}
	put_times(result, "etcd_us", trial->times_ns, CLAIMS);
}

int main(int argc, char **argv)
{
	if (argc != 3)
		errx(2, "%s", usage);
	peer_init();
	if (conf_load(argv[2]))
		return 2;

	for (unsigned int variant = 0; variant < 3; variant++) {
		const struct disk_cost cost = read_cost(argv[1], ROUND_OF_PAPER_NS);
		struct json_object *result = json_object_new_object();
		struct trial *trial = alloc_zeroed(sizeof(*trial));

		set_up(trial, &cost, variant ? 2 : 1);
		object_put_flag(result, "spare", variant);
		object_put_flag(result, "range", variant == 2);
		object_put_unsigned(result, "decisions", DECISIONS);
		object_put_unsigned(result, "refused",
				    fill(trial, variant == 2 ? DECISION_LEVELS - 1 : 0));
		put_times(result, "decision_us", trial->times_ns, DECISIONS);
		time_claims(trial, result);
		puts(object_line(result));

		json_object_put(result);
		while (trial->nr_claims)
			slot_claim_free(&trial->claims[--trial->nr_claims]);
		slot_table_free(&trial->slots);
		free(trial);
	}
	return 0;
}
