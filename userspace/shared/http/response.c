// SPDX-License-Identifier: GPL-2.0
/* Making and queueing responses. What a user wrote is escaped in headers and in text. */
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "shared/http/http.h"
#include "shared/util/text.h"

#define TEXT_SIZE 1024
/* A few cycles, in which a disk that has just filled up may find more room. */
#define RETRY_S 5

__attribute__((format(printf, 2, 0))) static void print_escaped(char *escaped, const char *format,
								va_list arguments)
{
	char text[TEXT_SIZE];

	vsnprintf(text, sizeof(text), format, arguments);
	text_escape(escaped, TEXT_ESCAPED_SIZE(TEXT_SIZE), text);
}

void response_add(struct MHD_Response *response, const char *name, const char *format, ...)
{
	char value[TEXT_ESCAPED_SIZE(TEXT_SIZE)];
	va_list arguments;

	va_start(arguments, format);
	print_escaped(value, format, arguments);
	va_end(arguments);
	if (response && *value)
		MHD_add_response_header(response, name, value);
}

struct MHD_Response *response_of_text(const char *format, ...)
{
	char text[TEXT_ESCAPED_SIZE(TEXT_SIZE) + 1];
	struct MHD_Response *response;
	va_list arguments;
	size_t length;

	va_start(arguments, format);
	print_escaped(text, format, arguments);
	va_end(arguments);
	length = strlen(text);
	text[length++] = '\n';
	response = MHD_create_response_from_buffer(length, text, MHD_RESPMEM_MUST_COPY);
	response_add(response, MHD_HTTP_HEADER_CONTENT_TYPE, "text/plain; charset=utf-8");
	return response;
}

enum MHD_Result respond(struct MHD_Connection *connection, unsigned int status,
			struct MHD_Response *response)
{
	enum MHD_Result result;

	if (!response)
		return MHD_NO;
	response_add(response, "X-Content-Type-Options", "nosniff");
	result = MHD_queue_response(connection, status, response);
	MHD_destroy_response(response);
	return result;
}

enum MHD_Result respond_unavailable(struct MHD_Connection *connection, const char *cause)
{
	struct MHD_Response *response = response_of_text("not now: %s", cause);

	response_add(response, MHD_HTTP_HEADER_RETRY_AFTER, "%d", RETRY_S);
	return respond(connection, MHD_HTTP_SERVICE_UNAVAILABLE, response);
}

enum MHD_Result respond_errno(struct MHD_Connection *connection, const char *path, int error)
{
	unsigned int status = MHD_HTTP_INTERNAL_SERVER_ERROR;

	switch (error = abs(error)) {
	case EMFILE:
	case ENFILE:
	case ENOMEM:
	case EAGAIN:
		return respond_unavailable(connection, strerrordesc_np(error));
	/* A link that leaves the root must not tell what is there. */
	case EXDEV:
	case ELOOP:
	case ENOTDIR:
	case ENAMETOOLONG:
	case ENOENT:
		error = ENOENT;
		status = MHD_HTTP_NOT_FOUND;
		break;
	case EACCES:
	case EPERM:
	case EROFS:
		status = MHD_HTTP_FORBIDDEN;
		break;
	case EEXIST:
		status = MHD_HTTP_CONFLICT;
		break;
	case ENOSPC:
	case EDQUOT:
		status = MHD_HTTP_INSUFFICIENT_STORAGE;
		break;
	}
	return respond(connection, status,
		       response_of_text("%.512s: %s", path, strerrordesc_np(error)));
}
