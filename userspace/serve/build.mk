# SPDX-License-Identifier: GPL-2.0
# steady-serve, steady-drift and steady-stripes. Everything else builds and works without them.

SERVE_PACKAGES := libavformat libavcodec libavutil libmicrohttpd json-c libsystemd zlib libcurl gnutls \
	inih devmapper
SERVE_PROGRAMS := $(O)/bin/steady-serve $(O)/bin/steady-drift
SERVE_OBJECTS := $(call userspace_objects,userspace/serve/*.c userspace/node/*.c)
CLUSTER_OBJECTS := $(call userspace_objects,userspace/stripe/*.c userspace/schedule/*.c \
	userspace/cluster/*.c)
STRIPES := $(O)/libexec/steady/steady-stripes
STRIPES_OBJECTS := $(call userspace_objects,userspace/stripectl/*.c)
DRIFT_OBJECTS := $(call userspace_objects,userspace/drift/*.c)

common_objects = $(call userspace_objects,$(1:%=userspace/common/%.c))
SERVE_COMMON := $(call common_objects,clock drift heap object report text units)

ifeq ($(shell $(PKG_CONFIG) --exists $(SERVE_PACKAGES) $(MEDIA_PACKAGES) && echo found),found)

$(SERVE_OBJECTS) $(DRIFT_OBJECTS) $(CLUSTER_OBJECTS) $(STRIPES_OBJECTS): USERSPACE_CPPFLAGS += \
	$(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --cflags $(SERVE_PACKAGES)))

# The server takes from the tools only what it calls.
$(O)/obj/tools.a: $(TOOLS_OBJECTS) $(call userspace_objects,kernel/model/*.c)
	rm -f $@
	$(AR) rcs $@ $^

$(O)/bin/steady-serve: $(SERVE_OBJECTS) $(CLUSTER_OBJECTS) $(INDEX_OBJECTS) \
	$(call userspace_objects,userspace/import/helper.c userspace/media/track.c) \
	$(O)/obj/tools.a $(O)/lib/libsteady.a
$(STRIPES): private SERVE_PACKAGES := $(USERSPACE_PACKAGES) libcurl gnutls
$(STRIPES): $(STRIPES_OBJECTS) $(CLUSTER_OBJECTS) $(filter-out %/ctl/stripes.o,$(STEADYCTL_OBJECTS)) \
	$(TOOLS_OBJECTS) $(IMPORT_OBJECTS) $(INDEX_OBJECTS) $(O)/lib/libsteady.a
$(O)/bin/steady-drift: $(DRIFT_OBJECTS) $(SERVE_COMMON) $(call common_objects,svg) $(O)/lib/libsteady.a
$(SERVE_PROGRAMS) $(STRIPES):
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) -pthread -o $@ $^ -Wl,--as-needed \
		$(shell $(PKG_CONFIG) --libs $(SERVE_PACKAGES)) -lm

.PHONY: install-serve
userspace: $(SERVE_PROGRAMS) $(STRIPES)
install-userspace: install-serve
install-serve: $(SERVE_PROGRAMS) $(STRIPES)
	install -D -m 755 -t "$(DESTDIR)$(probedir)" $(STRIPES)
	install -D -m 755 -t "$(DESTDIR)$(bindir)" $(SERVE_PROGRAMS)
	$(call userspace_fill,userspace/serve/steady-serve.service.in,$(unitdir)/steady-serve.service)
	install -D -m 644 dist/steady-serve.sysusers "$(DESTDIR)$(sysusersdir)/steady-serve.conf"

-include $(patsubst %.o,%.d,$(SERVE_OBJECTS) $(DRIFT_OBJECTS) $(CLUSTER_OBJECTS) $(STRIPES_OBJECTS))

endif
