/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* From the stored order of a layered title back to that of its media file. */
#ifndef STEADY_MEDIA_RESTORE_H
#define STEADY_MEDIA_RESTORE_H

#include "lib/media/index.h"

/* Each copies the bytes of @fragment from one order to the other. */
void steady_fragment_restore(const struct steady_index *index,
			     const struct index_fragment *fragment, const uint8_t *stored,
			     uint8_t *media);
void steady_fragment_store(const struct steady_index *index, const struct index_fragment *fragment,
			   const uint8_t *media, uint8_t *stored);

/* The number of the fragment that holds @offset of the media file, or the last. */
uint32_t steady_fragment_at(const struct steady_index *index, uint64_t offset);

/* The prefix of @fragment that has @frames frames, or as near to that as it can. */
uint64_t steady_fragment_prefix(const struct index_fragment *fragment, uint32_t frames);

#endif
