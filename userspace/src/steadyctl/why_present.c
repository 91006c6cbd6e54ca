// SPDX-License-Identifier: GPL-2.0
/* What would keep a stream from a file now: its disk, the daemon or the rules. */
#include <string.h>

#include "shared/follow/disk_alias.h"
#include "shared/profile/readiness.h"
#include "shared/rules/rules.h"
#include "shared/util/scoped.h"
#include "src/steadyctl/why_parts.h"

/* As "sda (/srv/films, ST8000VN004)", escaped. */
static struct quoted name_disk(const struct disk *disk)
{
	const struct disk_alias alias = disk_alias_of(disk->name);
	auto_free char *name = alloc_printf("%s (%s)", disk->name, alias.full);

	return escaped(*alias.full ? name : disk->name);
}

/* Returns whether all are enabled. */
static bool explain_its_disks(struct inquiry *inquiry, const struct diagnosis *diagnosis)
{
	bool are_enabled = true;

	for_each_disk(disk, &diagnosis->disks) {
		auto_free char *fix = fix_enable(diagnosis->volumes.mount_point);

		if (disk_is_selected(disk) || enabled_read(disk).exists)
			continue;
		inquiry_answer(inquiry, "not-enabled", fix,
			       "The disk %s is not enabled, so nothing on it can have a stream.",
			       name_disk(disk).text);
		are_enabled = false;
	}
	return are_enabled;
}

/* What the caller may do says nothing of the program that played. */
static void explain_findings(struct inquiry *inquiry, const struct diagnosis *diagnosis)
{
	for_each_finding(finding, diagnosis) {
		if (!strcmp(finding->kind, "permission"))
			continue;
		if (finding->prevents)
			inquiry_answer(inquiry, "not-guaranteed", finding->fix,
				       "It has no guarantee now: %s.", escaped(finding->text).text);
		else if (!strcmp(finding->kind, "slow") || !strcmp(finding->kind, "mergerfs"))
			inquiry_answer(inquiry, "remark", finding->fix, "Note that %s.",
				       escaped(finding->text).text);
	}
}

static void explain_all_disks(struct inquiry *inquiry)
{
	auto_free char *fix = alloc_printf("%ssteadyctl enable DIRECTORY", fix_sudo());
	struct disk_set selected = { 0 };
	struct readiness_list list;

	if (!readiness_read(&list) && !disk_set_scan(&selected, disk_is_selected) && !list.count &&
	    !selected.count)
		inquiry_answer(inquiry, "not-enabled", fix,
			       "No disk is enabled, so nothing can have a stream.");
	for_each_readiness(readiness, &list)
		if (readiness->fault.cause)
			inquiry_answer(inquiry, "not-guaranteed", readiness->fault.fix,
				       "The disk %s guarantees nothing now: %s.",
				       *readiness->disk.name ? name_disk(&readiness->disk).text :
							       escaped(readiness->identity).text,
				       escaped(readiness->fault.text).text);
	disk_set_free(&selected);
	readiness_free(&list);
}

/* A rule may cover some files of a directory by a pattern, or from further down. */
static bool reaches_into(const struct rule *rule, const struct words *names)
{
	for (size_t i = 0; i < rule->paths.count; i++) {
		const struct glob *glob = &rule->paths.items[i];

		for (size_t j = 0; j < names->count; j++)
			if (path_within(glob->real_root, names->items[j]) ||
			    (*glob->rest && path_within(names->items[j], glob->real_root)))
				return true;
	}
	return false;
}

static const char *condition_of(const struct rule *rule)
{
	if (rule->direction == DIRECTION_WRITE)
		return "while it is written";
	if (rule->programs.count)
		return "for some programs";
	if (rule->nr_users)
		return "for some users";
	return rule->cgroups.count ? "for some cgroups" : NULL;
}

/* Returns whether later rules have no say. */
static bool explain_rule(struct inquiry *inquiry, const struct rule *rule)
{
	const char *condition = condition_of(rule);

	if (rule->is_excluded)
		inquiry_answer(inquiry, "excluded", NULL,
			       "Rule [%s] excludes it%s%s, by rate = none.",
			       escaped(rule->name).text, condition ? " " : "", condition ?: "");
	else if (condition)
		inquiry_answer(inquiry, "narrow-rule", NULL, "Rule [%s] covers it only %s.",
			       escaped(rule->name).text, condition);
	return !condition;
}

static bool had_stream(const struct inquiry *inquiry)
{
	for_each_row(event, inquiry->events)
		if (event_is_stream(event))
			return true;
	return false;
}

static void explain_rules(struct inquiry *inquiry, const struct topic_file *file)
{
	const char *path = ruleset_default_path();
	bool is_covered = false;
	struct rules rules;

	if (ruleset_read(path, &rules)) {
		inquiry_answer(
			inquiry, "bad-rules", "steadyctl rules",
			"The rules cannot be used. steadyd keeps those that it last took, if any.");
		return;
	}
	for (struct rule *rule = rules.items; rule < rules.items + rules.count; rule++) {
		globs_resolve(&rule->paths);
		if (!rule_covers_file(rule, &file->names)) {
			is_covered |= file->is_directory && reaches_into(rule, &file->names);
			continue;
		}
		is_covered = true;
		if (explain_rule(inquiry, rule))
			break;
	}
	if (!is_covered)
		inquiry_answer(
			inquiry, "no-rule", NULL, "No rule covers this %s, so %s",
			file->is_directory ? "directory" : "file",
			had_stream(inquiry) ?
				"only a program that reserves, or one under 'steadyctl run', gets a stream." :
				"it gets no stream. Add a rule as in steady-rules(5), or start the program with 'steadyctl run'.");
	rules_free(&rules);
}

void inquiry_explain_present(struct inquiry *inquiry)
{
	auto_free char *start = alloc_printf("%ssystemctl start steadyd", fix_sudo());
	const struct topic_file *file = inquiry->file;

	if (!file)
		explain_all_disks(inquiry);
	else if (explain_its_disks(inquiry, &file->diagnosis))
		explain_findings(inquiry, &file->diagnosis);
	if (!history_file_has_keeper())
		inquiry_answer(
			inquiry, "no-daemon", start,
			"steadyd is not running, so rules give no streams and no history is kept.");
	if (file)
		explain_rules(inquiry, file);
}
