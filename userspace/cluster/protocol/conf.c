// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <errno.h>
#include <libgen.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "cluster/protocol/conf.h"
#include "cluster/stripe/stripe.h"
#include "shared/util/scoped.h"
#include "shared/util/config.h"
#include "shared/util/units.h"

#define VERSION 1
/* A semicolon may part the URLs of etcd. */
#define COMMENT_MARKS "#"
#define ENDPOINTS_MAX 16
#define LEASE_MIN_NS (2 * NSEC_PER_SEC)
#define LEASE_MAX_NS (300 * NSEC_PER_SEC)
#define NAME_LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-._"

struct conf conf = { "steady", .round_ns = ROUND_NS, .lease_ns = 5 * NSEC_PER_SEC };

enum exit_status conf_check_name(const char *what, const char *name)
{
	if (*name && !name[strspn(name, NAME_LETTERS)] && strlen(name) < RESOURCE_NAME_SIZE)
		return EXIT_OK;
	return fail(EXIT_USAGE, "the name of a %s is up to %d letters, digits or -._, not '%.80s'",
		    what, RESOURCE_NAME_SIZE - 1, name);
}

static enum exit_status take_endpoints(char *list)
{
	for (char *url; (url = strsep(&list, ",; \t"));) {
		struct config_value item;
		size_t length;

		if (config_value(url, COMMENT_MARKS, &item))
			return EXIT_USAGE;
		url = item.text;
		for (length = 0; url[length]; length++)
			url[length] = (char)tolower((unsigned char)url[length]);
		if (!length)
			continue;
		if (strncmp(url, "http://", 7) != 0 && strncmp(url, "https://", 8) != 0)
			return fail(EXIT_USAGE, "'%.80s' is not a URL like http://HOST:2379", url);
		if (conf.etcd.count == ENDPOINTS_MAX)
			return fail(EXIT_USAGE, "etcd has more than %d URLs", ENDPOINTS_MAX);
		words_add(&conf.etcd,
			  alloc_printf("%.*s", (int)length - (url[length - 1] == '/'), url));
	}
	return EXIT_OK;
}

static enum exit_status take_lease(const char *text)
{
	const enum exit_status status = parse_duration(text, &conf.lease_ns);

	if (status || (conf.lease_ns >= LEASE_MIN_NS && conf.lease_ns <= LEASE_MAX_NS))
		return status;
	return fail(EXIT_USAGE, "a lease lasts from 2s to 5min");
}

/* A relative one counts from the file that names it. */
static enum exit_status take_path(const struct config *config, char **path, const char *text)
{
	auto_free char *copy = alloc_printf("%s", config->path);

	free(*path);
	*path = *text == '/' ? alloc_printf("%s", text) :
			       alloc_printf("%s/%s", dirname(copy), text);
	return access(*path, R_OK) ? fail_errno(errno, "cannot read %s", *path) : EXIT_OK;
}

static enum exit_status take_setting(const struct config *config, const char *key, char *value)
{
	const struct {
		const char *key;
		char **path;
	} paths[] = {
		{ "secret-file", &conf.secret_file },
		{ "tls-ca", &conf.peers.ca },
		{ "tls-certificate", &conf.peers.certificate },
		{ "tls-key", &conf.peers.key },
		{ "etcd-ca", &conf.etcd_trust.ca },
		{ "etcd-certificate", &conf.etcd_trust.certificate },
		{ "etcd-key", &conf.etcd_trust.key },
	};

	if (!*value)
		return fail(EXIT_USAGE, "%.60s has no value", key);
	for (size_t i = 0; i < ARRAY_SIZE(paths); i++)
		if (!strcmp(key, paths[i].key))
			return take_path(config, paths[i].path, value);
	if (!strcmp(key, "etcd"))
		return take_endpoints(value);
	if (!strcmp(key, "round"))
		return parse_round(value, &conf.round_ns);
	if (!strcmp(key, "lease"))
		return take_lease(value);
	if (!strcmp(key, "version"))
		return config_check_version(value, VERSION);
	if (strcmp(key, "name") != 0)
		return fail(EXIT_USAGE, "'%.60s' is no setting; see steady-cluster(7)", key);
	snprintf(conf.name, sizeof(conf.name), "%s", value);
	return conf_check_name("cluster", value);
}

static enum exit_status take_key(struct config *config, const char *key, char *text)
{
	struct config_value value;

	return config_value(text, COMMENT_MARKS, &value) ?: take_setting(config, key, value.text);
}

static enum exit_status check_whole(const char *path)
{
	if (!conf.etcd.count)
		return fail(EXIT_USAGE, "%s has no line 'etcd = http://HOST:2379'", path);
	if (!conf.secret_file)
		return fail(EXIT_USAGE, "%s has no line 'secret-file = FILE'", path);
	if (!conf.peers.certificate != !conf.peers.key ||
	    !conf.etcd_trust.certificate != !conf.etcd_trust.key)
		return fail(EXIT_USAGE, "%s names a certificate or its key without the other",
			    path);
	return secret_load(conf.secret_file, &conf.secret);
}

enum exit_status conf_load(const char *path)
{
	return config_read(&(struct config){ path, .on_key = take_key }) ?: check_whole(path);
}
