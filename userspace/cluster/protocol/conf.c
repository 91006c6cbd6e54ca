// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <errno.h>
#include <ini.h>
#include <libgen.h>
#include <unistd.h>

#include "cluster/protocol/conf.h"
#include "cluster/stripe/stripe.h"
#include "lib/text/lines.h"
#include "shared/util/units.h"

#define VERSION 1
#define ENDPOINTS_MAX 16
#define LEASE_MIN_NS (2 * NSEC_PER_SEC)
#define LEASE_MAX_NS (300 * NSEC_PER_SEC)
#define NAME_LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-._"

struct conf conf = { "steady", .round_ns = ROUND_NS, .lease_ns = 5 * NSEC_PER_SEC };

struct reading {
	const char *path;
	struct steady_lines lines;
	struct error_text why;
	enum exit_status status;
};

enum exit_status conf_check_name(const char *what, const char *name)
{
	if (*name && !name[strspn(name, NAME_LETTERS)] && strlen(name) < RESOURCE_NAME_SIZE)
		return EXIT_OK;
	return fail(EXIT_USAGE, "the name of a %s is up to %d letters, digits or -._, not '%.80s'",
		    what, RESOURCE_NAME_SIZE - 1, name);
}

static char *unquoted(char *text)
{
	const size_t length = strlen(text);

	if (length < 2 || !strchr("\"'", *text) || text[length - 1] != *text)
		return text;
	text[length - 1] = '\0';
	return text + 1;
}

static enum exit_status take_endpoints(char *list)
{
	for (char *url; (url = strsep(&list, ",; \t"));) {
		size_t length;

		url = unquoted(url);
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

static enum exit_status take_version(const char *text)
{
	uint64_t version;

	if (parse_count("version", text, 1, UINT32_MAX, &version))
		return EXIT_USAGE;
	return version <= VERSION ?
		       EXIT_OK :
		       fail(EXIT_USAGE, "this is for a later release; this one reads version %d",
			    VERSION);
}

/* A relative one counts from the file that names it. */
static enum exit_status take_path(const struct reading *reading, char **path, const char *text)
{
	char *copy = alloc_printf("%s", reading->path);

	free(*path);
	*path = *text == '/' ? alloc_printf("%s", text) :
			       alloc_printf("%s/%s", dirname(copy), text);
	free(copy);
	return access(*path, R_OK) ? fail_errno(errno, "cannot read %s", *path) : EXIT_OK;
}

static enum exit_status take_setting(const struct reading *reading, const char *key, char *value)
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
			return take_path(reading, paths[i].path, value);
	if (!strcmp(key, "etcd"))
		return take_endpoints(value);
	if (!strcmp(key, "round"))
		return parse_round(value, &conf.round_ns);
	if (!strcmp(key, "lease"))
		return take_lease(value);
	if (!strcmp(key, "version"))
		return take_version(value);
	if (strcmp(key, "name") != 0)
		return fail(EXIT_USAGE, "'%.60s' is no setting; see steady-cluster(7)", key);
	snprintf(conf.name, sizeof(conf.name), "%s", value);
	return conf_check_name("cluster", value);
}

static int take_line(void *context, const char *section, const char *name, const char *value)
{
	char *key = alloc_printf("%s", name), *text = alloc_printf("%s", value);
	struct reading *reading = context;

	(void)section;
	for (char *at = key; *at; at++)
		*at = strchr("_ ", *at) ? '-' : (char)tolower((unsigned char)*at);
	reading->status = take_setting(reading, key, strchr(text, ',') ? text : unquoted(text));
	free(key);
	free(text);
	return !reading->status;
}

/* Lines go to inih unindented, or it would take them to continue the one before. */
static char *next_line(char *buffer, int size, void *context)
{
	struct reading *reading = context;
	const char *text = reading->lines.text;
	int ret;

	report_blame(NULL, 0);
	ret = reading->status ? 0 : steady_lines_next(&reading->lines);
	if (ret < 0)
		reading->status = fail_input(ret, reading->path, reading->why.text);
	if (ret <= 0)
		return NULL;
	report_blame(reading->path, reading->lines.number);
	snprintf(buffer, size, "%s\n", text + strspn(text, " \t"));
	return buffer;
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
	struct reading reading = { .path = path };
	int ret =
		steady_lines_open(&reading.lines, path, reading.why.text, sizeof(reading.why.text));

	ini_max_line = sizeof(reading.lines.text);
	ini_inline_comment_prefixes = "#";
	if (ret)
		reading.status = fail_input(ret, path, reading.why.text);
	else
		ret = ini_parse_stream(next_line, &reading, take_line, &reading);
	report_blame(NULL, 0);
	steady_lines_close(&reading.lines);

	if (ret && !reading.status)
		return fail(EXIT_USAGE, "%s: line %d: this is not 'key = value' or a # comment",
			    path, ret);
	return reading.status ?: check_whole(path);
}
