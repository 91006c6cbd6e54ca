# SPDX-License-Identifier: GPL-2.0
# steady-probe, which reads media files. Everything else builds and works without it.

# The tools look for it in ../libexec/steady from where they are.
probedir = $(dir $(bindir:/=))libexec/steady

# FFmpeg 5.1 or later.
FFMPEG_PACKAGES := libavformat 'libavcodec >= 59.37' libavutil
MEDIA_PACKAGES := $(FFMPEG_PACKAGES) libseccomp zlib
PROBE := $(O)/libexec/steady/steady-probe

ifneq ($(call packages_found,$(MEDIA_PACKAGES)),)

$(call objects,src/steady-probe shared/libav): \
	USERSPACE_CPPFLAGS += $(call package_cflags,$(MEDIA_PACKAGES))

$(PROBE): $(call archives,src/steady-probe shared/libav shared/util lib/media lib/text)
	$(call link,$(MEDIA_PACKAGES))

.PHONY: install-probe
userspace: $(PROBE)
install-userspace: install-probe
install-probe: $(PROBE)
	install -D -m 755 -t "$(DESTDIR)$(probedir)" $(PROBE)

endif
