#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# test: host
# shellcheck disable=SC2317 # functions are called by name
# Recording by PUT, and playing what is being recorded.
. "$SELFTESTS/serve/lib.sh"

TOKEN=0123456789abcdef-._~
BEARER="Authorization: Bearer $TOKEN"

has_bytes() {
	[ "$(stat -c %s "$1" 2>/dev/null)" = "$2" ]
}

make_clip a.ts 4
chmod 777 root
mkdir outside
chmod 777 outside
ln -s ../outside root/out
ln -s ../outside/new.ts root/dangling.ts
printf '\357\273\277\r\n  %s \r\n\r\n' $TOKEN >root/token
start_server --token-file root/token

check_equal "the token is not served" 404 "$(code token)"
check_match "a PUT needs it" '^401 Bearer' "$(code 'a.ts?rate=1MB/s' -T a.ts) $(header WWW-Authenticate)"
for guess in "${TOKEN%?}" "${TOKEN}x" "${TOKEN%?}x" ''; do
	check_equal "and no other" 401 "$(code 'a.ts?rate=1MB/s' -T a.ts -H "Authorization: Bearer $guess")"
done
while IFS='|' read -r target expected; do
	check_equal "a PUT of $target is refused" "$expected" "$(code "$target" -T a.ts -H "$BEARER")"
done <<END
a.ts|400
a.ts?rate=8M|400
../outside/a.ts?rate=1MB/s|400
.a.ts?rate=1MB/s|400
a.ts.steady-index?rate=1MB/s|400
out/a.ts?rate=1MB/s|404
none/a.ts?rate=1MB/s|404
dangling.ts?rate=1MB/s|409
END
check_equal "none of them has made a file" "" "$(find root outside -type f ! -name token)"

check_equal "a recording is stored" "201 $(md5sum <a.ts)" "$(code 'a.ts?rate=1MB/s' -T a.ts -H "$BEARER") $(md5sum <root/a.ts)"
check_logged "and has its line in the log" 'recording: a.ts from 127.0.0.1: .*complete$'
check_equal "it is never overwritten" 409 "$(code 'a.ts?rate=1MB/s' -T log -H "$BEARER")"
must ff -i a.ts -c copy -f mpegts -method PUT -headers "$BEARER" "$URL/pushed.ts?rate=1MB/s" 2>/dev/null
check_logged "FFmpeg can push one" 'recording: pushed.ts'
check_equal "which has its frames" "$(frames a.ts)" "$(frames "$URL/pushed.ts")"

mkfifo feed
curl -s -o /dev/null -T - -H "$BEARER" "$URL/live.ts?rate=1MB/s" <feed &
exec 3>feed
head -c 131072 a.ts >&3
must await 30 has_bytes root/live.ts 131072
curl -s -N -o followed -H 'Range: bytes=0-' "$URL/live.ts" 3>&- &
following=$!
check "a recording plays while it grows" await 30 has_bytes followed 131072
check_equal "it is listed" '["live.ts",1000000]' "$(status '.recordings[] | [.title, .rate]')"
check_equal "a range of it has no whole size" "206 bytes 5-9/*" "$(code live.ts -r 5-9) $(header Content-Range)"
tail -c +131073 a.ts >&3
exec 3>&-
wait $following
check_equal "the player has all of it when it ends" "0 $(md5sum <a.ts)" "$? $(md5sum <followed)"

# Until the server sends something, a client that has gone looks like one that only stopped sending.
curl -s -o /dev/null -T - -H "$BEARER" "$URL/silent.ts?rate=1MB/s" <feed &
exec 3>feed
echo first >&3
must await 30 has_bytes root/silent.ts 6
curl -s -N -o left "$URL/silent.ts" 3>&- &
must await 30 has_bytes left 6
kill $!
check_logged "a player that leaves a silent recording is noticed" 'playback .* silent.ts .*the client left$'
printf 'GET /silent.ts HTTP/1.1\r\nHost: localhost\r\n\r\n' >request
socat -t 60 - "TCP:${URL#http://}" <request >raw 3>&- &
must await 30 grep -qx 0 raw
sleep 12
echo second >&3
exec 3>&-
wait $!
check_logged "a recorder may be silent for longer than a request's headers may take" \
	'recording: silent.ts .*complete$'
timeout 60 socat UNIX-LISTEN:replay 'SYSTEM:cat raw; cat >/dev/null' &
must await 30 test -S replay
check_equal "a player that has only stopped sending gets all of it, to the last chunk" "$(cat root/silent.ts && echo whole)" \
	"$(curl -s -m 60 --unix-socket replay http://localhost/ && echo whole)"

curl -s -o /dev/null -T - -H "$BEARER" "$URL/gone.ts?rate=1MB/s" <feed &
recorder=$!
exec 3>feed
head -c 131072 a.ts >&3
must await 30 has_bytes root/gone.ts 131072
kill $recorder
exec 3>&-
check_logged "a recorder may vanish" 'recording: gone.ts .*128KiB.*the client left$'
check "and what it sent is kept" cmp -n 131072 a.ts root/gone.ts

for name in mute taken; do
	curl -s -o /dev/null -T - -H "$BEARER" "$URL/$name.ts?rate=1MB/s" <feed &
	recorder=$!
	exec 3>feed
	must await 30 has_bytes root/$name.ts 0
	[ $name = mute ] || { cp a.ts moved.ts && mv moved.ts root/taken.ts; }
	kill $recorder
	exec 3>&-
	must await 30 grep -q "recording: $name.ts" log
done
check "one that has sent nothing leaves no file" test ! -e root/mute.ts
check "but another's file under its name stays" cmp a.ts root/taken.ts
stop_server

start_server --token-file root/token --pause 1s
curl -s -o /dev/null -T - -H "$BEARER" "$URL/dropped.ts?rate=1MB/s" <feed &
exec 3>feed
echo first >&3
check_logged "a recorder that is silent for longer than --pause is dropped" \
	'recording: dropped.ts .* in [1-9](\.[0-9]+)?s;'
exec 3>&-
stop_server

for text in '' short "$TOKEN $TOKEN" "a\0342\0200\0213$TOKEN" "$TOKEN\n$TOKEN"; do
	printf '%b\n' "$text" >token
	check_exit "a token file must hold one good token" 2 'token' bin/steady-serve --root root --listen 0 --token-file token
done
finish
