#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# test: host
# What steady-serve keeps to itself within its root: secrets, and names that begin with a dot.
. "$SELFTESTS/serve/lib.sh"

TOKEN=0123456789abcdef
NEXT=fedcba9876543210
BEARER="Authorization: Bearer $TOKEN"

# check_codes NAME STATUS TARGET...
check_codes() {
	name=$1 expected=$2
	shift 2
	for target; do
		check_equal "$name: $target" "$expected" "$(code "$target")"
	done
}

# replace FILE TEXT
replace() {
	echo "$2" >"$1.draft" && mv "$1.draft" "$1"
}

mkdir -m 777 root/.private root/sub root/sub/.deep
chmod 777 root
echo $TOKEN >root/token
for file in .private/a.mp4 .b.mp4 sub/.deep/c.mp4 open.mp4 token.mp4 tokens sub/token; do
	echo harmless >"root/$file"
done
ln -s .private/a.mp4 root/linked-file.mp4
ln -s ../.b.mp4 root/sub/linked-dot.mp4
ln -s linked-file.mp4 root/linked-twice.mp4
ln -s sub/.deep root/door
ln -s ../open.mp4 root/sub/fair.mp4
ln -s sub root/hall
ln root/token root/linked-hard.mp4
ln -s token root/linked-soft.mp4
start_server --token-file root/token

check_codes "a link to a hidden name is not followed" 404 linked-file.mp4 sub/linked-dot.mp4 \
	linked-twice.mp4 door/c.mp4 'open.mp4?with=door/c.mp4'
check_equal "nor is a recording made there" "404 c.mp4" \
	"$(code 'door/new.ts?rate=1MB/s' -T root/open.mp4 -H "$BEARER") $(ls root/sub/.deep)"
check_codes "other links are" 200 sub/fair.mp4 hall/fair.mp4
check_equal "also for a recording" 201 "$(code 'hall/new.ts?rate=1MB/s' -T root/open.mp4 -H "$BEARER")"
check_codes "the token is not served" 404 token linked-hard.mp4 linked-soft.mp4

replace root/token $NEXT
check_codes "nor once it is replaced" 404 token linked-hard.mp4 linked-soft.mp4
ln root/token root/sub/linked-new.mp4
cp root/token root/sub/copy
echo "curl -H '$BEARER'" >root/record.sh
check_codes "nor a file that has the old or the new one in it" 404 sub/linked-new.mp4 sub/copy record.sh
for file in token~ token.bak token.new token.txt token-2025 '#token#'; do
	echo an-earlier-or-later-one >"root/$file"
done
check_codes "nor a backup or a draft" 404 token~ token.bak token.new token.txt token-2025 %23token%23
check_codes "files that only look alike are" 200 token.mp4 tokens sub/token
code '' >/dev/null
check_equal "the page lists none of them" "open.mp4 sub/fair.mp4 sub/new.ts token.mp4" \
	"$(sed -n 's/.*href="?play=\([^"]*\)".*/\1/p' body | xargs)"

rm root/token root/linked-hard.mp4
check_equal "a recording cannot become the next token" 404 "$(code 'token?rate=1MB/s' -T root/open.mp4 -H "$BEARER")"
for number in 1 2 3 4 5 6; do
	echo harmless >root/later$number
	code later$number
	echo
done >codes
check_equal "a file that may have got the old token's inode is served" 200 "$(sort -u codes)"
stop_server

echo $TOKEN >root/sub/real
ln -s root/sub/real token
start_server --token-file token
replace root/sub/real $NEXT
echo an-earlier-or-later-one >root/sub/real~
check_codes "a token that is named by a link is not served" 404 sub/real sub/real~ hall/real~
stop_server
finish
