#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# test: kernel=6.12 timeout=120 file=selftests/tools/sample.json
# shellcheck disable=SC2317 # functions are called by name
# steadyctl cat with rates that vary, and what plan and status say of them.
. "$SELFTESTS/tools/lib.sh"

film=/mnt/a/film0

# hold OPTION...: starts a cat, $player, into a pipe that descriptor 4 reads.
hold() {
	rm -f /tmp/pipe
	mkfifo /tmp/pipe
	steadyctl cat "$@" $film >/tmp/pipe 2>/tmp/said &
	player=$!
	exec 4</tmp/pipe
	must await 5 has_streams ea 1
}

release() {
	exec 4<&-
	wait $player
}

# shown COLUMNS: of the first stream.
shown() {
	steadyctl --streams -nb -o "$1" | head -n 1 | xargs
}

stands() {
	[ "$(shown standing)" = "$1" ]
}

# Reads a quarter of a second's data, and then looks for a message.
plays_until_said() {
	head -c 125000 <&4 >/dev/null
	grep -q "$1" /tmp/said
}

must emudisk add ea 7200 timing=0
must mkvolume xfs /dev/ea /mnt/a
must layout /mnt/a/film 1 30MB
must select_steady ea
must steadyctl profile --quiet --load --file /root/sample.json /dev/ea 2>/dev/null
emudisk set ea timing=1

hold --rate 2MB/s --mean 500kB/s
check_equal "a peak is reserved" "peak 2000000 500000" "$(shown by,rate,mean)"
release
hold --rate 2MB/s --mean 500kB/s --statistical
check_equal "or only the mean" "statistical 2000000 500000" "$(shown by,rate,mean)"
check_exit "a setting that the streams do not allow is refused" 3 'allow that memory_limit' \
	steadyctl enable --memory 1kB /dev/ea
release

awk 'BEGIN { print "bytes"; while (n < 60) print n++ % 2 ? 400000 : 600000 }' >/tmp/schedule
hold --schedule /tmp/schedule --slot 1s
check_equal "a schedule is reserved" "schedule 600000 500000 admitted" \
	"$(shown by,rate,mean,standing)"
check "a decoder that stops pauses it" await 10 stands paused
check "when it goes on, cat tells that it is admitted" await 10 plays_until_said 'admitted again'
check_range "and status counts that" 1 3 "$(shown readmissions)"
release
check_equal "which is no failure" 0 $?

printf 'slot = 1s\n500000000\n1\n1\n' >/tmp/flood
check_exit "a schedule that does not fit is refused" 3 'its schedule is refused: not enough' \
	steadyctl cat --schedule /tmp/flood $film
check_exit "one of another size gets a warning" 3 'film0 has 28.6MiB and its schedule 476MiB' \
	steadyctl cat --schedule /tmp/flood $film

# Its peak needs memory, which is given away while it is paused.
awk 'BEGIN { while (n < 41) print n++ == 20 ? 10000000 : 500000 }' >/tmp/peak
must steadyctl enable --cycle 1s /dev/ea 2>/dev/null
hold --schedule /tmp/peak --slot 1s
must await 10 stands paused
limit=$(iosched ea memory_limit_bytes)
must steadyctl enable --memory 4MB /dev/ea 2>/dev/null
check "cat tells of a refusal after a pause" await 10 plays_until_said 'only its mean is kept'
check_equal "as does status" refused "$(shown standing)"
must steadyctl enable --memory "$limit" /dev/ea 2>/dev/null
check "and of the room that comes later" await 10 plays_until_said 'admitted again'
release
check_equal "the exit status tells of the gap" 8 $?

# Write streams cost the same wherever their files lie.
for i in $(seq 12); do
	sleep 20 | steadyctl record --rate 10MB/s "/mnt/a/take$i" 2>/dev/null &
done
sleep 5
check_equal "plan agrees with the module" "$(steadyctl -d -nb -o streams,reserved | xargs)" \
	"$(steadyctl plan -J -p /root/sample.json --cycle 1s --write-cache off -w -r 10MB/s |
		jq -r '"\(.admitted) \(.disk.reserved_ns / 1000 | floor)"')"
wait
finish
