# SPDX-License-Identifier: GPL-2.0
# steady-probe, which reads media files. Everything else builds and works without it.

# The tools look for it in ../libexec/steady from where they are.
probedir = $(dir $(bindir:/=))libexec/steady

MEDIA_PACKAGES := libavformat libavcodec libavutil libseccomp zlib
PROBE := $(O)/libexec/steady/steady-probe
PROBE_OBJECTS := $(call userspace_objects,userspace/media/*.c)

ifeq ($(shell $(PKG_CONFIG) --exists $(MEDIA_PACKAGES) && echo found),found)

$(PROBE_OBJECTS): USERSPACE_CPPFLAGS += \
	$(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --cflags $(MEDIA_PACKAGES)))

$(PROBE): $(PROBE_OBJECTS) $(filter-out %/title.o,$(INDEX_OBJECTS))
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(shell $(PKG_CONFIG) --libs $(MEDIA_PACKAGES))

.PHONY: install-probe
userspace: $(PROBE)
install-userspace: install-probe
install-probe: $(PROBE)
	install -D -m 755 -t "$(DESTDIR)$(probedir)" $(PROBE)

-include $(PROBE_OBJECTS:.o=.d)

endif
