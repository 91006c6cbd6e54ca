# SPDX-License-Identifier: GPL-2.0
# steady-serve and steady-drift. Everything else builds and works without them.

SERVE_PACKAGES := libavformat libavcodec libavutil libmicrohttpd json-c libsystemd zlib
SERVE_PROGRAMS := $(O)/bin/steady-serve $(O)/bin/steady-drift
SERVE_OBJECTS := $(call userspace_objects,userspace/serve/*.c)
DRIFT_OBJECTS := $(call userspace_objects,userspace/drift/*.c)

common_objects = $(call userspace_objects,$(1:%=userspace/common/%.c))
SERVE_COMMON := $(call common_objects,clock drift heap object report text units)

ifeq ($(shell $(PKG_CONFIG) --exists $(SERVE_PACKAGES) $(MEDIA_PACKAGES) && echo found),found)

$(SERVE_OBJECTS) $(DRIFT_OBJECTS): USERSPACE_CPPFLAGS += \
	$(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --cflags $(SERVE_PACKAGES)))

$(O)/bin/steady-serve: $(SERVE_OBJECTS) $(SERVE_COMMON) $(INDEX_OBJECTS) \
	$(call common_objects,disk document replace sandbox) \
	$(call userspace_objects,userspace/import/helper.c userspace/media/track.c) \
	$(O)/lib/libsteady.a
$(O)/bin/steady-drift: $(DRIFT_OBJECTS) $(SERVE_COMMON) $(call common_objects,svg) $(O)/lib/libsteady.a
$(SERVE_PROGRAMS):
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) -pthread -o $@ $^ -Wl,--as-needed \
		$(shell $(PKG_CONFIG) --libs $(SERVE_PACKAGES)) -lm

.PHONY: install-serve
userspace: $(SERVE_PROGRAMS)
install-userspace: install-serve
install-serve: $(SERVE_PROGRAMS)
	install -D -m 755 -t "$(DESTDIR)$(bindir)" $(SERVE_PROGRAMS)
	$(call userspace_fill,userspace/serve/steady-serve.service.in,$(unitdir)/steady-serve.service)
	install -D -m 644 dist/steady-serve.sysusers "$(DESTDIR)$(sysusersdir)/steady-serve.conf"

-include $(patsubst %.o,%.d,$(SERVE_OBJECTS) $(DRIFT_OBJECTS))

endif
