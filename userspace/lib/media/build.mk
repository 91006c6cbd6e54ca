# SPDX-License-Identifier: GPL-2.0
# libsteady-media. Included by userspace/build.mk.

LIBSTEADY_MEDIA := $(O)/lib/libsteady-media.so.0

$(LIBSTEADY_MEDIA): $(call objects,lib/media) $(O)/lib/libsteady.so.0 \
		userspace/lib/media/libsteady-media.map
	$(CC) $(CFLAGS) $(LDFLAGS) -shared -Wl,-soname,$(@F) -Wl,--no-undefined \
		-Wl,--version-script=$(filter %.map,$^) -o $@ $(filter %.o %.so.0,$^) \
		$(shell $(PKG_CONFIG) --libs zlib)
	ln -sf $(@F) $(@D)/libsteady-media.so

.PHONY: install-media-library
userspace: $(LIBSTEADY_MEDIA)
install-userspace: install-media-library
install-media-library: $(LIBSTEADY_MEDIA)
	install -D -m 644 -t "$(DESTDIR)$(libdir)" $(LIBSTEADY_MEDIA)
	ln -sf libsteady-media.so.0 "$(DESTDIR)$(libdir)/libsteady-media.so"
	install -D -m 644 -t "$(DESTDIR)$(includedir)" userspace/lib/media/steady-media.h
	$(call userspace_fill,userspace/lib/media/libsteady-media.pc.in,$(libdir)/pkgconfig/libsteady-media.pc)
