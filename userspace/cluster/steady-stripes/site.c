// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <unistd.h>
#include <zlib.h>

#include "cluster/steady-stripes/site.h"
#include "lib/media/index.h"
#include "shared/util/replace.h"

/* These are best effort, on disks that may be full of streams; and an upload ends with a sync. */
#define PATIENCE_NS (20 * NSEC_PER_SEC)
#define UPLOAD_PATIENCE_NS (300 * NSEC_PER_SEC)

struct loader {
	struct etcd_listener listener;
	struct view *view;
};

static void take_entries(struct etcd_listener *listener, const struct etcd_entry *entries,
			 size_t count)
{
	for (size_t i = 0; i < count; i++)
		view_apply(container_of(listener, struct loader, listener)->view, &entries[i]);
}

enum exit_status site_load(struct site *site, bool with_claims)
{
	static const char *const prefixes[] = { KEY_NODES, KEY_DRAINING, KEY_TITLES, KEY_CLAIMS };
	struct loader loader = { { .take = take_entries }, &site->view };
	struct error_text why;
	int64_t revision;

	view_clear(&site->view);
	for (size_t i = 0; i < ARRAY_SIZE(prefixes) - !with_claims; i++)
		if (!etcd_list(prefixes[i], &loader.listener, &revision, &why))
			return fail(EXIT_FAILED, "%s", why.text);
	return EXIT_OK;
}

enum exit_status site_open(struct site *site, const struct stripes_job *job, bool makes_depots)
{
	enum exit_status status = EXIT_OK;

	*site = (struct site){ .is_cluster = job->cluster };
	view_init(&site->view);
	if (job->cluster && job->depots.count)
		return fail(EXIT_USAGE, "a cluster's depots are its nodes'; leave --depot out");
	if (job->cluster)
		return conf_load(job->cluster) ?: site_load(site, false);
	for (size_t i = 0; !status && i < job->depots.count; i++)
		status = depots_add(&site->depots, job->depots.items[i], makes_depots);
	return status;
}

void site_close(struct site *site)
{
	while (site->nr_drafts)
		close(site->drafts[--site->nr_drafts].fd);
	free(site->drafts);
	depots_free(&site->depots);
	view_clear(&site->view);
	grid_free(&site->view.grid);
}

/* One that is not there any more may not be needed. */
static void add_known_depots(struct site *site, struct json_object *directories)
{
	report_divert((struct error_text){ 0 }.text, sizeof(struct error_text));
	for (size_t i = 0; i < array_length(directories); i++)
		depots_add(&site->depots, json_object_get_string(array_at(directories, i)) ?: "",
			   false);
	report_divert(NULL, 0);
}

enum exit_status site_find_title(struct site *site, const char *name, struct stripe *stripe)
{
	const struct title_record *record = view_title(&site->view, name + (*name == '/'));
	struct json_object *document;
	struct error_text why;
	int ret;

	if (site->is_cluster && !record)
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
		add_known_depots(site, row_member(document, "directories"));
	json_object_put(document);
	return ret ? fail_input(ret, name, why.text) : EXIT_OK;
}

static enum exit_status fail_to_write(const struct depot *depot, int error)
{
	const enum exit_status status =
		fail_errno(error, "cannot write to the depot %s", depot->path);

	return error == -ENOSPC || error == -EDQUOT ? EXIT_NO_SPACE : status;
}

static enum exit_status put_here(struct site *site, struct place *place,
				 const struct stripe_file *file, struct cargo *cargo)
{
	const struct depot *depot = depots_find(&site->depots, &place->depot);
	const int fd = depot_draft(depot, cargo->bytes);
	int ret = MIN(fd, 0);

	if (fd >= 0)
		*ARRAY_APPEND(site->drafts, site->nr_drafts) =
			(struct site_draft){ depot, *file, fd };
	for (uint64_t done = 0; !ret && done < cargo->bytes;) {
		const uint8_t *data;
		size_t size;
		const enum exit_status status = cargo->next(cargo, &data, &size);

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
	struct call call;
	struct cargo *cargo;
	const uint8_t *data;
	size_t left;
	uint64_t sent;
	uint32_t crc;
	enum exit_status status;
};

static size_t produce(struct call *call, uint8_t *data, size_t room)
{
	struct upload *upload = container_of(call, struct upload, call);

	while (!upload->left && !upload->status && upload->sent < upload->cargo->bytes)
		upload->status = upload->cargo->next(upload->cargo, &upload->data, &upload->left);
	room = upload->status ? 0 : MIN(room, upload->left);
	if (!room)
		return 0;
	upload->crc = crc32_z(upload->crc, memcpy(data, upload->data, room), room);
	upload->data += room;
	upload->left -= room;
	upload->sent += room;
	return room;
}

static const struct peer *find_peer(const struct site *site, const struct id *depot,
				    struct error_text *why)
{
	const struct member *holder = view_holder(&site->view, depot, NULL);

	if (holder)
		return &holder->peer;
	error_set(why, "the depot %s is %s", depot->text,
		  site->is_cluster ? "on no node that is up" :
				     "not where it was; name it with --depot");
	return NULL;
}

static enum exit_status put_there(const struct site *site, struct place *place,
				  const struct stripe_file *file, struct cargo *cargo)
{
	char *path = peer_file_path(&place->depot, file);
	struct upload upload = { { "PUT", .path = path, .upload_bytes = cargo->bytes,
				   .produce = produce, .patience_ns = UPLOAD_PATIENCE_NS },
				 .cargo = cargo };
	struct error_text why;
	const struct peer *peer = find_peer(site, &place->depot, &why);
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
	free(path);
	if (is_whole || upload.status)
		return upload.status;
	return fail(upload.call.status == 507 ? EXIT_NO_SPACE : EXIT_FAILED, "cannot store %s: %s",
		    file->text, why.text);
}

enum exit_status site_put(struct site *site, struct place *place, const struct stripe_file *file,
			  struct cargo *cargo)
{
	return site->is_cluster ? put_there(site, place, file, cargo) :
				  put_here(site, place, file, cargo);
}

enum exit_status site_publish(struct site *site)
{
	for (const struct site_draft *draft = site->drafts; draft < site->drafts + site->nr_drafts;
	     draft++) {
		const int ret = depot_publish(draft->depot, draft->fd, &draft->file);

		if (ret)
			return fail_to_write(draft->depot, ret);
	}
	return EXIT_OK;
}

bool site_get(const struct site *site, const struct parcel *parcel, uint8_t *data,
	      struct error_text *why)
{
	const struct depot *depot = depots_find(&site->depots, &parcel->depot);
	const struct peer *peer = depot ? NULL : find_peer(site, &parcel->depot, why);
	int fd, ret;

	if (!depot)
		return peer && peer_fetch(peer, parcel, data,
					  &(struct call){ .patience_ns = PATIENCE_NS }, why);
	fd = depot_open(depot, &parcel->file);
	ret = fd < 0 ? fd : steady_read_fully(fd, data, parcel->bytes, parcel->offset);
	if (fd >= 0)
		close(fd);
	return !ret || error_set(why, "%s/%s: %s", depot->path, parcel->file.text,
				 ret == -ESTALE ? "it is cut short" : strerror(-ret));
}

bool site_remove(const struct site *site, const struct id *id, const struct stripe_file *file,
		 struct error_text *why)
{
	const struct depot *depot = depots_find(&site->depots, id);
	const struct peer *peer = depot ? NULL : find_peer(site, id, why);
	const int ret = depot ? depot_remove(depot, file) : 0;
	struct call call = { "DELETE", .patience_ns = PATIENCE_NS };
	char *path;
	bool is_done;

	if (!peer)
		return depot && (!ret || error_set(why, "%s/%s: %s", depot->path, file->text,
						   strerror(-ret)));
	call.path = path = peer_file_path(id, file);
	is_done = peer_call(peer, &call, why);
	free(call.reply);
	free(path);
	return is_done;
}
