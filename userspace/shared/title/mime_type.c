// SPDX-License-Identifier: GPL-2.0
/* What a file's name says of it. */
#include <stdio.h>
#include <string.h>

#include "lib/media/sidecar.h"
#include "shared/title/files.h"
#include "shared/util/text.h"
#include "shared/util/util.h"

/* None of these can hold a script, which would run as the status page does. */
static const struct mime_type types[] = {
	{ ".mp4", "video/mp4", MIME_MEDIA },
	{ ".m4v", "video/mp4", MIME_MEDIA },
	{ ".mov", "video/quicktime", MIME_MEDIA },
	{ ".mkv", "video/x-matroska", MIME_MEDIA },
	{ ".webm", "video/webm", MIME_MEDIA },
	{ ".ts", "video/mp2t", MIME_MEDIA },
	{ ".m2ts", "video/mp2t", MIME_MEDIA },
	{ ".mts", "video/mp2t", MIME_MEDIA },
	{ ".avi", "video/x-msvideo", MIME_MEDIA },
	{ ".mpg", "video/mpeg", MIME_MEDIA },
	{ ".mpeg", "video/mpeg", MIME_MEDIA },
	{ ".ogv", "video/ogg", MIME_MEDIA },
	{ ".m4a", "audio/mp4", MIME_MEDIA },
	{ ".mka", "audio/x-matroska", MIME_MEDIA },
	{ ".mp3", "audio/mpeg", MIME_MEDIA },
	{ ".aac", "audio/aac", MIME_MEDIA },
	{ ".flac", "audio/flac", MIME_MEDIA },
	{ ".ogg", "audio/ogg", MIME_MEDIA },
	{ ".opus", "audio/ogg", MIME_MEDIA },
	{ ".wav", "audio/wav", MIME_MEDIA },
	{ ".jpg", "image/jpeg", MIME_OTHER },
	{ ".jpeg", "image/jpeg", MIME_OTHER },
	{ ".png", "image/png", MIME_OTHER },
	{ ".vtt", "text/vtt", MIME_OTHER },
	{ ".srt", "application/x-subrip", MIME_OTHER },
	{ ".txt", "text/plain", MIME_OTHER },
};

const struct mime_type *mime_type_of(const char *path)
{
	static const struct mime_type unknown = { "", "application/octet-stream", MIME_UNKNOWN };
	static const struct mime_type layered = { "", "application/octet-stream", MIME_MEDIA };
	const bool is_layered = text_ends_with(path, LAYERED_SUFFIX);
	char name[NAME_MAX + 1];

	snprintf(name, sizeof(name), "%s", basename(path));
	if (is_layered && text_ends_with(name, LAYERED_SUFFIX))
		name[strlen(name) - strlen(LAYERED_SUFFIX)] = '\0';
	for (size_t i = 0; i < ARRAY_SIZE(types); i++)
		if (text_ends_with(name, types[i].suffix))
			return &types[i];
	return is_layered ? &layered : &unknown;
}
