# SPDX-License-Identifier: GPL-2.0
$(call tests_in,model): $(patsubst %.c,$(O)/%.o,$(wildcard kernel/model/*.c)) \
	$(O)/selftests/model/example.o $(O)/selftests/model/simulation.o
