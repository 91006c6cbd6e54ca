# SPDX-License-Identifier: GPL-2.0

# A preset is measured once, not in every trial.
$(O)/profiles/%.json: $(O)/bin/steadyctl $(O)/guest/6.12/emudisk.ko | guest-6.12
	@mkdir -p $(@D)
	selftests/guest/run -n sh -c \
		'emudisk add hd $* && steadyctl profile --no-load --json /dev/hd 2>log || \
		{ cat log >&2; exit 1; }' >$@
