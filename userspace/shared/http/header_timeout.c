// SPDX-License-Identifier: GPL-2.0
/*
 * Ends connections that take too long over a request's headers.
 *
 * libmicrohttpd's timeout is for silence, which a byte now and then would put off for ever.
 */
#include <fcntl.h>
#include <pthread.h>
#include <sys/queue.h>
#include <unistd.h>

#include "shared/http/http.h"
#include "shared/util/scoped.h"
#include "shared/util/alloc.h"
#include "shared/util/clock.h"

struct timer {
	LIST_ENTRY(timer) link;
	int socket;
	/* Or 0. */
	_Atomic int64_t deadline_ns;
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static LIST_HEAD(, timer) timers;

static int64_t next_deadline_ns(void)
{
	return clock_now_ns() + HEADER_TIMEOUT_S * NSEC_PER_SEC;
}

/* libmicrohttpd may close its socket before the second call, so the timer has a copy. */
void header_timeout_notify(void *nothing, struct MHD_Connection *connection, void **context,
			   enum MHD_ConnectionNotificationCode code)
{
	struct timer *timer = *context;

	(void)nothing;
	guard(&lock);
	if (code == MHD_CONNECTION_NOTIFY_STARTED) {
		*context = timer = alloc_zeroed(sizeof(*timer));
		timer->socket =
			fcntl(MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)
				      ->connect_fd,
			      F_DUPFD_CLOEXEC, 0);
		timer->deadline_ns = next_deadline_ns();
		LIST_INSERT_HEAD(&timers, timer, link);
	} else {
		LIST_REMOVE(timer, link);
		close(timer->socket);
		free(timer);
	}
}

void header_timeout_expect(struct MHD_Connection *connection, bool is_waiting)
{
	struct timer *timer =
		MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)
			->socket_context;

	timer->deadline_ns = is_waiting ? next_deadline_ns() : 0;
}

void header_timeout_tick(void)
{
	const int64_t now_ns = clock_now_ns();
	struct timer *timer;

	guard(&lock);
	LIST_FOREACH(timer, &timers, link)
	{
		const int64_t deadline_ns = timer->deadline_ns;

		if (deadline_ns && now_ns > deadline_ns)
			shutdown(timer->socket, SHUT_RDWR);
	}
}
