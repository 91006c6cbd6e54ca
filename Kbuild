# SPDX-License-Identifier: GPL-2.0
# Read when this tree is a directory of the kernel's; see docs/first-steps.md.
obj-$(CONFIG_IOSCHED_STEADY) += kernel/
