# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh

# Prints the comment that opens the calling script, and exits with the given status.
usage() {
	sed -n '3,/^[^#]/s/^# \{0,1\}//p' "$0" >&"$(($1 ? 2 : 1))"
	exit "$1"
}
