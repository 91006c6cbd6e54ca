# SPDX-License-Identifier: GPL-2.0
# libsteady, steadyctl and steadyd. Included by the top-level Makefile.
# Each folder becomes one static archive, from which a program or a test takes what it calls.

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

USERSPACE_PACKAGES := 'json-c >= 0.14' smartcols libudev libsystemd mount devmapper ncursesw zlib

# These two are quiet, since they also run for the targets that go on to install the packages.
packages_found = $(shell $(PKG_CONFIG) --exists $(1) 2>/dev/null && echo found)
# As system headers, so that their warnings are not ours.
package_cflags = $(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --cflags $(1) 2>/dev/null))
package_libs = -Wl,--as-needed $(shell $(PKG_CONFIG) --libs $(1)) -lm

USERSPACE_CPPFLAGS := -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -DSTEADY_VERSION='"$(STEADY_VERSION)"' \
	-Iuapi -Ikernel -Iuserspace -Iuserspace/lib/steady \
	$(call package_cflags,$(USERSPACE_PACKAGES))
USERSPACE_CFLAGS := -std=gnu11 -Wall -Wextra -Wshadow -Wformat=2 -Wmissing-prototypes -fPIC

FOLDERS := kernel/model $(addprefix userspace/,$(shell grep '^[a-z]' userspace/layers))

# What every program may use, in the order of linking.
SHARED := $(addprefix shared/,title record follow rules probe trial plan stream profile block util) \
	lib/media lib/steady lib/text

# Each takes folders under userspace/.
objects = $(patsubst %.c,$(O)/obj/%.o,$(wildcard $(1:%=userspace/%/*.c)))
archives = $(1:%=$(O)/obj/userspace/%.a)

SHARED_ARCHIVES := $(call archives,$(SHARED)) $(O)/obj/kernel/model.a
LIBSTEADY_OBJECTS := $(call objects,lib/steady lib/text)

$(O)/obj/%.o: %.c userspace/build.mk
	@mkdir -p $(@D)
	$(CC) $(USERSPACE_CPPFLAGS) $(CPPFLAGS) $(USERSPACE_CFLAGS) $(CFLAGS) -MMD -MP -MT $@ -c -o $@ $<

define archive
@mkdir -p $(@D)
rm -f $@
$(AR) rcs $@ $(filter %.o,$^)
endef

# The folder is a prerequisite too, so that an archive loses the object of a deleted source.
define archive_rule
$(1)/$(2).a: $(patsubst %.c,$(1)/%.o,$(wildcard $(2)/*.c)) $(2)/
	$$(archive)
endef
$(foreach folder,$(FOLDERS),$(eval $(call archive_rule,$(O)/obj,$(folder))))

# Links the program $@ from its prerequisites and these packages.
define link
@mkdir -p $(@D)
$(CC) $(CFLAGS) $(LDFLAGS) -pthread -o $@ $^ $(call package_libs,$(1))
endef

$(O)/lib/libsteady.so.0: $(LIBSTEADY_OBJECTS) userspace/lib/steady/libsteady.map
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) -shared -Wl,-soname,$(@F) -Wl,--no-undefined \
		-Wl,--version-script=userspace/lib/steady/libsteady.map -o $@ $(LIBSTEADY_OBJECTS)
	ln -sf $(@F) $(@D)/libsteady.so

$(O)/lib/libsteady.a: $(LIBSTEADY_OBJECTS)
	$(archive)

# The tools link libsteady statically, so that they run from the build directory.
$(O)/bin/steadyctl $(O)/bin/steadyd: $(O)/bin/%: $(call archives,src/%) $(SHARED_ARCHIVES)
	$(call link,$(USERSPACE_PACKAGES))

.PHONY: userspace install-userspace
userspace: $(O)/lib/libsteady.so.0 $(O)/lib/libsteady.a $(O)/bin/steadyctl $(O)/bin/steadyd

userspace_fill = sed -e '/^\# SPDX/d' -e 's|@prefix@|$(prefix)|' -e 's|@libdir@|$(libdir)|' \
	-e 's|@includedir@|$(includedir)|' -e 's|@bindir@|$(bindir)|' \
	-e 's|@version@|$(STEADY_VERSION)|' $(1) \
	| install -D -m 644 /dev/stdin "$(DESTDIR)$(2)"

install-userspace: userspace
	install -D -m 644 -t "$(DESTDIR)$(libdir)" $(O)/lib/libsteady.so.0 $(O)/lib/libsteady.a
	ln -sf libsteady.so.0 "$(DESTDIR)$(libdir)/libsteady.so"
	install -D -m 644 -t "$(DESTDIR)$(includedir)" userspace/lib/steady/steady.h
	install -D -m 644 -t "$(DESTDIR)$(includedir)/linux" uapi/linux/steady.h
	$(call userspace_fill,userspace/lib/steady/libsteady.pc.in,$(libdir)/pkgconfig/libsteady.pc)
	install -D -m 755 -t "$(DESTDIR)$(bindir)" $(O)/bin/steadyctl $(O)/bin/steadyd
	$(call userspace_fill,userspace/src/steadyd/steadyd.service.in,$(unitdir)/steadyd.service)
	$(call userspace_fill,userspace/src/steadyd/steady-check.service.in,$(unitdir)/steady-check.service)

include $(addprefix userspace/,lib/media/build.mk src/steady-probe/build.mk \
	src/steady-serve/build.mk) dist/build.mk
-include $(wildcard $(FOLDERS:%=$(O)/obj/%/*.d))
