#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# test: host
# The names that steady-serve answers to. A page that points its own name at loopback gets nothing.
. "$SELFTESTS/serve/lib.sh"

TOKEN=0123456789abcdef

# check_hosts STATUS HOST...
check_hosts() {
	expected=$1
	shift
	for host; do
		check_equal "Host: $host" "$expected" "$(code notes.txt -H "Host: $host")"
	done
}

echo private >root/notes.txt
chmod 777 root
(umask 077 && echo $TOKEN >token)
start_server --token-file token
port=${URL##*:}

check_hosts 200 "127.0.0.1:$port" 127.0.0.1 192.0.2.1:80 "[::1]:$port" '[fe80::1%25lo]' localhost \
	"LocalHost.:$port" films.localhost "$(uname -n)"
check_hosts 421 "rebind.example:$port" rebind.example localhost.example 127.0.0.1.example notlocalhost \
	localhost:80.example localhost@rebind.example '[::1].example' '[rebind.example]' \
	'localhost, rebind.example' 'rebind.example, a.localhost' "$(printf %0300d 0).example"
for target in '' .steady/status .steady/live .steady/page.js missing.mp4 'notes.txt?start=x'; do
	check_equal "/$target is refused too" 421 "$(code "$target" -H 'Host: rebind.example')"
done
check_match "the answer says what to do" 'rebind.example.* --host' "$(cat body)"
check_equal "HEAD is refused" 421 "$(code notes.txt -I -H 'Host: rebind.example')"
for method in OPTIONS POST DELETE; do
	check_equal "$method is refused" 421 "$(code notes.txt -X $method -H 'Host: rebind.example')"
done
check_equal "PUT is refused, even with the token" "421 notes.txt" \
	"$(code 'new.ts?rate=1MB/s' -T token -H "Authorization: Bearer $TOKEN" -H 'Host: rebind.example') $(ls root)"
check_equal "a host in the target counts" 421 "$(code '' --request-target http://rebind.example/notes.txt)"
check_equal "headers that a page can set do not" 421 \
	"$(code notes.txt -H 'Host: rebind.example' -H 'X-Forwarded-Host: localhost' -H 'Forwarded: host=localhost')"
check_equal "HTTP/1.0 needs no host" 200 "$(code notes.txt -0 -H Host:)"
check_equal "the log tells of it once" 1 "$(grep -c 'rebind.example.* --host' log)"
stop_server

start_server --host Media.Example --host tv.example.:8443 --advertise node.example
check_hosts 200 media.example media.example:443 TV.example node.example localhost
check_hosts 421 rebind.example a.media.example media.example.rebind.example
stop_server

for name in '' 'http://media.example/' '*.example' 'a.example,b.example'; do
	check_exit "--host '$name' is refused" 2 'takes one name' bin/steady-serve --root root --listen 0 --host "$name"
done
finish
