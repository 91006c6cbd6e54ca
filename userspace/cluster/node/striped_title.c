// SPDX-License-Identifier: GPL-2.0
#include <errno.h>

#include "cluster/node/fetching.h"
#include "cluster/node/node.h"
#include "cluster/node/striped_title.h"
#include "shared/title/files.h"
#include "shared/util/clock.h"
#include "shared/util/reopen.h"

#define PATIENCE_NS (2 * NSEC_PER_SEC)
#define LAST_PATIENCE_NS (10 * NSEC_PER_SEC)
/* A title that could not be loaded is tried again after this time. */
#define RETRY_NS NSEC_PER_SEC
#define HOLDERS_TRIED 4
#define INODE_DIGITS 15

static int find_in_root(const char *path, struct stripe *stripe, struct error_text *why)
{
	auto_free char *name = alloc_printf("%s" STRIPE_SUFFIX, path);
	auto_put struct json_object *document = NULL;
	struct stat status;
	auto_close const int fd = root_open(name, &status);
	int ret = fd < 0 ? -ENOENT :
			   document_read(file_link(fd).text, &stripe_format, &document, why);

	if (ret && ret != -ENOENT && ret != -EBADMSG)
		error_set(why, "%s", strerrordesc_np(-ret));
	if (ret != -ENOENT)
		ret = !ret && stripe_from_json(document, stripe, why) ? 0 : -EBADMSG;
	return ret;
}

int striped_title_find(const char *path, struct stripe *stripe, struct error_text *why)
{
	const struct title_record *record;
	int ret = find_in_root(path, stripe, why);

	if (ret != -ENOENT || !node.is_clustered)
		return ret;
	guard(&node.lock);
	record = view_title(&node.view, path);
	if (record) {
		*stripe = record->stripe;
		*why = record->why;
		ret = *why->text ? -EBADMSG : 0;
	} else if (!node.view.revision) {
		*why = node.trouble;
		ret = -EAGAIN;
	}
	return ret;
}

struct stat striped_title_status(const struct stripe *stripe)
{
	char digits[INODE_DIGITS + 1] = "";

	return (struct stat){
		.st_ino = strtoull(memcpy(digits, stripe->id.text, INODE_DIGITS), NULL, 16),
		.st_mode = S_IFREG,
		.st_size = stripe->bytes,
		.st_mtim = { stripe->modified_ns / NSEC_PER_SEC,
			     stripe->modified_ns % NSEC_PER_SEC },
	};
}

/* Some of the depots that have the head, each once, and this node's own first. */
static size_t find_holders(const struct stripe *stripe, struct replica *replicas)
{
	size_t count = 0;

	guard(&node.lock);
	for (int is_own = 1; is_own >= 0; is_own--) {
		for_each_place(column, copy, stripe) {
			const struct id *depot = &stripe->places[column][copy].depot;
			const struct member *holder = view_holder(&node.view, depot, NULL);
			bool is_new = holder && node_is_self(&holder->peer) == is_own &&
				      count < HOLDERS_TRIED;

			for (size_t i = 0; i < count; i++)
				is_new = is_new && !id_equals(&replicas[i].depot, depot);
			if (is_new)
				replicas[count++] = (struct replica){ *depot, holder->peer };
		}
	}
	return count;
}

static void load_head(struct striped_title *striped)
{
	const struct stripe *stripe = &striped->stripe;
	struct title *title = &striped->title;
	struct replica replicas[HOLDERS_TRIED];
	const size_t count =
		stripe->head_bytes <= HEAD_BYTES_MAX ? find_holders(stripe, replicas) : 0;
	uint8_t *bytes = alloc_array(NULL, count ? stripe->head_bytes : 1, 1);

	title->state = TITLE_UNKNOWN;
	error_set(&title->why, node.is_clustered ?
				       "no node that has it is up" :
				       "none of its depots is a --depot of this server");
	for (size_t i = 0; i < count && !title->index; i++) {
		const struct file_part part = { replicas[i].depot,
						stripe_file(&stripe->id, STRIPE_HEAD),
						.bytes = stripe->head_bytes };
		const struct http_call terms = { .patience_ns = i + 1 < count ? PATIENCE_NS :
										LAST_PATIENCE_NS };

		if (!fetch_part(&replicas[i].peer, &part, bytes, terms, &title->why))
			continue;
		title->state = TITLE_DAMAGED;
		if (!head_decode(&striped->head, stripe, bytes, &title->index, &title->why))
			head_free(&striped->head);
	}
	free(bytes);
}

static void free_head(struct title *title)
{
	head_free(&container_of(title, struct striped_title, title)->head);
}

struct title *striped_title_load(const struct stripe *stripe)
{
	const struct stat status = striped_title_status(stripe);
	struct title *stand_in = NULL, *title = catalogue_take(&status, &stand_in);
	struct striped_title *striped;

	if (title)
		return title;

	striped = alloc_zeroed(sizeof(*striped));
	striped->stripe = *stripe;
	title = &striped->title;
	*title = (struct title){ status, .free_more = free_head, .holders = 1 };
	load_head(striped);
	title->more_memory = sizeof(*stripe) + striped->head.nr_blocks * sizeof(uint32_t) +
			     striped->head.nr_fragments * sizeof(struct fragment);
	title->expires_ns = title->index ? 0 : clock_now_ns() + RETRY_NS;
	catalogue_publish(title, stand_in);
	return title;
}

void striped_title_list(struct words *paths, size_t most)
{
	guard(&node.lock);
	for_each_record(struct title_record, title, &node.view.titles)
		if (paths->count < most && root_may_serve(title->record.name))
			words_add(paths, alloc_printf("%s", title->record.name));
}
