# SPDX-License-Identifier: GPL-2.0
# Before anything is built, names all the programs and libraries that make's goals lack.
# `make requirements` does only that, and for everything.

GOALS := $(or $(MAKECMDGOALS),all)
FOR_MODULE := $(filter requirements all install module install-module,$(GOALS))
FOR_MANUAL := $(filter requirements all install manual install-manual install-userspace,$(GOALS))
FOR_USERSPACE := $(filter-out clean module install-module manual install-manual,$(GOALS))

require = PKG_CONFIG='$(PKG_CONFIG)' scripts/require

.PHONY: requirements
module $(MANUAL) $(patsubst %.c,$(O)/obj/%.o,$(wildcard $(FOLDERS:=/*.c))): | requirements

requirements:
	@$(require) $(if $(FOR_MODULE),-k $(KDIR)) $(if $(FOR_MANUAL),-p scdoc) \
		$(if $(DESTDIR),,$(if $(filter requirements install install-module,$(GOALS)),-p depmod)) \
		$(if $(FOR_USERSPACE),-c '$(CC)' -p $(firstword $(AR)) $(USERSPACE_PACKAGES))

# What the build can do without is named even when it cannot start, so that one list has it all.
requirements: optional-requirements
.PHONY: optional-requirements
optional-requirements:
ifneq ($(FOR_MODULE),)
	@$(require) -w "the module can be built only with the kernel's source" -p pahole
endif
ifneq ($(and $(FOR_USERSPACE),$(shell command -v $(firstword $(PKG_CONFIG)) 2>/dev/null)),)
	@$(require) -w 'steady-probe and the media server are left out' $(MEDIA_PACKAGES)
	@$(require) -w 'the media server is left out' $(HTTP_PACKAGES)
	@$(require) -w 'striping and clusters are left out' $(CLUSTER_PACKAGES)
endif
