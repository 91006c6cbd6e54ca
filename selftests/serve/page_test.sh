#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# test: host
# shellcheck disable=SC2317,SC2119 # functions are called by name, and with no options
# The status page, in headless Chromium. A picture of it is left in build/logs/serve/page.png.
. "$SELFTESTS/serve/lib.sh"

# drive METHOD PATH [JSON]: a call of WebDriver.
drive() {
	curl -s -m 120 -X "$1" ${3:+-H 'Content-Type: application/json' -d "$3"} "$driver/session$2" | jq -c .value
}

js() {
	drive POST "/$session/execute/sync" "$(jq -n --arg script "return $1" '{$script, args: []}')"
}

holds() {
	[ "$(js "$1")" = true ]
}

# follow TEXT: clicks the link that has it.
follow() {
	link=$(drive POST "/$session/element" "$(jq -n --arg value "$1" '{using: "partial link text", $value}')" | jq -r '.[]')
	drive POST "/$session/element/$link/click" '{}' >/dev/null
}

ODD="<img src=x onerror=\"document.title='bad'\"> 映画 #1?.mp4"
VIDEO="document.querySelector('video')"

make_clip "root/$ODD" 30
mkdir root/films d1 d2
must steadyctl import --layers "root/$ODD" root/films/layered.mp4 >/dev/null
must steadyctl import -d d1 -d d2 --round 500ms "root/$ODD" root/films/wide.mp4 >/dev/null
seq 10000 >root/text.mp4
start_server -d d1 -d d2

HOME=$WORK timeout 200 chromedriver --port=0 >driver.log 2>&1 &
helpers=$!
must await 60 grep -q 'successfully on port' driver.log
driver=http://127.0.0.1:$(sed -n 's/.*successfully on port \([0-9]*\).*/\1/p' driver.log)
session=$(drive POST '' "$(jq -n --arg binary "$(command -v chromium)" --arg profile "$WORK/profile" --argjson id "$(id -u)" '
	{capabilities: {alwaysMatch: {"goog:loggingPrefs": {browser: "ALL"}, "goog:chromeOptions": {$binary, args: ([
		"headless", "disable-gpu", "disable-quic", "no-first-run", "disable-background-networking",
		"disable-component-update", "disable-sync", "disable-dev-shm-usage", "mute-audio", "no-proxy-server",
		"host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "autoplay-policy=no-user-gesture-required",
		"window-size=1100,1400", "user-data-dir=\($profile)"] + if $id == 0 then ["no-sandbox"] else [] end)}}}}')" |
	jq -r .sessionId)
must test "$session" != null

drive POST "/$session/url" "{\"url\": \"$URL/\"}" >/dev/null
check_equal "the titles are listed, with their names as text" "$(jq -nc --arg odd "$ODD" '[$odd, "films/layered.mp4.steady", "films/wide.mp4", "text.mp4"]')" \
	"$(js "[...document.querySelectorAll('#titles td:first-child')].map(cell => cell.textContent)")"
check "it says that nothing plays, and that no disk is set up" \
	holds "/Nothing is playing[^]*No disk uses steady/.test(document.body.innerText)"

for title in 映画 layered; do
	follow $title
	check "$title plays" await 60 holds "$VIDEO.currentTime > 0.5 && $VIDEO.videoWidth == 160"
	js "$VIDEO.currentTime = 20" >/dev/null
	check "and seeks" await 60 holds "$VIDEO.currentTime > 20.3"
done
follow wide
check "a striped title plays" await 60 holds "$VIDEO.currentTime > 0.5 && $VIDEO.currentSrc.includes('wide')"
check "and the schedule shows it" await 60 holds "document.querySelector('#node td:last-child').textContent > 0"
curl -s -o /dev/null "$URL/films/layered.mp4.steady?fps=10&buffer=20kB" &
helpers="$helpers $!"
check "a playback shows up by itself" await 60 holds \
	"/layered.mp4.steady.127.0.0.1.sending 10 frames a second/s.test(document.getElementById('playbacks').innerText)"
drive GET "/$session/screenshot" | jq -r . | base64 -d >"$O/logs/serve/page.png"
check_equal "the console has no complaint" '[]' "$(drive POST "/$session/se/log" '{"type": "browser"}')"

drive POST "/$session/url" "{\"url\": \"$URL/films/layered.mp4.steady?fps=10&start=4\"}" >/dev/null
check "a lowered stream plays in the browser too" await 60 holds "$VIDEO.currentTime > 0.5"
check_equal "a client from elsewhere is not told who plays" null \
	"$(curl -s -H 'Forwarded: for=192.0.2.1' "$URL/.steady/status" | jq '.playbacks[0] | select(.id) | .client')"

drive POST "/$session/url" "{\"url\": \"$URL/\"}" >/dev/null
follow text.mp4
check "a title that cannot be played says so" await 60 holds "!document.getElementById('unplayable').hidden"
stop_server
check "and so does a page whose server has gone" await 60 holds "!document.getElementById('offline').hidden"
drive DELETE "/$session" >/dev/null
finish
