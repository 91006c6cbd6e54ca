// SPDX-License-Identifier: GPL-2.0
#include <glob.h>
#include <inttypes.h>
#include <linux/steady.h>
#include <regex.h>
#include <string.h>
#include <unistd.h>

#include "shared/block/faults.h"
#include "shared/util/alloc.h"
#include "shared/util/scoped.h"
#include "shared/util/text.h"

/* An administrator's own come first. */
#define UDEV_RULES "{/etc,/run,/usr/local/lib,/usr/lib,/lib}/udev/rules.d/*.rules"
/* An assignment, or a command that names the file, outside a comment. */
#define SETS_SCHEDULER "^[^#]*queue/scheduler(\\} *:?=[^=]|[^}])"

void faults_add(struct faults *faults, const char *cause, char *text, char *fix)
{
	struct fault fault = { cause, text, fix };

	for_each_fault(known, faults) {
		if (!strcmp(known->text, text)) {
			fault_free(&fault);
			return;
		}
	}
	*ARRAY_APPEND(faults->items, faults->count) = fault;
}

void fault_free(struct fault *fault)
{
	free(fault->text);
	free(fault->fix);
	*fault = (struct fault){ 0 };
}

void faults_free(struct faults *faults)
{
	for (size_t i = 0; i < faults->count; i++)
		fault_free(&faults->items[i]);
	free(faults->items);
	*faults = (struct faults){ 0 };
}

char *fault_line(const struct fault *fault)
{
	return alloc_printf("%s%s%s", fault->text, fault->fix ? "; run: " : "", fault->fix ?: "");
}

const char *fix_sudo(void)
{
	return geteuid() ? "sudo " : "";
}

char *fix_enable(const char *place)
{
	return alloc_printf("%ssteadyctl enable %s", fix_sudo(), text_quote(place).text);
}

static bool has_line(const char *path, const regex_t *pattern)
{
	FILE *file = fopen(path, "re");
	auto_free char *line = NULL;
	bool has = false;
	size_t size = 0;

	if (!file)
		return false;
	while (!has && getline(&line, &size, file) > 0)
		has = !regexec(pattern, line, 0, NULL, 0);
	fclose(file);
	return has;
}

/* The first file of udev's rules that sets any disk's scheduler, or NULL. */
static char *find_udev_rule(void)
{
	glob_t files = { 0 };
	char *found = NULL;
	regex_t pattern;

	if (regcomp(&pattern, SETS_SCHEDULER, REG_EXTENDED | REG_NOSUB))
		return NULL;
	glob(UDEV_RULES, GLOB_BRACE, NULL, &files);
	for (size_t i = 0; !found && i < files.gl_pathc; i++)
		if (has_line(files.gl_pathv[i], &pattern))
			found = alloc_printf("%s", files.gl_pathv[i]);
	globfree(&files);
	regfree(&pattern);
	return found;
}

static char *describe_taken(const struct disk *disk, const char *scheduler)
{
	auto_free char *rule = find_udev_rule();

	return alloc_printf("%s uses the scheduler %s, which was selected in place of steady%s%s%s",
			    disk->name, scheduler, rule ? "; if the udev rule in " : "", rule ?: "",
			    rule ? " did that, make it pass over this disk" : "");
}

void faults_find(struct faults *faults, const struct disk *disk, const char *place,
		 bool was_selected)
{
	const char *sudo = fix_sudo();
	char word[DISK_WORD_SIZE];
	int64_t number;

	if (!disk_scheduler(disk, word) && strcmp(word, STEADY_SCHEDULER) != 0) {
		faults_add(faults, "scheduler",
			   was_selected ?
				   describe_taken(disk, word) :
				   alloc_printf("%s uses the scheduler %s", disk->name, word),
			   fix_enable(place));
		return;
	}

	disk_read(disk, "queue/iosched/state", word, sizeof(word));
	if (!strcmp(word, "bypassed"))
		faults_add(
			faults, "watchdog",
			alloc_printf(
				"the watchdog has stopped scheduling %s; the kernel log says why",
				disk->name),
			alloc_printf("%ssteadyctl disable --temporary %s && %ssteadyctl enable %s",
				     sudo, text_quote(disk->node).text, sudo,
				     text_quote(disk->node).text));
	if (!disk_is_profiled(disk))
		faults_add(faults, "profile", alloc_printf("%s has no profile loaded", disk->name),
			   fix_enable(disk->node));
	if (!disk_read_number(disk, "queue/nr_requests", &number) &&
	    number < STEADY_NR_REQUESTS_MIN)
		faults_add(faults, "queue",
			   alloc_printf("queue/nr_requests of %s is %" PRId64
					", and streams need %d",
					disk->name, number, STEADY_NR_REQUESTS_MIN),
			   fix_enable(disk->node));
	if (!disk_read_number(disk, "queue/iosched/admission", &number) && !number)
		faults_add(faults, "admission", alloc_printf("admission is off on %s", disk->name),
			   alloc_printf("echo 1 | %stee /sys/block/%s/queue/iosched/admission",
					sudo, text_quote(disk->name).text));
}
