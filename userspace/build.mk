# SPDX-License-Identifier: GPL-2.0
# libsteady, steadyctl and steadyd. Included by the top-level Makefile.

O		?= build
prefix		?= /usr/local
bindir		?= $(prefix)/bin
libdir		?= $(prefix)/lib
includedir	?= $(prefix)/include
# systemd looks under lib/ whatever libdir is.
unitdir		?= $(prefix)/lib/systemd/system
CFLAGS		?= -O2 -g

STEADY_VERSION	:= 0.1.0

PKG_CONFIG	?= pkg-config

USERSPACE_PACKAGES := json-c smartcols libudev libsystemd mount devmapper inih ncursesw zlib

# As system headers, so that their warnings are not ours.
USERSPACE_CPPFLAGS = -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -DSTEADY_VERSION='"$(STEADY_VERSION)"' \
	-Iuapi -Ikernel -Iuserspace -Iuserspace/lib \
	$(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --cflags $(USERSPACE_PACKAGES)))
USERSPACE_CFLAGS := -std=gnu11 -Wall -Wextra -Wshadow -Wformat=2 -Wmissing-prototypes -fPIC

userspace_objects = $(patsubst %.c,$(O)/obj/userspace/%.o,$(wildcard $(1)))

LIBSTEADY_OBJECTS := $(call userspace_objects,userspace/lib/*.c)
INDEX_OBJECTS := $(call userspace_objects,userspace/index/*.c)
IMPORT_OBJECTS := $(call userspace_objects,userspace/import/*.c)
TOOLS_OBJECTS := $(call userspace_objects,userspace/common/*.c userspace/profiler/*.c \
	userspace/follow/*.c userspace/rules/*.c userspace/storage/*.c userspace/index/shelf.c \
	kernel/model/curve.c)
STEADYCTL_OBJECTS := $(call userspace_objects,userspace/ctl/*.c userspace/recorder/*.c \
	userspace/planner/*.c userspace/stripe/stripe.c userspace/stripe/id.c kernel/model/*.c)
STEADYD_OBJECTS := $(call userspace_objects,userspace/daemon/*.c)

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

# The tools link libsteady statically, so that they run from the build directory.
$(O)/bin/steadyctl: private PACKAGES := json-c smartcols libsystemd mount devmapper inih ncursesw zlib
$(O)/bin/steadyctl: $(STEADYCTL_OBJECTS) $(TOOLS_OBJECTS) $(IMPORT_OBJECTS) $(INDEX_OBJECTS) \
	$(O)/lib/libsteady.a
$(O)/bin/steadyd: private PACKAGES := json-c libudev libsystemd mount devmapper inih
$(O)/bin/steadyd: $(STEADYD_OBJECTS) $(TOOLS_OBJECTS) $(O)/lib/libsteady.a
$(O)/bin/steadyctl $(O)/bin/steadyd:
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) -pthread -o $@ $^ $(shell $(PKG_CONFIG) --libs $(PACKAGES)) -lm

.PHONY: userspace install-userspace
userspace: $(O)/lib/libsteady.so.0 $(O)/lib/libsteady.a $(O)/bin/steadyctl $(O)/bin/steadyd

userspace_fill = sed -e '/^\# SPDX/d' -e 's|@prefix@|$(prefix)|' -e 's|@libdir@|$(libdir)|' \
	-e 's|@includedir@|$(includedir)|' -e 's|@bindir@|$(bindir)|' \
	-e 's|@version@|$(STEADY_VERSION)|' $(1) \
	| install -D -m 644 /dev/stdin "$(DESTDIR)$(2)"

install-userspace: userspace
	install -D -m 644 -t "$(DESTDIR)$(libdir)" $(O)/lib/libsteady.so.0 $(O)/lib/libsteady.a
	ln -sf libsteady.so.0 "$(DESTDIR)$(libdir)/libsteady.so"
	install -D -m 644 -t "$(DESTDIR)$(includedir)" userspace/lib/steady.h
	install -D -m 644 -t "$(DESTDIR)$(includedir)/linux" uapi/linux/steady.h
	$(call userspace_fill,userspace/lib/libsteady.pc.in,$(libdir)/pkgconfig/libsteady.pc)
	install -D -m 755 -t "$(DESTDIR)$(bindir)" $(O)/bin/steadyctl $(O)/bin/steadyd
	$(call userspace_fill,userspace/daemon/steadyd.service.in,$(unitdir)/steadyd.service)

-include userspace/index/build.mk userspace/media/build.mk userspace/serve/build.mk dist/build.mk
-include $(patsubst %.o,%.d,$(LIBSTEADY_OBJECTS) $(TOOLS_OBJECTS) $(STEADYCTL_OBJECTS) \
	$(STEADYD_OBJECTS) $(INDEX_OBJECTS) $(IMPORT_OBJECTS))
