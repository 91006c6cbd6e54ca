# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
. "$SELFTESTS/deb/lib.sh"

MISSING="not installed for Linux $(uname -r | tr + .).*dkms autoinstall"

check_told "a kernel without headers" module-missing "$MISSING"
check_match "the system counts as degraded" '^steady-check' "$(systemctl --failed --plain --no-legend)"
start_server
check "the server plays, as best effort" serves_film

# The compiler fails, as it would with a kernel that the module does not know.
# shellcheck disable=SC2016 # for DKMS
echo 'MAKE[0]="${MAKE[0]} CC=false"' >/etc/dkms/steady.conf
check_fails "DKMS fails with the headers" 'make.log' apt_get install ./headers/*.deb
must systemctl restart steadyd
check_told "that" module-missing "$MISSING"

rm /etc/dkms/steady.conf
check "once the module can be built, the fix runs" run_fix
check_recovered "the disk is then ready"
check "the server still plays" serves_film
check "and reserves, without a restart" await 60 reserves_film
check_daemon "the daemon has never failed"
finish_stage
