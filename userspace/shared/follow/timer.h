/* SPDX-License-Identifier: GPL-2.0 */
#ifndef STEADY_FOLLOW_TIMER_H
#define STEADY_FOLLOW_TIMER_H

#include <stdint.h>
#include <systemd/sd-event.h>

/* Timers of the default event loop, on the clock of clock_now_ns(). */

#define NEVER INT64_MAX

/* The default loop. Ends the program if there can be none. */
sd_event *loop(void);

/* Has the loop watch @fd, which is closed with the source, or at once. Returns 0 or -errno. */
int loop_adopt(sd_event_source **source, int fd, uint32_t events, sd_event_io_handler_t handler);

/* Calls @expire once, each time that it has been set. */
struct timer {
	void (*expire)(void);
	sd_event_source *source;
};

/* NEVER turns it off. */
void timer_set(struct timer *timer, int64_t at_ns);
/* Leaves it as it is if it is to expire sooner. */
void timer_set_by(struct timer *timer, int64_t at_ns);

#endif
