#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# test: kernel=6.12 timeout=180 program=mergerfs
# shellcheck disable=SC2016,SC2317 # scripts for other shells; functions are called by name
# steadyd's rules: whom they cover, and how they change.
. "$SELFTESTS/follow/lib.sh"

wakeups() {
	grep ctxt_switches "/proc/$daemon/status"
}

add_volume ea xfs /mnt/a
add_films /mnt/a/films/one.mkv /mnt/a/films/two.mkv /mnt/a/other/three.mkv
start_daemon

watch /mnt/a/films/one.mkv
rule '[films]' 'path = /mnt/a/films' 'rate = 8Mbit/s'
check_streams "the first rules are taken up, for a file that is already open" 1000000 rate
watch /mnt/a/other/three.mkv
watch /mnt/a/films/two.mkv
check_streams "and for later opens below their path" "/mnt/a/films/one.mkv /mnt/a/films/two.mkv"

ids=$(streams id)
kill -KILL $daemon
sleep 1
start_daemon
sleep 2
check_equal "a restart drops no stream, and doubles none" "$ids" "$(streams id)"
stop_viewers

rule '[films]' 'path = /mnt/a/other' 'rate = fast'
check_logged "a mistake is told by file and line" "$RULES.*3: .*fast"
watch /mnt/a/films/one.mkv
check_streams "and the old rules stay" 1000000 rate
stop_viewers

mkdir /sys/fs/cgroup/media.slice /etc/steady/rules.d
printf '%s\n' '[rest]' 'path = /mnt/a/**/*.mkv' 'rate = 4MB/s' >/etc/steady/rules.d/rest.conf
rule '[program]' 'path = /mnt/a' 'program = mpv' 'rate = 1MB/s' \
	'[user]' 'path = /mnt/a' 'user = nobody' 'rate = 2MB/s' \
	'[cgroup]' 'path = /mnt/a' 'cgroup = media.slice' 'rate = 3MB/s'
cp "$(command -v viewer)" /tmp/mpv
watch /mnt/a/films/one.mkv sh -c 'shift; exec /tmp/mpv "$@"' sh
watch /mnt/a/films/one.mkv nsenter -S 65534 -G 65534
watch /mnt/a/films/one.mkv sh -c 'echo 0 >/sys/fs/cgroup/media.slice/cgroup.procs; exec "$@"' sh
watch /mnt/a/films/one.mkv
check_streams "the first rule that covers the program, user or cgroup decides" \
	"1000000 2000000 3000000 4000000" rate
stop_viewers
rm -r /etc/steady/rules.d

rule '[films]' 'path = /mnt/a/films' 'rate = 1MB/s'
mkdir -p /tmp/box/media /tmp/box/dev
cp "$(command -v viewer)" /tmp/box
: >/tmp/box/dev/null
unshare -m -p -f sh -c 'mount --bind /tmp/box /tmp/box && mount --bind /mnt/a/films /tmp/box/media &&
	umount /mnt/a && exec chroot /tmp/box /viewer read 100kB 3 /media/one.mkv' >/dev/null &
check_streams "a container's file is known by the host's path" "$(stat -c %i /mnt/a/films/one.mkv)" inode
wait $!

sh -c 'exec 3</mnt/a/films/one.mkv; (viewer read 100kB 3 - <&3) & exec 3<&-; wait' >/dev/null &
check_streams "a file that is handed to a child is followed there" viewer command
wait $!
viewer mmap 1MB 3 /mnt/a/films/two.mkv >/dev/null &
check_streams "so is a mapping" "$(stat -c %i /mnt/a/films/two.mkv)" inode
wait $!

seq 200 | sed 's,.*,/mnt/a/films/&.mp4,' >/tmp/names
xargs truncate -s 64M </tmp/names
check_equal "a player takes one stream" 1 "$(count_admissions viewer read 100kB 2 /mnt/a/films/one.mkv)"
check_equal "a scan takes none" 0 \
	"$(count_admissions xargs -n 20 sh -c 'browse "$@"; sleep 0.1' sh </tmp/names)"
check_equal "nor does a file that is merely held" 0 "$(count_admissions sleep 2 </mnt/a/films/one.mkv)"

rule '[pool]' 'path = /mnt/pool/shows' 'rate = 2MB/s'
add_volume eb ext4 /mnt/b
add_films /mnt/b/shows/four.mkv
mkdir /mnt/pool
must modprobe fuse
must mergerfs /mnt/a:/mnt/b /mnt/pool
watch /mnt/pool/shows/four.mkv
check_streams "a pool that is mounted later is followed on its branches" "eb mergerfs 2000000" disk,command,rate
stop_viewers
must umount /mnt/pool
check "the daemon keeps no mount busy" await 2 umount /mnt/b

rule '[films]' 'path = /mnt/a/films' 'rate = 900MB/s' 'probation = none'
hostile=$(printf '/mnt/a/films/\033[2J\n.mkv')
ln /mnt/a/films/one.mkv "$hostile"
watch "$hostile"
check_logged "a refusal is logged with its file as text, program and rule" \
	"films/.x1b.2J.x0a.mkv on ea, viewer.$viewer., rule .films.: 900MB/s refused"
sleep 5
check_equal "once" 1 "$(grep -c refused /tmp/log)"
stop_viewers

sleep 10
: >/tmp/log
for _ in $(seq 25); do
	steadyctl cat --rate 900MB/s /mnt/a/other/three.mkv 2>/dev/null
done
sleep 11
check_equal "a flood of anyone's refusals is cut short and counted" "20 1" \
	"$(grep -c '900MB/s refused' /tmp/log) $(grep -c 'refusals not logged: 5 more' /tmp/log)"

# What has got no stream is counted once it has been silent for a while.
sleep 60
before=$(wakeups)
sleep 60
check_equal "idle with rules, it never wakes" "$before" "$(wakeups)"

rule '[films]' 'path = /mnt/a/films' 'rate = 500kB/s'
head -c 10000000 /dev/zero >/mnt/a/films/written0
sync
echo 1 >/proc/sys/vm/drop_caches
must steadyctl enable --cycle 500ms /dev/ea 2>/dev/null
emudisk set ea timing=1
viewer sendfile 500kB 15 /mnt/a/films/written0 >/dev/null &
must await 5 has_streams ea 1
sleep 2
emudisk set ea pause_ms=5000
await 8 logged missed
check_logged "a miss is logged" 'written0 on ea, viewer.*missed: its data was read late'
echo none >/sys/block/ea/queue/scheduler
check_logged "so is a revocation" 'written0 on ea, viewer.*revoked'
kill $!
echo none >/sys/block/eb/queue/scheduler
check "the module can go once no disk uses it" await 3 rmmod steady_iosched
stop_daemon
check_equal "SIGTERM ends it cleanly" 0 $?
finish
