// SPDX-License-Identifier: GPL-2.0
/*
 * Which depots get a title's columns.
 *
 * Columns go to the nodes in turn, so that one playback's load on the network does too. A
 * column's second copy goes to the next depot that is on another node.
 */
#include "cluster/steady-stripes/tasks.h"

struct candidate {
	struct id depot;
	/* NULL on one machine. */
	const struct member *node;
	/* Of the cluster's titles; and how many of its node's depots come before it. */
	uint64_t bytes;
	size_t rank;
	uint32_t lot;
};

struct candidates {
	struct candidate *items;
	size_t count;
};

static int by_id(const void *one, const void *other)
{
	const struct candidate *a = one, *b = other;

	return strcmp(a->depot.text, b->depot.text);
}

static void weigh(const struct depot_set *set, const struct candidates *all)
{
	qsort(all->items, all->count, sizeof(*all->items), by_id);
	for_each_record(struct title_record, title, &set->view.titles) {
		for_each_place(column, copy, &title->stripe) {
			const struct candidate key = {
				.depot = title->stripe.places[column][copy].depot
			};
			struct candidate *found =
				bsearch(&key, all->items, all->count, sizeof(key), by_id);

			if (found)
				found->bytes += title->stripe.bytes / title->stripe.width;
		}
	}
}

static int by_preference(const void *one, const void *other)
{
	const struct candidate *a = one, *b = other;

	if (a->rank != b->rank)
		return a->rank < b->rank ? -1 : 1;
	if (a->bytes != b->bytes)
		return a->bytes < b->bytes ? -1 : 1;
	return (a->lot > b->lot) - (a->lot < b->lot);
}

/* The emptiest first, but each node once before any comes again. */
static struct candidates candidates_of(const struct depot_set *set)
{
	struct candidates all = { 0 };

	for (size_t i = 0; i < set->depots.count; i++)
		*ARRAY_APPEND(all.items, all.count) =
			(struct candidate){ set->depots.items[i].id, .lot = arc4random() };
	for_each_record(struct node_record, node, &set->view.nodes)
		for (size_t i = 0;
		     i < node->member.nr_depots && !view_is_draining(&set->view, node->record.name);
		     i++)
			*ARRAY_APPEND(all.items, all.count) =
				(struct candidate){ node->member.depots[i].id, &node->member,
						    .lot = arc4random() };
	if (!all.count)
		return all;

	weigh(set, &all);
	qsort(all.items, all.count, sizeof(*all.items), by_preference);
	for (size_t i = 0; i < all.count; i++)
		for (size_t j = 0; j < i; j++)
			all.items[i].rank += all.items[j].node == all.items[i].node;
	qsort(all.items, all.count, sizeof(*all.items), by_preference);
	return all;
}

static bool has_several_nodes(const struct candidates *all)
{
	return all->count > 1 && all->items[0].node != all->items[1].node;
}

/* Among the title's own depots if that can be. */
static const struct candidate *partner_of(const struct candidates *all, size_t first, size_t width)
{
	for (size_t step = 1; step < all->count; step++) {
		const struct candidate *other =
			&all->items[step < width ? (first + step) % width : step];

		if (other->node != all->items[first].node || !has_several_nodes(all))
			return other;
	}
	return NULL;
}

enum exit_status placement_spread(const struct depot_set *set, struct stripe *stripe,
				  unsigned int width)
{
	const struct candidates all = candidates_of(set);
	const size_t needed = MAX(width, stripe->copies);

	if (all.count < needed) {
		free(all.items);
		return fail(set->is_cluster ? EXIT_NOT_READY : EXIT_USAGE,
			    "that takes %zu depot%s, and %zu %s", needed, needed == 1 ? "" : "s",
			    all.count,
			    set->is_cluster ? "are on nodes that are up and not drained" :
					      "are given");
	}

	stripe->width = MIN(width ?: all.count, STRIPE_WIDTH_MAX);
	for_each_place(column, copy, stripe) {
		const struct candidate *chosen =
			copy ? partner_of(&all, column, stripe->width) : &all.items[column];

		stripe->places[column][copy] = (struct place){ chosen->depot, ALL_BANDS };
	}
	free(all.items);
	return EXIT_OK;
}

/* Of those that may have it, the first that has the fewest of this title's files. */
bool placement_move(const struct depot_set *set, const struct stripe *stripe, unsigned int column,
		    unsigned int copy, struct id *depot)
{
	const struct id *twin = stripe->copies > 1 ? &stripe->places[column][!copy].depot : NULL;
	const struct member *twin_node = twin ? view_holder(&set->view, twin, NULL) : NULL;
	const struct candidates all = candidates_of(set);
	unsigned int fewest = UINT_MAX;

	for (const struct candidate *each = all.items; each < all.items + all.count; each++) {
		unsigned int files = 0;

		for (unsigned int other = 0; other < stripe->width; other++)
			files += stripe_has(stripe, other, &each->depot);
		if (files >= fewest || stripe_has(stripe, column, &each->depot) ||
		    (each->node == twin_node && has_several_nodes(&all)))
			continue;
		fewest = files;
		*depot = each->depot;
	}
	free(all.items);
	return fewest != UINT_MAX;
}
