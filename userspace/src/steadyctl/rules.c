// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <pwd.h>
#include <unistd.h>

#include "shared/util/text.h"
#include "shared/util/units.h"
#include "src/steadyctl/steadyctl.h"
#include "src/steadyctl/rule_warnings.h"

static const char help[] =
	"Usage: steadyctl rules [--json] [FILE]\n"
	"Check steadyd's rules, and show them as they are understood, with their defaults.\n"
	"Warn of a rule that can never give a stream.\n"
	"Rules are read from FILE, $" RULESET_VARIABLE " or " RULESET_PATH ", and then from\n"
	"the .conf files in the directory of that name with .d for .conf.\n"
	"\n"
	"  -J, --json  print JSON\n"
	"\n"
	"Example of a rule:\n"
	"  [films]\n"
	"  path = /srv/films\n"
	"  rate = 20Mbit/s";

static void append_text(struct json_object *array, const char *text)
{
	char escaped[TEXT_ESCAPED_SIZE(PATH_MAX)];

	text_escape(escaped, sizeof(escaped), text);
	json_object_array_add(array, json_object_new_string(escaped));
}

static void put_globs(struct json_object *row, const char *key, const struct globs *globs)
{
	struct json_object *array = object_put_array(row, key);

	for (size_t i = 0; i < globs->count; i++)
		append_text(array, globs->items[i].text);
}

static void put_rule(struct json_object *row, const struct rule *rule)
{
	struct json_object *array;

	object_put_text(row, "name", rule->name);
	object_put_text(row, "file", rule->file);
	object_put_unsigned(row, "line", rule->line);
	put_globs(row, "paths", &rule->paths);
	array = object_put_array(row, "programs");
	for (size_t i = 0; i < rule->programs.count; i++)
		append_text(array, rule->programs.items[i]);
	array = object_put_array(row, "uids");
	for (size_t i = 0; i < rule->nr_users; i++)
		json_object_array_add(array, json_object_new_int64(rule->users[i]));
	put_globs(row, "cgroups", &rule->cgroups);
	object_put_text(row, "direction", direction_words[rule->direction]);
	object_put_flag(row, "auto", rule->is_auto);
	json_object_object_add(row, "rate_bytes_per_second",
			       rule->rate ? json_object_new_uint64(rule->rate) : NULL);
	object_put_unsigned(row, "min_size_bytes", rule->min_size);
	object_put_number(row, "priority", rule->priority);
	object_put_number(row, "probation_ns", rule->probation_ns);
	object_put_text(row, "on_refusal", on_refusal_words[rule->on_refusal]);
	object_put_flag(row, "excluded", rule->is_excluded);
}

static void print_json(const struct rules *rules, const struct rule_warnings *warnings)
{
	struct json_object *document = json_object_new_object(), *rows;

	object_put_number(document, "version", RULESET_VERSION);
	rows = object_put_array(document, "rules");
	for (size_t i = 0; i < rules->count; i++)
		put_rule(array_append_object(rows), &rules->items[i]);
	rows = object_put_array(document, "warnings");
	for (size_t i = 0; i < warnings->count; i++) {
		struct json_object *row = array_append_object(rows);

		object_put_text(row, "rule", warnings->items[i].rule->name);
		object_put_text(row, "kind", warnings->items[i].kind);
		object_put_text(row, "text", warnings->items[i].text);
	}
	object_print(document);
}

static void print_key(const char *key, const char *value)
{
	char escaped[TEXT_ESCAPED_SIZE(PATH_MAX)], shown[TEXT_ESCAPED_SIZE(PATH_MAX)];

	text_escape(escaped, sizeof(escaped), value);
	text_for_locale(shown, sizeof(shown), escaped);
	printf("%-11s %s\n", key, shown);
}

static void print_user(uid_t user)
{
	const struct passwd *account = getpwuid(user);
	char number[sizeof("4294967295")];

	snprintf(number, sizeof(number), "%u", user);
	print_key("user", account ? account->pw_name : number);
}

static void print_rule(const struct rule *rule)
{
	char priority[sizeof("-2147483648")];

	print_key("rule", rule->name);
	for (size_t i = 0; i < rule->paths.count; i++)
		print_key("path", rule->paths.items[i].text);
	for (size_t i = 0; i < rule->programs.count; i++)
		print_key("program", rule->programs.items[i]);
	for (size_t i = 0; i < rule->nr_users; i++)
		print_user(rule->users[i]);
	for (size_t i = 0; i < rule->cgroups.count; i++)
		print_key("cgroup", rule->cgroups.items[i].text);
	print_key("direction", direction_words[rule->direction]);
	if (rule->is_excluded) {
		print_key("rate", "none");
		return;
	}
	if (rule->is_auto)
		print_key("rate", "auto");
	if (rule->rate)
		print_key(rule->is_auto ? "fallback" : "rate", format_rate(rule->rate).text);
	print_key("min-size", format_size(rule->min_size).text);
	print_key("probation", rule->probation_ns ? format_time(rule->probation_ns).text : "none");
	print_key("on-refusal", on_refusal_words[rule->on_refusal]);
	snprintf(priority, sizeof(priority), "%d", rule->priority);
	print_key("priority", priority);
}

static void print_text(const struct rules *rules)
{
	for (size_t i = 0; i < rules->count; i++) {
		if (i)
			putchar('\n');
		print_rule(&rules->items[i]);
	}
}

static enum exit_status show(const char *path, bool as_json)
{
	struct rule_warnings warnings;
	struct rules rules;
	enum exit_status status = ruleset_read(path, &rules);

	if (status)
		return status;
	if (!rules.count)
		report("there are no rules in %s", path);
	warnings = rule_warnings_find(&rules);
	if (as_json)
		print_json(&rules, &warnings);
	else
		print_text(&rules);
	/* After the rules, which may fill the screen. */
	fflush(stdout);
	for (size_t i = 0; i < warnings.count; i++)
		report("warning: rule [%s]: %s", warnings.items[i].rule->name,
		       warnings.items[i].text);
	rule_warnings_free(&warnings);
	rules_free(&rules);
	return EXIT_OK;
}

static enum exit_status run(int argc, char **argv)
{
	const char *path = ruleset_default_path();
	bool as_json = false;
	const struct command_option options[] = {
		{ "json", 'J', .flag = &as_json },
		{ 0 },
	};

	command_option(&rules_command, argc, argv, options);
	if (optind < argc && command_operand(&rules_command, argc, argv, "file", &path))
		return EXIT_USAGE;
	if (optind < argc && access(path, F_OK))
		return fail_errno(errno, "cannot read %s", path);
	return show(path, as_json);
}

const struct command rules_command = {
	.name = "rules",
	.summary = "check and show the rules by which steadyd gives files streams",
	.run = run,
	.help = help,
};
