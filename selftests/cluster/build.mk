# SPDX-License-Identifier: GPL-2.0

CLUSTER_MEASURES := $(O)/selftests/cluster/stopwatch $(O)/selftests/cluster/metropolis
CLUSTER_TESTS := $(call tests_in,cluster) $(CLUSTER_MEASURES)

TEST_PROGRAMS += $(CLUSTER_MEASURES)

$(CLUSTER_TESTS:=.o) $(O)/selftests/cluster/titles.o: TEST_CFLAGS += $(USERSPACE_CPPFLAGS)
$(CLUSTER_TESTS): private TEST_LDLIBS += $(O)/lib/libsteady.a -ljson-c -lz -lm -lcurl -lgnutls -linih
$(CLUSTER_TESTS): $(CLUSTER_OBJECTS) $(INDEX_OBJECTS) $(O)/obj/tools.a
$(CLUSTER_MEASURES): $(O)/selftests/cluster/titles.o

.PHONY: demo-cluster bench-cluster
demo-cluster:
	@scripts/setup build guest demo
	@selftests/cluster/demo

bench-cluster:
	@scripts/setup build guest test
	@selftests/cluster/bench $(B)
