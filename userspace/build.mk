# SPDX-License-Identifier: GPL-2.0
# libsteady, steadyctl and steadyd. Included by the top-level Makefile.

O		?= build
prefix		?= /usr/local
bindir		?= $(prefix)/bin
libdir		?= $(prefix)/lib
includedir	?= $(prefix)/include
CFLAGS		?= -O2 -g

STEADY_VERSION	:= 0.1.0

USERSPACE_CPPFLAGS = -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -Iuapi -Iuserspace/lib
USERSPACE_CFLAGS := -std=gnu11 -Wall -Wextra -Wshadow -Wformat=2 -Wmissing-prototypes -fPIC

userspace_objects = $(patsubst %.c,$(O)/obj/userspace/%.o,$(wildcard $(1)))

LIBSTEADY_OBJECTS := $(call userspace_objects,userspace/lib/*.c)

$(O)/obj/userspace/%.o: %.c userspace/build.mk
	@mkdir -p $(@D)
	$(CC) $(USERSPACE_CPPFLAGS) $(CPPFLAGS) $(USERSPACE_CFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

$(O)/lib/libsteady.so.0: $(LIBSTEADY_OBJECTS) userspace/lib/libsteady.map
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) -shared -Wl,-soname,$(@F) -Wl,--no-undefined \
		-Wl,--version-script=userspace/lib/libsteady.map -o $@ $(LIBSTEADY_OBJECTS)
	ln -sf $(@F) $(@D)/libsteady.so

$(O)/lib/libsteady.a: $(LIBSTEADY_OBJECTS)
	@mkdir -p $(@D)
	rm -f $@
	$(AR) rcs $@ $^

.PHONY: userspace install-userspace
userspace: $(O)/lib/libsteady.so.0 $(O)/lib/libsteady.a

userspace_fill = sed -e '/^\# SPDX/d' -e 's|@prefix@|$(prefix)|' -e 's|@libdir@|$(libdir)|' \
	-e 's|@includedir@|$(includedir)|' -e 's|@version@|$(STEADY_VERSION)|' $(1) \
	| install -D -m 644 /dev/stdin "$(DESTDIR)$(2)"

install-userspace: userspace
	install -D -m 644 -t "$(DESTDIR)$(libdir)" $(O)/lib/libsteady.so.0 $(O)/lib/libsteady.a
	ln -sf libsteady.so.0 "$(DESTDIR)$(libdir)/libsteady.so"
	install -D -m 644 -t "$(DESTDIR)$(includedir)" userspace/lib/steady.h
	install -D -m 644 -t "$(DESTDIR)$(includedir)/linux" uapi/linux/steady.h
	$(call userspace_fill,userspace/lib/libsteady.pc.in,$(libdir)/pkgconfig/libsteady.pc)

-include $(LIBSTEADY_OBJECTS:.o=.d)
