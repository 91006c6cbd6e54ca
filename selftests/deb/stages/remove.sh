# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
. "$SELFTESTS/deb/lib.sh"

# A stream of an unmodified program, which outlasts each step.
hold_stream() {
	steadyctl run --rate 10kB/s --probation none -- sh -c "exec sleep 9999 <$MEDIA/film.mkv" &
	must await 60 has_streams "$disk" 1
}

check_restored() {
	check_equal "$1 gives the disk its scheduler back" kyber "$(scheduler "$disk")"
	check_equal "and stops the daemon" "" "$(pgrep steadyd)"
}

must await 60 is_ready "$disk"
start_server
hold_stream

pid=$(pid_of steadyd) server=$(pid_of steady-serve)
check "the packages can be upgraded" apt_get install ./upgrades/*.deb
check_daemon "the daemon runs"
check "as a new process" test "$(pid_of steadyd)" != "$pid"
check "the stream has survived" has_streams "$disk" 1
check "the server is a new process too" test "$(pid_of steady-serve)" != "$server"
check "and serves" serves_film

check "the server can be removed" apt_get remove steady-serve
check_equal "which stops it" "" "$(pgrep steady-serve)"

check "the tools can be removed while a stream runs" apt_get remove steady-tools
check_restored "that"
kill $!
check "they can be installed again" apt_get install ./upgrades/steady-tools*.deb
check "which brings the disk back" await 60 is_ready "$disk"

check "all can be purged" apt_get purge 'steady-*' 'libsteady*'
check_restored "that too"
check_equal "the module is unloaded" "" "$(grep steady /proc/modules)"
check_equal "the group is gone" "" "$(getent group steady)"
check_equal "no state is left in /run" "" "$(find /run -name '*steady*')"
check "the film is whole" cmp film.mkv $MEDIA/film.mkv
check_equal "no unit is left" "" "$(systemctl list-units --all --plain --no-legend 'steady*')"
rm -r "$OWN_UDEV_RULE" "${OVERRIDE%/*}" /etc/steady/rules.d/films.conf /usr/local/bin/play
rmdir /etc/steady/rules.d /etc/steady
check_equal "but for the administrator's own, the system has the files that it had" "" \
	"$(system_files | diff files.before - | grep '^[<>]')"
finish_stage
