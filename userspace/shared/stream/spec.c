// SPDX-License-Identifier: GPL-2.0
#include "shared/stream/stream.h"
#include "shared/util/units.h"

enum exit_status spec_take_option(struct stream_spec *spec, enum spec_option option,
				  const char *value)
{
	switch (option) {
	case SPEC_RATE:
		return parse_rate(value, &spec->rate);
	case SPEC_MEAN:
		return parse_rate(value, &spec->mean_rate);
	case SPEC_SLOT:
		return parse_duration(value, &spec->slot_ns);
	case SPEC_LOSS:
		return parse_duration(value, &spec->loss_ns);
	case SPEC_PRIORITY:
		return parse_priority(value, &spec->priority);
	case SPEC_SCHEDULE:
		spec->schedule_path = value;
		break;
	case SPEC_STATISTICAL:
		spec->statistical = true;
		break;
	case SPEC_WRITE:
		spec->writes = true;
		break;
	case SPEC_DIRECT:
		spec->direct = true;
		break;
	}
	return EXIT_OK;
}

enum exit_status spec_check(const struct stream_spec *spec)
{
	if (!spec->rate && !spec->schedule_path)
		return fail(EXIT_USAGE, "a stream needs a rate, such as 8Mbit/s, or a schedule");
	if (spec->schedule_path && (spec->rate || spec->mean_rate || spec->statistical))
		return fail(EXIT_USAGE,
			    "a stream with a schedule has no rate or mean, and is not statistical");
	if (spec->slot_ns && !spec->schedule_path)
		return fail(EXIT_USAGE, "only a schedule has slots");
	if (spec->mean_rate > spec->rate)
		return fail(EXIT_USAGE, "the mean, %s, is above the peak rate, %s",
			    format_rate(spec->mean_rate).text, format_rate(spec->rate).text);
	if (spec->statistical && !spec->mean_rate)
		return fail(EXIT_USAGE, "a statistical stream needs a mean rate");
	if ((spec->writes || spec->direct) && (spec->mean_rate || spec->schedule_path))
		return fail(EXIT_USAGE, "a %s stream has a constant rate; give its peak",
			    spec->writes ? "write" : "direct");
	if (spec->loss_ns && !spec->writes)
		return fail(EXIT_USAGE, "only a write stream has a bound on loss");
	return EXIT_OK;
}

enum exit_status spec_load_schedule(const struct stream_spec *spec, struct steady_slots **slots)
{
	char why[256];
	int ret = steady_load_schedule(spec->schedule_path, spec->slot_ns, slots, why, sizeof(why));

	return ret ? fail_input(ret, spec->schedule_path, why) : EXIT_OK;
}

const char *reservation_name(uint32_t kind, uint64_t mean_rate)
{
	if (kind & STEADY_STREAM_SCHEDULED)
		return "schedule";
	if (kind & STEADY_STREAM_STATISTICAL)
		return "statistical";
	return mean_rate ? "peak" : "constant";
}
