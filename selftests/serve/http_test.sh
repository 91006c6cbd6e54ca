#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# test: host
# shellcheck disable=SC2317 # functions are called by name
# steady-serve as an HTTP server: RFC 9110, its limits, and the bounds of its root.
. "$SELFTESTS/serve/lib.sh"

# part FIRST LENGTH
part() {
	tail -c +$(($1 + 1)) root/a.mp4 | head -c "$2"
}

# check_range_of NAME HEADER FIRST LENGTH
check_range_of() {
	for title in a.mp4 a.mp4.steady; do
		check_equal "$1, of $title" "206 bytes $3-$(($3 + $4 - 1))/$size $(part "$3" "$4" | md5sum)" \
			"$(code $title -H "Range: $2") $(header Content-Range) $(md5sum <body)"
	done
}

# hold TEXT: a connection that has sent this, and stays open.
hold() {
	{ printf %s "$1" && sleep 40; } | curl -s -m 40 "telnet://${URL#http://}" >/dev/null &
	helpers="${helpers:-} $!"
}

make_clip root/a.mp4 10
touch -d '2020-02-03 04:05:06 UTC' root/a.mp4
must steadyctl import --layers root/a.mp4 root >/dev/null
size=$(stat -c %s root/a.mp4)

# Each connection has a thread, beside the server's own three.
has_connections() {
	[ "$(find "/proc/$(pgrep -P "$server")/task" -mindepth 1 -maxdepth 1 | wc -l)" = $((3 + $1)) ]
}

start_server --connections 3 --strict
check_equal "a strict server refuses what it cannot guarantee" "503 5" "$(code a.mp4) $(header Retry-After)"
must await 20 has_connections 0
for _ in 1 2; do hold 'GET /a.mp4 HTTP/1.1'; done
{ printf 'GET /' && for _ in $(seq 40); do printf a && sleep 1; done; } |
	curl -s -m 40 "telnet://${URL#http://}" >/dev/null &
helpers="$helpers $!"
must await 8 has_connections 3
check_equal "a connection beyond the limit is closed" 000 "$(code '')"
check_exit "a port that is taken is told of" 1 'cannot listen on .*already in use' \
	bin/steady-serve --root root --listen "${URL#http://}"
# The timeout takes 10 s, in which the other checks go on, with another server.
await 20 has_connections 0 &
timed_out=$! strict=$server helpers="$helpers $server"

start_server --linger 3s

for title in a.mp4 a.mp4.steady; do
	check_equal "GET gives the bytes of $title" "200 video/mp4 $size $(md5sum <root/a.mp4)" \
		"$(code $title) $(header Content-Type) $(header Content-Length) $(md5sum <body)"
done
check_logged "a playback has its line in the log" \
	'playback 1: a.mp4 to 127.0.0.1: .*1 request; no guarantee .*no drift in 250 units; complete$'
check_match "the client is told that nothing is reserved" '^none; ' "$(header Steady-Reservation)"
check_equal "HEAD has the same headers, and is no playback" "200 $size bytes 0" \
	"$(code a.mp4 -I -r 0-1) $(header Content-Length) $(header Accept-Ranges) $(status '.playbacks | length')"
tag=$(header ETag) date=$(header Last-Modified)
check_equal "the date is the file's" "Mon, 03 Feb 2020 04:05:06 GMT" "$date"
check_equal "it does not run as root" "" "$(awk '$1 == "Uid:" && !($2 && $3 && $4)' "/proc/$(pgrep -P "$server")/status")"

check_range_of "a range" bytes=100000-299999 100000 200000
check_range_of "one byte" bytes=0-0 0 1
check_range_of "an open range" bytes=400000- 400000 $((size - 400000))
check_range_of "the end" BYTES=-500 $((size - 500)) 500
check_range_of "a range that reaches too far" bytes=7-99999999999999999999999 7 $((size - 7))
check_range_of "an end that is too long" bytes=-99999999 0 "$size"
check_range_of "ranges that touch" 'bytes=10-19, 99999999-, 5-12,20-24' 5 20
check_equal "a range beyond the end" "416 bytes */$size" "$(code a.mp4 -r "$size-") $(header Content-Range)"
check_equal "an end of no bytes" 416 "$(code a.mp4 -r -0)"
for range in bytes=9-1 bytes=x bytes= lines=1-2 bytes=1-2-3 "bytes=$(seq 0 2 40 | sed 's/.*/&-&/' | paste -sd ,)"; do
	check_equal "$(printf %.20s "$range") is passed over" 200 "$(code a.mp4 -H "Range: $range")"
done
code a.mp4 -r 300000-300009,4-7 >/dev/null
boundary=$(header Content-Type | sed -n 's|^multipart/byteranges; boundary=||p')
for range in 300000-300009 4-7; do
	printf '\r\n--%s\r\nContent-Type: video/mp4\r\nContent-Range: bytes %s/%s\r\n\r\n' "$boundary" $range "$size"
	part ${range%-*} $((${range#*-} - ${range%-*} + 1))
done >parts
printf '\r\n--%s--\r\n' "$boundary" >>parts
check "several ranges come as parts" cmp parts body

EARLIER='Mon, 03 Feb 2020 04:05:05 GMT'
while IFS='|' read -r expected one other; do
	check_equal "$one${other:+ and $other}" "$expected" "$(code a.mp4 -H "$one" -H "${other:-X: y}")"
done <<END
304|If-None-Match: $tag
304|If-None-Match: "a,b", W/$tag
304|If-None-Match: "a"|If-None-Match: $tag
304|If-None-Match: *
200|If-None-Match: "a"|If-Modified-Since: $date
304|If-Modified-Since: $date
304|If-Modified-Since: Monday, 03-Feb-20 04:05:06 GMT
304|If-Modified-Since: Mon Feb  3 04:05:06 2020
200|If-Modified-Since: $EARLIER
200|If-Modified-Since: yesterday
200|If-Match: $tag|If-Unmodified-Since: $EARLIER
412|If-Match: W/$tag
412|If-Match: "a"|If-None-Match: $tag
412|If-Unmodified-Since: $EARLIER
206|Range: bytes=1-2|If-Range: $tag
206|Range: bytes=1-2|If-Range: $date
200|Range: bytes=1-2|If-Range: W/$tag
200|Range: bytes=1-2|If-Range: $EARLIER
END
check_equal "a 304 has the tag and no body" "304 $tag 0" "$(code a.mp4 -H 'If-None-Match: *') $(header ETag) $(wc -c <body)"
touch root/a.mp4
check_equal "a file that has changed has another tag" 200 "$(code a.mp4 -H "If-None-Match: $tag")"
check_equal "DELETE is not allowed" "405 GET, HEAD, OPTIONS" "$(code a.mp4 -X DELETE) $(header Allow)"
check_equal "nor is PUT, unless it is turned on" 405 "$(code 'new.ts?rate=1MB/s' -T parts)"
check_equal "a target may have the host in it" 200 "$(code '' --request-target "$URL/a.mp4")"

must await 30 status_is '.playbacks | length' 0
for range in 0-99 5000-5099 100-199; do
	code a.mp4 -r $range -A player >/dev/null
	header Steady-Playback
done >ids
check_equal "one client's ranges are one playback" 1 "$(sort -u ids | wc -l)"
check_logged "which ends a while after the last" "playback $(head -n 1 ids): .* 300B in .* 3 requests"

echo secret >secret.mp4
mkdir root/sub
ln -s ../secret.mp4 root/up.mp4
ln -s "$WORK/secret.mp4" root/absolute.mp4
ln -s ../.. root/sub/out
ln -s ../a.mp4 root/sub/inside.mp4
cp secret.mp4 root/.hidden.mp4
cp secret.mp4 root/a.mp4.steady-index
mkfifo root/pipe.mp4
for target in ../secret.mp4 sub/../../secret.mp4 %2e%2e/secret.mp4 ..%2fsecret.mp4 %252e%252e/secret.mp4 \
	"$WORK/secret.mp4" up.mp4 absolute.mp4 sub/out/secret.mp4 .hidden.mp4 a.mp4.steady-index pipe.mp4 sub \
	'a.mp4?with=../secret.mp4' 'a.mp4?with=up.mp4'; do
	check_equal "/${target#"$WORK"} is not found" 404 "$(code "$target")"
done
check_equal "a NUL does not cut a name short" 400 "$(code a.mp4%00.txt)"
check_equal "a link within the root is followed" 200 "$(code sub/inside.mp4)"

for name in 'a b+c.mp4' "it's \"quoted\" & <b>.mp4" 'Фильм 映画 #1?.mp4' "$(printf 'new\nline\377.mp4')"; do
	cp root/a.mp4 "root/$name"
	check_equal "an odd name is served" "200 $size" \
		"$(code "$(printf %s "$name" | od -An -v -tx1 | tr -d '\n' | tr ' ' %)") $(wc -c <body)"
done
check_logged "and stays on its line in the log" 'new.012line.377.mp4'

: >root/empty.mp4
seq 100000 >root/text.mp4
head -c 200000 root/a.mp4 >root/headless.mp4
head -c 200000 root/a.mp4.steady >root/cut.mp4.steady
for title in empty.mp4 text.mp4 headless.mp4; do
	check_equal "$title is served as it is" "200 $(md5sum <root/$title)" "$(code $title) $(md5sum <body)"
	check_match "with the reason why it is no playback" '^none; it is (empty|not in a known)' "$(header Steady-Reservation)"
	check_equal "and has no frames to ask for" 422 "$(code "$title?start=1")"
done
check_equal "a layered title that is cut short is an error" "500 cut.mp4.steady: it is damaged or cut short" \
	"$(code cut.mp4.steady) $(cat body)"

check_equal "headers have a limit" 431 "$(code a.mp4 -H "X: $(printf %40000s x | tr ' ' x)")"
check_equal "and so has the target" 414 "$(code "$(printf %40000s x | tr ' ' x)")"
stop_server

wait "$timed_out"
check_equal "connections that never finish their headers are ended, though one keeps sending" 0 $?
server=$strict
stop_server

start_server
curl -s -o /dev/null "$URL/a.mp4?buffer=20kB" &
playing=$!
must await 30 status_is '.playbacks | length' 1
stop_server
check_equal "a signal ends the server cleanly" 0 $?
check_logged "with a line for what was playing" 'playback 1: .*the server stopped$'
wait $playing
check_equal "whose client knows that it has not had all" 18 $?

# As when a disk is mounted on the root.
start_server
mv root first
mkdir root
cp first/a.mp4 root/late.mp4
check_equal "the root is the directory that has its name now" "200 404" "$(code late.mp4) $(code a.mp4)"
mv root second
ln -s second root
check_equal "but not a link in its place" 404 "$(code late.mp4)"
stop_server
rm root
mv first root

check_exit "it needs a root" 2 'with --root' bin/steady-serve
check_exit "that is there" 1 'cannot open the directory nowhere' bin/steady-serve --root nowhere --listen 0
check_exit "and a port" 2 'the port of --listen' bin/steady-serve --root root --listen 127.0.0.1
check_exit "it will not be root" 2 'does not run as root' bin/steady-serve --root root --listen 0 --user root
finish
