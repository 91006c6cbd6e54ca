// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <string.h>

#include "lib/media/sidecar.h"
#include "shared/title/kind.h"
#include "shared/util/text.h"
#include "shared/util/util.h"

/* None of these can hold a script, which would run as the status page does. */
static const struct kind kinds[] = {
	{ ".mp4", "video/mp4", KIND_MEDIA },
	{ ".m4v", "video/mp4", KIND_MEDIA },
	{ ".mov", "video/quicktime", KIND_MEDIA },
	{ ".mkv", "video/x-matroska", KIND_MEDIA },
	{ ".webm", "video/webm", KIND_MEDIA },
	{ ".ts", "video/mp2t", KIND_MEDIA },
	{ ".m2ts", "video/mp2t", KIND_MEDIA },
	{ ".mts", "video/mp2t", KIND_MEDIA },
	{ ".avi", "video/x-msvideo", KIND_MEDIA },
	{ ".mpg", "video/mpeg", KIND_MEDIA },
	{ ".mpeg", "video/mpeg", KIND_MEDIA },
	{ ".ogv", "video/ogg", KIND_MEDIA },
	{ ".m4a", "audio/mp4", KIND_MEDIA },
	{ ".mka", "audio/x-matroska", KIND_MEDIA },
	{ ".mp3", "audio/mpeg", KIND_MEDIA },
	{ ".aac", "audio/aac", KIND_MEDIA },
	{ ".flac", "audio/flac", KIND_MEDIA },
	{ ".ogg", "audio/ogg", KIND_MEDIA },
	{ ".opus", "audio/ogg", KIND_MEDIA },
	{ ".wav", "audio/wav", KIND_MEDIA },
	{ ".jpg", "image/jpeg", KIND_OTHER },
	{ ".jpeg", "image/jpeg", KIND_OTHER },
	{ ".png", "image/png", KIND_OTHER },
	{ ".vtt", "text/vtt", KIND_OTHER },
	{ ".srt", "application/x-subrip", KIND_OTHER },
	{ ".txt", "text/plain", KIND_OTHER },
};

const struct kind *kind_of(const char *path)
{
	static const struct kind unknown = { "", "application/octet-stream", KIND_UNKNOWN };
	static const struct kind layered = { "", "application/octet-stream", KIND_MEDIA };
	const bool is_layered = text_ends_with(path, LAYERED_SUFFIX);
	char name[NAME_MAX + 1];

	snprintf(name, sizeof(name), "%s", basename(path));
	if (is_layered && text_ends_with(name, LAYERED_SUFFIX))
		name[strlen(name) - strlen(LAYERED_SUFFIX)] = '\0';
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++)
		if (text_ends_with(name, kinds[i].suffix))
			return &kinds[i];
	return is_layered ? &layered : &unknown;
}
