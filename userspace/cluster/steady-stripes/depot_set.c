// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <unistd.h>
#include <zlib.h>

#include "cluster/steady-stripes/depot_set.h"
#include "lib/media/index.h"
#include "shared/util/replace.h"

/* These are best effort, on disks that may be full of streams; and an upload ends with a sync. */
#define PATIENCE_NS (20 * NSEC_PER_SEC)
#define UPLOAD_PATIENCE_NS (300 * NSEC_PER_SEC)

enum exit_status depot_set_load(struct depot_set *set, bool with_claims)
{
	static const char *const prefixes[] = { KEY_NODES, KEY_DRAINING, KEY_TITLES, KEY_CLAIMS };
	struct etcd_entries entries = { 0 };
	struct error_text why;
	bool is_whole = true;

	for (size_t i = 0; is_whole && i < ARRAY_SIZE(prefixes) - !with_claims; i++)
		is_whole = etcd_list(prefixes[i], &entries, &(int64_t){ 0 }, &why);
	view_clear(&set->view);
	view_apply_all(&set->view, &entries);
	etcd_entries_free(&entries);
	return is_whole ? EXIT_OK : fail(EXIT_FAILED, "%s", why.text);
}

enum exit_status depot_set_open(struct depot_set *set, const struct stripes_job *job,
				bool makes_depots)
{
	enum exit_status status = EXIT_OK;

	*set = (struct depot_set){ .is_cluster = job->cluster };
	view_init(&set->view);
	if (job->cluster && job->depots.count)
		return fail(EXIT_USAGE, "a cluster's depots are its nodes'; leave --depot out");
	if (job->cluster)
		return conf_load(job->cluster) ?: depot_set_load(set, false);
	for (size_t i = 0; !status && i < job->depots.count; i++)
		status = depots_add(&set->depots, job->depots.items[i], makes_depots);
	return status;
}

void depot_set_close(struct depot_set *set)
{
	while (set->nr_drafts)
		close(set->drafts[--set->nr_drafts].fd);
	free(set->drafts);
	depots_free(&set->depots);
	view_clear(&set->view);
	slot_table_free(&set->view.slots);
}

/* One that is not there any more may not be needed. */
static void add_known_depots(struct depot_set *set, struct json_object *directories)
{
	report_divert((struct error_text){ 0 }.text, sizeof(struct error_text));
	for (size_t i = 0; i < array_length(directories); i++)
		depots_add(&set->depots, json_object_get_string(array_at(directories, i)) ?: "",
			   false);
	report_divert(NULL, 0);
}

enum exit_status depot_set_find_title(struct depot_set *set, const char *name,
				      struct stripe *stripe)
{
	const struct title_record *record = view_title(&set->view, name + (*name == '/'));
	struct json_object *document;
	struct error_text why;
	int ret;

	if (set->is_cluster && !record)
		return fail(EXIT_USAGE,
			    "the cluster has no title %s; 'steadyctl cluster' lists them", name);
	if (record) {
		*stripe = record->stripe;
		return *record->why.text ? fail_input(-EBADMSG, name, record->why.text) : EXIT_OK;
	}

	ret = document_read(name, &stripe_format, &document, &why);
	if (!ret && !stripe_from_json(document, stripe, &why))
		ret = -EBADMSG;
	if (!ret)
		add_known_depots(set, row_member(document, "directories"));
	json_object_put(document);
	return ret ? fail_input(ret, name, why.text) : EXIT_OK;
}

static enum exit_status fail_to_write(const struct depot *depot, int error)
{
	const enum exit_status status =
		fail_errno(error, "cannot write to the depot %s", depot->path);

	return error == -ENOSPC || error == -EDQUOT ? EXIT_NO_SPACE : status;
}

static enum exit_status put_here(struct depot_set *set, struct place *place,
				 const struct stripe_file *file, struct file_contents *contents)
{
	const struct depot *depot = depots_find(&set->depots, &place->depot);
	const int fd = depot_draft(depot, contents->bytes);
	int ret = MIN(fd, 0);

	if (fd >= 0)
		*ARRAY_APPEND(set->drafts, set->nr_drafts) =
			(struct depot_set_draft){ depot, *file, fd };
	for (uint64_t done = 0; !ret && done < contents->bytes;) {
		const uint8_t *data;
		size_t size;
		const enum exit_status status = contents->next(contents, &data, &size);

		if (status)
			return status;
		ret = write_fully(fd, data, size);
		done += size;
	}
	if (ret || fsync(fd))
		return fail_to_write(depot, ret ?: -errno);
	place->bands = depot_bands(fd);
	return EXIT_OK;
}

struct upload {
	struct http_call call;
	struct file_contents *contents;
	const uint8_t *data;
	size_t left;
	uint64_t sent;
	uint32_t crc;
	enum exit_status status;
};

static size_t produce(struct http_call *call, uint8_t *data, size_t room)
{
	struct upload *upload = container_of(call, struct upload, call);

	while (!upload->left && !upload->status && upload->sent < upload->contents->bytes)
		upload->status =
			upload->contents->next(upload->contents, &upload->data, &upload->left);
	room = upload->status ? 0 : MIN(room, upload->left);
	if (!room)
		return 0;
	upload->crc = crc32_z(upload->crc, memcpy(data, upload->data, room), room);
	upload->data += room;
	upload->left -= room;
	upload->sent += room;
	return room;
}

static const struct peer *find_peer(const struct depot_set *set, const struct id *depot,
				    struct error_text *why)
{
	const struct member *holder = view_holder(&set->view, depot, NULL);

	if (holder)
		return &holder->peer;
	error_set(why, "the depot %s is %s", depot->text,
		  set->is_cluster ? "on no node that is up" :
				    "not where it was; name it with --depot");
	return NULL;
}

static enum exit_status put_there(const struct depot_set *set, struct place *place,
				  const struct stripe_file *file, struct file_contents *contents)
{
	auto_free char *path = peer_file_path(&place->depot, file);
	struct upload upload = { { "PUT", .path = path, .upload_bytes = contents->bytes,
				   .produce = produce, .patience_ns = UPLOAD_PATIENCE_NS },
				 .contents = contents };
	struct error_text why;
	const struct peer *peer = find_peer(set, &place->depot, &why);
	struct json_object *answer = peer && peer_call(peer, &upload.call, &why) ?
					     json_tokener_parse(upload.call.reply) :
					     NULL;
	const bool is_whole =
		answer &&
		(row_number(answer, "crc") == upload.crc ||
		 error_set(&why, "node %s has got other bytes than were sent", peer->name));

	place->bands =
		(struct bands){ row_number(answer, "first_band"), row_number(answer, "last_band") };
	json_object_put(answer);
	free(upload.call.reply);
	if (is_whole || upload.status)
		return upload.status;
	return fail(upload.call.status == 507 ? EXIT_NO_SPACE : EXIT_FAILED, "cannot store %s: %s",
		    file->text, why.text);
}

enum exit_status depot_set_put(struct depot_set *set, struct place *place,
			       const struct stripe_file *file, struct file_contents *contents)
{
	return set->is_cluster ? put_there(set, place, file, contents) :
				 put_here(set, place, file, contents);
}

enum exit_status depot_set_publish(struct depot_set *set)
{
	for (const struct depot_set_draft *draft = set->drafts;
	     draft < set->drafts + set->nr_drafts; draft++) {
		const int ret = depot_publish(draft->depot, draft->fd, &draft->file);

		if (ret)
			return fail_to_write(draft->depot, ret);
	}
	return EXIT_OK;
}

bool depot_set_get(const struct depot_set *set, const struct file_part *part, uint8_t *data,
		   struct error_text *why)
{
	const struct depot *depot = depots_find(&set->depots, &part->depot);
	const struct peer *peer = depot ? NULL : find_peer(set, &part->depot, why);
	auto_close int fd = -1;
	int ret;

	if (!depot)
		return peer && peer_fetch(peer, part, data,
					  &(struct http_call){ .patience_ns = PATIENCE_NS }, why);
	fd = depot_open(depot, &part->file);
	ret = fd < 0 ? fd : steady_read_fully(fd, data, part->bytes, part->offset);
	return !ret || error_set(why, "%s/%s: %s", depot->path, part->file.text,
				 ret == -ESTALE ? "it is cut short" : strerror(-ret));
}

bool depot_set_remove(const struct depot_set *set, const struct id *id,
		      const struct stripe_file *file, struct error_text *why)
{
	const struct depot *depot = depots_find(&set->depots, id);
	const struct peer *peer = depot ? NULL : find_peer(set, id, why);
	const int ret = depot ? depot_remove(depot, file) : 0;
	auto_free char *path = peer_file_path(id, file);
	struct http_call call = { "DELETE", .path = path, .patience_ns = PATIENCE_NS };
	bool is_done;

	if (!peer)
		return depot && (!ret || error_set(why, "%s/%s: %s", depot->path, file->text,
						   strerror(-ret)));
	is_done = peer_call(peer, &call, why);
	free(call.reply);
	return is_done;
}
