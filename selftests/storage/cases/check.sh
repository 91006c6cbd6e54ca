# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# check names what is in the way, and each command that it offers is run and mends that.
# shellcheck disable=SC2317 # functions are called by name

# finds NAME STATUS PATTERN COMMAND...: it exits so, and its lines, joined by |, match.
finds() {
	finds_name=$1 finds_status=$2 finds_pattern=$3
	shift 3
	said=$("$@" 2>&1)
	check_match "$finds_name" "^$finds_status .*$finds_pattern" "$? $(echo "$said" | tr '\n' '|')"
}

# mends NAME PATTERN PATH
mends() {
	finds "$1" 4 "$2" steadyctl check "$3"
	echo "$said" | sed -n 's/^fix: //p' | sh -e >/tmp/log 2>&1 || note "$(cat /tmp/log)"
	finds "its fix works" 0 'reading: guaranteed; up to.*recording: guaranteed; up to' \
		steadyctl check "$3"
}

record() {
	echo footage | steadyctl record --rate 1MB/s "$1"
}

add_disks 32M ea eb ec ed
store_profiles ea eb ec ed
must modprobe -a dm-mod overlay fuse
must map joined "0 32768 linear /dev/ea 0" "32768 32768 linear /dev/eb 0"
odd=$(printf "/mnt/it's \$(reboot)\033[2J\\\\x \377")
add_volume /dev/mapper/joined "$odd"

must rmmod steady_iosched
mends "a missing module, and each disk's scheduler" \
	'module is not loaded.*ea uses the scheduler mq-deadline.*eb uses' "$odd"
check_match "a name cannot steer the terminal" '^/mnt/it.s ..reboot.\\x1b.2J\\x5cx \\xff: ext4 on joined' "$said"
check "a stream is then admitted" plays "$odd/film"
check_equal "the trials leave no file" "film lost+found" "$(cd "$odd" && echo *)"
must umount "$odd"
mkdir /mnt/a
must mount /dev/mapper/joined /mnt/a

echo none >/sys/block/eb/queue/scheduler
select_steady eb
echo 16 >/sys/block/eb/queue/nr_requests
echo 0 >/sys/block/ea/queue/iosched/admission
mends "admission, a profile and a short queue" \
	'admission is off on ea.*eb has no profile.*nr_requests of eb is 16' /mnt/a/film

printf '%s\n' "0 32768 linear /dev/ea 0" "32768 40000 linear /dev/eb 0" | dmsetup load joined
must dmsetup resume joined
check_exit "a refusal on a device that has grown has the fix" 4 'run: steadyctl enable /mnt/a$' \
	plays /mnt/a/film
mends "a stack that is out of date" 'how joined now lies' /mnt/a
echo 1000 | tee /sys/block/e[ab]/queue/iosched/cycle_ms >/dev/null
check_exit "one for room names a disk, not the stack" 3 'raise /sys/block/e[ab]/' \
	steadyctl cat --rate 9GB/s /mnt/a/film

check_exit "profile wants a disk" 2 'stacked on other devices' steadyctl profile /dev/mapper/joined

must mount -o remount,ro /mnt/a
finds "--for asks about one use" 0 'reading: guaranteed' steadyctl check --for reading /mnt/a
mends "a read-only mount" 'recording: /mnt/a is mounted read-only' /mnt/a

echo steady:x:99: >>/etc/group
chgrp steady /dev/steady && chmod 660 /dev/steady
finds "a user is told the group to join" 5 'fix: sudo usermod -aG steady nobody' \
	as_nobody steadyctl check /mnt/a
chmod 666 /dev/steady
finds "and needs no more than that to ask" 5 \
	'disks: ea eb.reading: guaranteed; up to.*recording: cannot make a file' \
	as_nobody steadyctl check /mnt/a

add_volume "$(mkstack luks secret /dev/ec --perf-same_cpu_crypt)" /mnt/c
bdi=/sys/class/bdi/$(dmsetup info -c --noheadings -o major,minor secret)
must steadyctl enable /mnt/c 2>/dev/null
check_equal "LUKS reads and does not record, in JSON" \
	'[true,true,false,null,["ec"],"secret","encryption",["recording"]]' \
	"$(steadyctl check --json /mnt/c | jq -c '[.reading.guaranteed, .reading.fit_bytes_per_second > 0,
		.recording[], .disks, .volumes[].device, (.findings[] | .kind, .prevents)]')"
check_equal "its dirty pages are limited" 5 "$(cat "$bdi/max_ratio")"
must map second "0 8 crypt cipher_null-ecb - 0 /dev/ed 0"
must steadyctl enable /mnt/c 2>/dev/null
check_equal "the more so beside another" 2 "$(cat "$bdi/max_ratio")"
must dmsetup remove second
check_exit "a refused recording has the fix" 4 'run: cryptsetup refresh' record /mnt/c/new
cryptsetup() {
	command cryptsetup -d /run/luks.key "$@"
}
finds "which keeps the other options" 4 \
	'fix: cryptsetup refresh --perf-same_cpu_crypt --perf-no_write_workqueue --persistent secret' \
	steadyctl check /mnt/c
eval "$(echo "$said" | sed -n 's/^fix: //p')" 2>/dev/null
check "and lets it record" record /mnt/c/new
check_equal "with no limit" 100 "$(cat "$bdi/max_ratio")"

add_volume /dev/ed /mnt/d
mkdir '/mnt/a/l:o w' /mnt/d/up /mnt/d/work /mnt/over /mnt/pool
cp /mnt/a/film '/mnt/a/l:o w'
must mount -t overlay -o 'lowerdir=/mnt/a/l\:o w,upperdir=/mnt/d/up,workdir=/mnt/d/work' none /mnt/over
finds "a file of overlayfs is read in its own layer" 0 'disks: ea eb.reading: guaranteed' \
	steadyctl check --for reading /mnt/over/film
finds "and written in the upper" 4 'reading: guaranteed.*recording: ed uses the scheduler' \
	steadyctl check /mnt/over/film
must steadyctl disable --all 2>/dev/null
must steadyctl enable /mnt/over 2>/dev/null
check_equal "enable takes all layers" "steady steady mq-deadline steady" "$(schedulers ea eb ec ed)"
must mount -o remount,bind,ro /mnt/over
finds "a read-only mount of writable layers takes no recording" 4 '/mnt/over is mounted read-only' \
	steadyctl check /mnt/over
must umount /mnt/over

cp /mnt/d/film /mnt/d/only
must mergerfs /mnt/c=RO:/mnt/d /mnt/pool
finds "a file of mergerfs is in one branch" 4 '/mnt/d/only: ext4 on ed.disk: ed.*needs a rule' \
	steadyctl check /mnt/pool/only
finds "the guarantee does not hold through the pool" 4 \
	'reading: not guaranteed.*does not hold through.*threads.*in the branches.*cache.files=off' \
	steadyctl check --for reading /mnt/pool/only
check_equal "in JSON too" '[false,null,false,null,[["mergerfs","reading","recording"]]]' \
	"$(steadyctl check --json /mnt/pool/only | jq -c '[.reading[], .recording[],
		[.findings[] | select(.prevents != []) | [.kind, .prevents[]]]]')"
finds "but it does in the branch" 0 'reading: guaranteed' steadyctl check /mnt/d/only
check_exit "a trial wants one branch" 2 '^steadyctl: +/mnt/d$' steadyctl try /mnt/pool
must steadyctl disable --all 2>/dev/null
must steadyctl enable /mnt/pool 2>/dev/null
check_equal "enable takes all branches" "mq-deadline steady steady" "$(schedulers ea ec ed)"
finds "another file system is named" 4 'reading: not guaranteed.*/dev is devtmpfs' steadyctl check /dev
