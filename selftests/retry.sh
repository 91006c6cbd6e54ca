# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh

# A killed process may hold a file system or a module for a moment longer.
retry() {
	for _ in $(seq 100); do
		"$@" 2>/dev/null && return
		sleep 0.1
	done
	"$@"
}
