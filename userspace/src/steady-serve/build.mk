# SPDX-License-Identifier: GPL-2.0
# steady-serve and steady-drift. Everything else builds and works without them.

HTTP_PACKAGES := 'libmicrohttpd >= 0.9.75' gnutls
SERVE_PACKAGES := $(FFMPEG_PACKAGES) $(HTTP_PACKAGES)
SERVE_PROGRAMS := $(O)/bin/steady-serve $(O)/bin/steady-drift
SERVE_FOUND := $(call packages_found,$(SERVE_PACKAGES) $(MEDIA_PACKAGES))

# An optional part adds its objects and archives to the first, and its packages to the second.
SERVE_EXTENSION :=
SERVE_EXTENSION_PACKAGES :=
-include userspace/cluster/build.mk

ifneq ($(SERVE_FOUND),)

$(call objects,src/steady-serve src/steady-drift shared/http): \
	USERSPACE_CPPFLAGS += $(call package_cflags,$(SERVE_PACKAGES))

$(O)/bin/steady-serve: $(SERVE_EXTENSION) \
	$(call archives,src/steady-serve shared/http shared/libav) $(SHARED_ARCHIVES)
$(O)/bin/steady-drift: $(call archives,src/steady-drift) $(SHARED_ARCHIVES)
$(SERVE_PROGRAMS):
	$(call link,$(SERVE_PACKAGES) $(SERVE_EXTENSION_PACKAGES) $(USERSPACE_PACKAGES))

.PHONY: install-serve
userspace: $(SERVE_PROGRAMS)
install-userspace: install-serve
install-serve: $(SERVE_PROGRAMS)
	install -D -m 755 -t "$(DESTDIR)$(bindir)" $(SERVE_PROGRAMS)
	$(call userspace_fill,userspace/src/steady-serve/steady-serve.service.in,$(unitdir)/steady-serve.service)
	install -D -m 644 dist/steady-serve.sysusers "$(DESTDIR)$(sysusersdir)/steady-serve.conf"

endif
