// SPDX-License-Identifier: GPL-2.0
/*
 * Ends connections that take too long over a request's headers, or are silent for too long.
 *
 * libmicrohttpd's timeout is for silence, which a byte now and then would put off for ever. And
 * in its release 1.0.1, a connection that has a thread of its own cannot change that timeout.
 */
#include <fcntl.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <pthread.h>
#include <sys/queue.h>
#include <unistd.h>

#include "shared/http/http.h"
#include "shared/util/scoped.h"
#include "shared/util/alloc.h"
#include "shared/util/clock.h"
#include "shared/util/util.h"

struct timer {
	LIST_ENTRY(timer) link;
	int socket;
	/* For the headers, or 0. */
	_Atomic int64_t deadline_ns;
	/* The longest silence, or 0, and the time before which none counts. */
	_Atomic int64_t silence_ns, since_ns;
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static LIST_HEAD(, timer) timers;

static int64_t next_deadline_ns(void)
{
	return clock_now_ns() + HEADER_TIMEOUT_S * NSEC_PER_SEC;
}

/* libmicrohttpd may close its socket before the second call, so the timer has a copy. */
void timeouts_notify(void *nothing, struct MHD_Connection *connection, void **context,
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

static struct timer *timer_of(struct MHD_Connection *connection)
{
	return MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)
		->socket_context;
}

void timeouts_expect_headers(struct MHD_Connection *connection, bool is_waiting)
{
	timer_of(connection)->deadline_ns = is_waiting ? next_deadline_ns() : 0;
}

void timeouts_limit_silence(struct MHD_Connection *connection, int64_t ns)
{
	struct timer *timer = timer_of(connection);

	timer->since_ns = clock_now_ns();
	timer->silence_ns = ns;
}

/* Probes of a closed window do not count as data. */
static bool is_silent(const struct timer *timer, int64_t now_ns)
{
	const int64_t limit_ns = timer->silence_ns;
	struct tcp_info info;
	socklen_t size = sizeof(info);

	if (!limit_ns || now_ns - timer->since_ns <= limit_ns)
		return false;
	return getsockopt(timer->socket, IPPROTO_TCP, TCP_INFO, &info, &size) ||
	       MIN(info.tcpi_last_data_sent, info.tcpi_last_data_recv) > limit_ns / NSEC_PER_MSEC;
}

void timeouts_tick(void)
{
	const int64_t now_ns = clock_now_ns();
	struct timer *timer;

	guard(&lock);
	LIST_FOREACH(timer, &timers, link)
	{
		const int64_t deadline_ns = timer->deadline_ns;

		if ((deadline_ns && now_ns > deadline_ns) || is_silent(timer, now_ns))
			shutdown(timer->socket, SHUT_RDWR);
	}
}
