// SPDX-License-Identifier: GPL-2.0
/*
 * The frames of a fragment are sent in another order than they are stored in, and a stream
 * must be read in order. So they pass through memory.
 */
#include "lib/media/restore.h"
#include "shared/util/alloc.h"
#include "shared/util/util.h"
#include "src/steady-serve/appetite.h"
#include "src/steady-serve/reel.h"

/* The kernel sees where the reader is only between reads. */
#define PIECE_MAX (256 * KIB)
#define PIECE_MIN (32 * KIB)

static void fit(struct spool *spool)
{
	if (spool->room < spool->prefix || spool->room / 2 > spool->prefix) {
		free(spool->data);
		spool->room = spool->prefix + spool->prefix / 8 + 1;
		spool->data = alloc_array(NULL, spool->room, 1);
	}
}

static bool choose_prefix(struct reel *reel, bool is_due)
{
	if (!reel->wire->claim.source->choose_prefix(reel, is_due))
		return false;
	if (is_due || reel->next.prefix)
		fit(&reel->next);
	return true;
}

static void thread_next(struct reel *reel, const struct index_fragment *fragment)
{
	reel->next.fragment = fragment <= reel->last ? fragment : NULL;
	reel->next.loaded = reel->next.prefix = 0;
	if (reel->next.fragment)
		choose_prefix(reel, false);
}

struct reel reel_begin(struct wire *wire, uint64_t first, uint64_t last)
{
	const struct steady_index *index = wire->claim.title->index;
	struct reel reel = { wire, .last = &index->fragments[steady_fragment_at(index, last)] };

	thread_next(&reel, &index->fragments[steady_fragment_at(index, first)]);
	return reel;
}

void reel_end(struct reel *reel)
{
	free(reel->sent.data);
	free(reel->next.data);
}

/* Unless it @must, it reads only what has come from the disk already. */
static bool load(struct reel *reel, uint64_t goal, bool must)
{
	struct spool *next = &reel->next;
	struct wire *wire = reel->wire;

	while (next->loaded < goal) {
		const uint64_t offset = wire->claim.title->index->data_offset +
					next->fragment->offset + next->loaded;
		const size_t size = MIN(goal - next->loaded, PIECE_MAX);
		int ret;

		if (must ? !wire_await(wire, offset, offset + size) :
			   !appetite_is_met(wire, offset + size))
			break;
		ret = steady_read_fully(wire->claim.fd, next->data + next->loaded, size, offset);
		if (ret)
			return wire_fail_errno(wire, ret);
		next->loaded += size;
		wire_note_offset(wire, offset + size - 1);
	}
	return !wire->ending;
}

bool reel_turn(struct reel *reel)
{
	const struct spool spare = reel->sent;

	if (reel->wire->ending || !reel->next.fragment || !choose_prefix(reel, true) ||
	    !load(reel, reel->next.prefix, true))
		return false;
	reel->sent = reel->next;
	reel->next = spare;
	thread_next(reel, reel->sent.fragment + 1);
	return true;
}

/* The stream goes on evenly, however much has been read. */
bool reel_advance(struct reel *reel, double part)
{
	const struct spool *next = &reel->next;
	const uint64_t goal = (uint64_t)((double)next->prefix * MAX(MIN(part, 1), 0));
	struct wire *wire = reel->wire;

	if (goal >= next->loaded + MIN(PIECE_MIN, next->prefix / 16) && !load(reel, goal, false))
		return false;
	if (goal)
		wire->claim.offset =
			wire->claim.title->index->data_offset + next->fragment->offset + goal - 1;
	return true;
}
