// SPDX-License-Identifier: GPL-2.0
/* Counts the files that matched a rule and got no stream, and tells of them in batches. */
#include <string.h>

#include "shared/util/clock.h"
#include "shared/util/text.h"
#include "shared/util/units.h"
#include "shared/follow/history.h"
#include "shared/follow/history_file.h"
#include "shared/follow/timer.h"

/* The counts are told once no file has come for so long, or the first has waited so long. */
#define QUIET_NS (10 * NSEC_PER_SEC)
#define PATIENCE_NS (60 * NSEC_PER_SEC)
/* Beyond so many, a tally is for all programs and rules. */
#define TALLIES_APART 12
#define NAMES_KEPT 8

static const struct {
	const char *word, *text;
} reasons[UNSERVED_REASONS] = {
	[UNSERVED_REFUSED] = { "refused", "admission said no" },
	[UNSERVED_EXCLUDED] = { "excluded", "the rule says rate = none" },
	[UNSERVED_SMALL] = { "small", "the size is below the rule's min-size" },
	[UNSERVED_SCANNED] = { "scanned", "the reads were brief or scattered, as in a scan" },
	[UNSERVED_COPIED] = { "copied", "the reads went as fast as they could, as in a copy" },
	[UNSERVED_NO_RATE] = { "no-rate", "no rate could be found, and the rule has no fallback" },
	[UNSERVED_UNREACHABLE] = { "unreachable", "the file or its process could not be reached" },
};

struct tally {
	enum unserved reason;
	/* Each is empty if it is not known, or not the same for all. */
	char *comm, *rule;
	/* Of the first. */
	pid_t pid;
	uint64_t count;
	struct words names;
	bool has_more_names;
	/* The deepest that holds them all, with no slash at the end; NULL before the first name. */
	char *directory;
};

static struct tally *tallies;
static size_t nr_tallies;
static int64_t first_ns, last_ns;

static void tell(const struct tally *tally)
{
	const bool is_one_file = tally->names.count == 1;
	const char *directory = tally->directory && !*tally->directory ? "/" : tally->directory;
	const struct subject subject = { .file = is_one_file ? tally->names.items[0] : directory,
					 .comm = *tally->comm ? tally->comm : NULL,
					 .pid = tally->pid,
					 .rule = *tally->rule ? tally->rule : NULL };
	struct json_object *details = json_object_new_object();
	struct json_object *files = object_put_array(details, "files");
	char escaped[TEXT_ESCAPED_SIZE(PATH_MAX)];

	for (size_t i = 0; i < tally->names.count; i++) {
		text_escape(escaped, sizeof(escaped), tally->names.items[i]);
		json_object_array_add(files, json_object_new_string(escaped));
	}
	object_put_flag(details, "more_files", tally->has_more_names);
	object_put_unsigned(details, "count", tally->count);
	object_put_text(details, "reason", reasons[tally->reason].word);
	object_put_text(details, "cause", reasons[tally->reason].text);
	journal_record(TOPIC_UNSERVED, &subject, details,
		       is_one_file ? "got no stream %ju time%s: %s" :
				     "%ju file%s got no stream: %s",
		       (uintmax_t)tally->count, plural(tally->count), reasons[tally->reason].text);
}

void unserved_flush(void)
{
	for (struct tally *tally = tallies; tally < tallies + nr_tallies; tally++) {
		if (journal_admits(TOPIC_UNSERVED))
			tell(tally);
		free(tally->comm);
		free(tally->rule);
		free(tally->directory);
		words_free(&tally->names);
	}
	nr_tallies = 0;
}

static void flush_if_due(void);

static struct timer timer = { .expire = flush_if_due };

static void flush_if_due(void)
{
	const int64_t due_ns = MIN(last_ns + QUIET_NS, first_ns + PATIENCE_NS);

	if (clock_now_ns() < due_ns)
		timer_set(&timer, due_ns);
	else
		unserved_flush();
}

static struct tally *find_tally(enum unserved reason, const char *comm, const char *rule)
{
	for (struct tally *tally = tallies; tally < tallies + nr_tallies; tally++)
		if (tally->reason == reason && !strcmp(tally->comm, comm) &&
		    !strcmp(tally->rule, rule))
			return tally;
	return NULL;
}

static struct tally *tally_of(const struct subject *subject, enum unserved reason)
{
	const char *comm = subject->comm ?: "", *rule = subject->rule ?: "";
	struct tally *tally = find_tally(reason, comm, rule);

	if (!tally && nr_tallies >= TALLIES_APART) {
		comm = rule = "";
		tally = find_tally(reason, comm, rule);
	}
	if (tally)
		return tally;
	tally = ARRAY_APPEND(tallies, nr_tallies);
	*tally = (struct tally){ .reason = reason,
				 .comm = alloc_printf("%s", comm),
				 .rule = alloc_printf("%s", rule),
				 .pid = *comm ? subject->pid : 0 };
	return tally;
}

static void cut_last_name(char *path)
{
	*(strrchr(path, '/') ?: path) = '\0';
}

static void add_name(struct tally *tally, const char *file)
{
	if (!tally->directory) {
		tally->directory = alloc_printf("%s", file);
		cut_last_name(tally->directory);
	}
	while (*tally->directory && !path_within(file, tally->directory))
		cut_last_name(tally->directory);

	for (size_t i = 0; i < tally->names.count; i++)
		if (!strcmp(tally->names.items[i], file))
			return;
	if (tally->names.count < NAMES_KEPT)
		words_add(&tally->names, alloc_printf("%s", file));
	else
		tally->has_more_names = true;
}

/* The rule of a command line covers every file that the program reads, so only steadyd counts. */
void history_unserved(const struct subject *subject, enum unserved reason)
{
	struct tally *tally;

	if (!history_file_is_open())
		return;
	last_ns = clock_now_ns();
	if (!nr_tallies) {
		first_ns = last_ns;
		journal_remind(&timer, last_ns + QUIET_NS);
	}
	tally = tally_of(subject, reason);
	tally->count++;
	if (subject->file)
		add_name(tally, subject->file);
}
