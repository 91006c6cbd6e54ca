# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
. "$SELFTESTS/deb/lib.sh"

must await 60 is_ready "$disk"
start_server
server=$(pid_of steady-serve)

check "the next kernel's headers install" apt_get install ./headers/*.deb
check_equal "DKMS has built the module for both kernels" 2 "$(dkms status | grep -c '^steady/.*: installed')"
[ "$tap_failures" = 0 ] || note "$(cat /var/lib/dkms/steady/*/build/make.log)"
note "$(ccache --show-stats | grep -m 2 -E 'Hits|Misses')"
check_equal "the server has run on" "$server" "$(pid_of steady-serve)"
check "and serves, with a stream" reserves_film
note "$(steadyctl --streams)"
uname -r >release.before
finish_stage
