// SPDX-License-Identifier: GPL-2.0
#include "shared/stream/ask.h"
#include "shared/util/units.h"

enum exit_status ask_take_option(struct ask *ask, enum ask_option option, const char *value)
{
	switch (option) {
	case ASK_RATE:
		return parse_rate(value, &ask->rate);
	case ASK_MEAN:
		return parse_rate(value, &ask->mean_rate);
	case ASK_SLOT:
		return parse_duration(value, &ask->slot_ns);
	case ASK_LOSS:
		return parse_duration(value, &ask->loss_ns);
	case ASK_PRIORITY:
		return parse_priority(value, &ask->priority);
	case ASK_SCHEDULE:
		ask->schedule_path = value;
		break;
	case ASK_STATISTICAL:
		ask->statistical = true;
		break;
	case ASK_WRITE:
		ask->writes = true;
		break;
	case ASK_DIRECT:
		ask->direct = true;
		break;
	}
	return EXIT_OK;
}

enum exit_status ask_check(const struct ask *ask)
{
	if (!ask->rate && !ask->schedule_path)
		return fail(EXIT_USAGE, "a stream needs a rate, such as 8Mbit/s, or a schedule");
	if (ask->schedule_path && (ask->rate || ask->mean_rate || ask->statistical))
		return fail(EXIT_USAGE,
			    "a stream with a schedule has no rate or mean, and is not statistical");
	if (ask->slot_ns && !ask->schedule_path)
		return fail(EXIT_USAGE, "only a schedule has slots");
	if (ask->mean_rate > ask->rate)
		return fail(EXIT_USAGE, "the mean, %s, is above the peak rate, %s",
			    format_rate(ask->mean_rate).text, format_rate(ask->rate).text);
	if (ask->statistical && !ask->mean_rate)
		return fail(EXIT_USAGE, "a statistical stream needs a mean rate");
	if ((ask->writes || ask->direct) && (ask->mean_rate || ask->schedule_path))
		return fail(EXIT_USAGE, "a %s stream has a constant rate; give its peak",
			    ask->writes ? "write" : "direct");
	if (ask->loss_ns && !ask->writes)
		return fail(EXIT_USAGE, "only a write stream has a bound on loss");
	return EXIT_OK;
}

enum exit_status ask_load_schedule(const struct ask *ask, struct steady_slots **slots)
{
	char why[256];
	int ret = steady_load_schedule(ask->schedule_path, ask->slot_ns, slots, why, sizeof(why));

	return ret ? fail_input(ret, ask->schedule_path, why) : EXIT_OK;
}

const char *reservation_name(uint32_t kind, uint64_t mean_rate)
{
	if (kind & STEADY_STREAM_SCHEDULED)
		return "schedule";
	if (kind & STEADY_STREAM_STATISTICAL)
		return "statistical";
	return mean_rate ? "peak" : "constant";
}
