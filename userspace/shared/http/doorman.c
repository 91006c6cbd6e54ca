// SPDX-License-Identifier: GPL-2.0
/*
 * libmicrohttpd's timeout is for silence, which a byte now and then would put off for ever.
 */
#include <fcntl.h>
#include <pthread.h>
#include <stdbool.h>
#include <sys/queue.h>
#include <unistd.h>

#include "shared/http/doorman.h"
#include "shared/util/alloc.h"
#include "shared/util/clock.h"

struct visitor {
	LIST_ENTRY(visitor) link;
	int socket;
	/* Or 0. */
	_Atomic int64_t deadline_ns;
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static LIST_HEAD(, visitor) visitors;

static int64_t next_deadline_ns(void)
{
	return clock_now_ns() + DOORMAN_PATIENCE_S * NSEC_PER_SEC;
}

/* libmicrohttpd may close its socket before the second call, so the visitor has a copy. */
void doorman_notify(void *nothing, struct MHD_Connection *connection, void **context,
		    enum MHD_ConnectionNotificationCode code)
{
	struct visitor *visitor = *context;

	(void)nothing;
	pthread_mutex_lock(&lock);
	if (code == MHD_CONNECTION_NOTIFY_STARTED) {
		*context = visitor = alloc_zeroed(sizeof(*visitor));
		visitor->socket =
			fcntl(MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)
				      ->connect_fd,
			      F_DUPFD_CLOEXEC, 0);
		visitor->deadline_ns = next_deadline_ns();
		LIST_INSERT_HEAD(&visitors, visitor, link);
	} else {
		LIST_REMOVE(visitor, link);
		close(visitor->socket);
		free(visitor);
	}
	pthread_mutex_unlock(&lock);
}

static struct visitor *visitor_of(struct MHD_Connection *connection)
{
	return MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)
		->socket_context;
}

void doorman_expect(struct MHD_Connection *connection, bool is_waiting)
{
	visitor_of(connection)->deadline_ns = is_waiting ? next_deadline_ns() : 0;
}

void doorman_tend(void)
{
	const int64_t now_ns = clock_now_ns();
	struct visitor *visitor;

	pthread_mutex_lock(&lock);
	LIST_FOREACH(visitor, &visitors, link)
	{
		const int64_t deadline_ns = visitor->deadline_ns;

		if (deadline_ns && now_ns > deadline_ns)
			shutdown(visitor->socket, SHUT_RDWR);
	}
	pthread_mutex_unlock(&lock);
}
