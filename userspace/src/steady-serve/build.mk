# SPDX-License-Identifier: GPL-2.0
# steady-serve, steady-drift and steady-stripes. Everything else builds and works without them.

SERVE_PACKAGES := libavformat libavcodec libavutil libmicrohttpd json-c libsystemd zlib libcurl gnutls \
	inih devmapper
SERVE_PROGRAMS := $(O)/bin/steady-serve $(O)/bin/steady-drift
STRIPES := $(O)/libexec/steady/steady-stripes
CLUSTER := cluster/cluster cluster/schedule cluster/stripe

ifeq ($(shell $(PKG_CONFIG) --exists $(SERVE_PACKAGES) $(MEDIA_PACKAGES) && echo found),found)

$(call objects,src/steady-serve src/steady-drift cluster/*): \
	USERSPACE_CPPFLAGS += $(call package_cflags,$(SERVE_PACKAGES))

$(O)/bin/steady-serve: $(call objects,src/steady-serve cluster/node) \
	$(call archives,$(CLUSTER) shared/libav) $(SHARED_ARCHIVES)
$(STRIPES): $(call objects,cluster/stripectl) $(call archives,$(CLUSTER) src/steadyctl) \
	$(SHARED_ARCHIVES)
$(O)/bin/steady-drift: $(call archives,src/steady-drift) $(SHARED_ARCHIVES)
$(SERVE_PROGRAMS) $(STRIPES):
	$(call link,$(SERVE_PACKAGES) $(USERSPACE_PACKAGES))

.PHONY: install-serve
userspace: $(SERVE_PROGRAMS) $(STRIPES)
install-userspace: install-serve
install-serve: $(SERVE_PROGRAMS) $(STRIPES)
	install -D -m 755 -t "$(DESTDIR)$(probedir)" $(STRIPES)
	install -D -m 755 -t "$(DESTDIR)$(bindir)" $(SERVE_PROGRAMS)
	$(call userspace_fill,userspace/src/steady-serve/steady-serve.service.in,$(unitdir)/steady-serve.service)
	install -D -m 644 dist/steady-serve.sysusers "$(DESTDIR)$(sysusersdir)/steady-serve.conf"

endif
