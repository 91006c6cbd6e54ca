# SPDX-License-Identifier: GPL-2.0

CLUSTER_MEASURES := $(O)/selftests/cluster/decision_time $(O)/selftests/cluster/cluster_sim
CLUSTER_TESTS := $(call tests_in,cluster) $(CLUSTER_MEASURES)

TEST_PROGRAMS += $(CLUSTER_MEASURES)

$(CLUSTER_TESTS): private TEST_LDLIBS += $(call package_libs,$(USERSPACE_PACKAGES) $(CLUSTER_PACKAGES))
$(CLUSTER_TESTS): $(call archives,$(CLUSTER) shared/http) $(SHARED_ARCHIVES)
$(CLUSTER_MEASURES): $(O)/selftests/cluster/titles.o

.PHONY: demo-cluster bench-cluster
demo-cluster:
	@scripts/setup build guest demo
	@selftests/cluster/demo

bench-cluster:
	@scripts/setup build guest test
	@selftests/cluster/bench $(B)
