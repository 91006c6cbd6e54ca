// SPDX-License-Identifier: GPL-2.0
#include <stdbool.h>
#include <stdlib.h>
#include <unistd.h>

#include "shared/util/report.h"
#include "shared/util/util.h"
#include "shared/follow/timer.h"

#define ACCURACY_US 1000

sd_event *loop(void)
{
	static sd_event *event;
	const int ret = event ? 0 : sd_event_default(&event);

	if (ret < 0)
		exit(fail_errno(ret, "cannot make an event loop"));
	return event;
}

int loop_adopt(sd_event_source **source, int fd, uint32_t events, sd_event_io_handler_t handler)
{
	const int ret = sd_event_add_io(loop(), source, fd, events, handler, NULL);

	if (ret >= 0)
		return sd_event_source_set_io_fd_own(*source, true);
	close(fd);
	return ret;
}

static int on_time(sd_event_source *source, uint64_t now_us, void *context)
{
	const struct timer *timer = context;

	(void)source, (void)now_us;
	timer->expire();
	return 0;
}

void timer_set(struct timer *timer, int64_t at_ns)
{
	const uint64_t at_us = at_ns / NSEC_PER_USEC + 1;
	const int ret = timer->source ? sd_event_source_set_time(timer->source, at_us) :
					sd_event_add_time(loop(), &timer->source, CLOCK_MONOTONIC,
							  at_us, ACCURACY_US, on_time, timer);

	if (ret < 0)
		exit(fail_errno(ret, "cannot set a timer"));
	sd_event_source_set_enabled(timer->source,
				    at_ns == NEVER ? SD_EVENT_OFF : SD_EVENT_ONESHOT);
}

void timer_set_by(struct timer *timer, int64_t at_ns)
{
	uint64_t set_us;

	if (!timer->source || sd_event_source_get_enabled(timer->source, NULL) <= 0 ||
	    sd_event_source_get_time(timer->source, &set_us) < 0 ||
	    set_us > (uint64_t)at_ns / NSEC_PER_USEC)
		timer_set(timer, at_ns);
}
