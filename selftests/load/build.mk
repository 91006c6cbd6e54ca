# SPDX-License-Identifier: GPL-2.0

GUEST_PROGRAMS += $(O)/selftests/load/layout

$(O)/selftests/load/layout: $(addprefix $(O)/selftests/load/,extents.o number.o)
