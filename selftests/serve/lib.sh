# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh disable=SC2120 # some tests give no options
# What the tests on the host share. They run without the module, so nothing is reserved.
. "$SELFTESTS/tools/lib.sh"

# A server that is started as root runs as nobody, who may not be able to reach the tree.
server='' helpers=''
WORK=$(mktemp -d /tmp/steady-test.XXXXXX)
trap 'kill $server $helpers 2>/dev/null; rm -rf "$WORK"' EXIT
trap 'exit 130' HUP INT TERM
must cd "$WORK"
chmod 755 .
mkdir bin root
mkdir -m 777 cache
cp "$O/bin/steady-serve" "$O/libexec/steady/steady-probe" bin
unset http_proxy HTTP_PROXY all_proxy ALL_PROXY

ff() {
	ffmpeg -nostdin -v error -y "$@"
}

# make_clip FILE SECONDS [OPTION...]: H.264 at 25 frames a second, with a key frame every 2 s, and AAC.
make_clip() {
	clip=$1 seconds=$2
	shift 2
	must ff -f lavfi -i testsrc2=s=160x96:r=25 -f lavfi -i sine=r=48000 -t "$seconds" -c:v libx264 \
		-preset veryfast -g 50 -sc_threshold 0 -b:v 400k -c:a aac "$@" "$clip"
}

# frames INPUT: the checksum of each picture. Anything that the decoder says comes out too.
frames() {
	ff -i "$1" -map 0:v -fps_mode passthrough -f framemd5 - 2>&1 | sed '/^#/d; s/^0,.*, //'
}

start_server() {
	: >log
	timeout 240 bin/steady-serve --root root --listen 127.0.0.1:0 --cache "$WORK/cache" "$@" 2>>log &
	server=$!
	must await 30 grep -q serving log
	URL=$(sed -n 's|.* at \(http://.*\)/$|\1|p' log)
}

stop_server() {
	kill "$server"
	wait "$server"
}

# code PATH [OPTION...]: the status of the answer, whose headers and body are left in files.
code() {
	target=$1
	shift
	: >body
	curl -s -m 60 --path-as-is -D headers -o body -w '%{http_code}' "$@" "$URL/$target"
}

header() {
	tr -d '\r' <headers | sed -n "s/^$1: //Ip"
}

status() {
	curl -s -m 60 "$URL/.steady/status" | jq -c "$1"
}

status_is() {
	[ "$(status "$1")" = "$2" ]
}

check_logged() {
	await 30 grep -qE -e "$2" log
	check_match "$1" "$2" "$(cat log)"
}
