# SPDX-License-Identifier: GPL-2.0
# Striping and the cluster: an extension of steady-serve, and steady-stripes. Everything else builds
# and works without this folder, or without its libraries.

CLUSTER_PACKAGES := 'libcurl >= 7.85' gnutls
CLUSTER := cluster/protocol cluster/schedule cluster/stripe
STRIPES := $(O)/libexec/steady/steady-stripes

ifneq ($(and $(SERVE_FOUND),$(call packages_found,$(CLUSTER_PACKAGES))),)

$(call objects,cluster/*): \
	USERSPACE_CPPFLAGS += $(call package_cflags,$(SERVE_PACKAGES) $(CLUSTER_PACKAGES))

# Nothing calls the extension by name, so a linker would take nothing from an archive of it.
SERVE_EXTENSION := $(call objects,cluster/steady-serve) $(call archives,cluster/node $(CLUSTER))
SERVE_EXTENSION_PACKAGES := $(CLUSTER_PACKAGES)

$(STRIPES): $(call archives,cluster/steady-stripes $(CLUSTER) shared/http) $(SHARED_ARCHIVES)
	$(call link,$(CLUSTER_PACKAGES) $(USERSPACE_PACKAGES))

.PHONY: install-cluster
userspace: $(STRIPES)
install-serve: install-cluster
install-cluster: $(STRIPES)
	install -D -m 755 -t "$(DESTDIR)$(probedir)" $(STRIPES)

endif
