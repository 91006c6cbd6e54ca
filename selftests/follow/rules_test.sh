#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# test: host
# steadyctl rules: how a rules file is read, and how mistakes are told.
. "$SELFTESTS/tools/lib.sh"

example=$PWD/dist/rules.conf
must cd "$TMPDIR"

# understood FILTER [FILE]
understood() {
	steadyctl rules --json "${2:-rules.conf}" 2>/dev/null | jq -c "[.rules[] | $1]"
}

# mistake NAME LINE PATTERN TEXT...
mistake() {
	name=$1 line=$2 pattern=$3
	shift 3
	printf '%s\n' "$@" >bad.conf
	check_exit "$name" 2 "bad.conf.*\\b$line: .*$pattern" steadyctl rules bad.conf
}

cat >rules.conf <<'END'
version = 1
[films]
path = /srv/films
path = "/srv/more #1/*.{mkv,mp4}"
program = mpv, ffmpeg
user = root, 1234
cgroup = /sys/fs/cgroup/media.slice
direction = read
rate = auto
fallback = 8Mbit/s   # most of them
min-size = 1MiB
priority = -3
probation = 2s
on-refusal = fail

[caméras]
path = /srv/cameras
rate = 500kB/s
END
check_equal "every key is read" \
	'[["films",2,["/srv/films","/srv/more #1/*.{mkv,mp4}"],["mpv","ffmpeg"],[0,1234],["/media.slice"],"read",true,1000000,1048576,-3,2000000000,"fail",false],["caméras",16,["/srv/cameras"],[],[],[],"both",false,500000,4000000,0,500000000,"continue",false]]' \
	"$(understood '[del(.file)[]]')"

expected=$(understood 'del(.file)')
{ printf '\357\273\277' && sed 's/$/\r/' rules.conf; } >windows.conf
check_equal "a byte-order mark and CRLF read the same" "$expected" "$(understood 'del(.file)' windows.conf)"
tr '\n' '\r' <rules.conf >mac.conf
check_equal "so does a lone CR" "$expected" "$(understood 'del(.file)' mac.conf)"
sed 's/^min-size =/  Min_Size:/; s/^rate = auto/RATE="Auto"/; s/8Mbit/8,0 Mbit/' rules.conf >typed.conf
check_equal "so do other cases, indents, quotes and a decimal comma" "$expected" \
	"$(understood 'del(.file)' typed.conf)"
for encoding in UTF-16 UTF-16BE LATIN1; do
	iconv -f UTF-8 -t $encoding rules.conf >other.conf
	check_exit "$encoding is refused" 2 'other.conf: line [0-9]+: it is not UTF-8.*save it as UTF-8' \
		steadyctl rules other.conf
done
nbsp=$(printf '\302\240')
printf '[a]\npath="/a%sb"\nrate=1MB/s\n' "$nbsp" >spaced.conf
check_equal "a path in quotes is taken byte for byte" "[[\"/a${nbsp}b\"]]" "$(understood '[del(.file)[]][2]' spaced.conf)"
long="/$(printf '%0200d/%0200d' 0 0)=b:c;d"
printf '[a]\npath = %s\nrate=1MB/s\n' "$long" >long.conf
check_equal "a long value is whole, with the separators in it" "[[\"$long\"]]" \
	"$(understood '[del(.file)[]][2]' long.conf)"

mkdir rules.d
for name in 2-b.conf 1-a.conf 3-c.conf~ .hidden.conf; do
	printf '[%s]\npath=/\nrate=1MB/s\n' $name >rules.d/$name
done
check_equal "the directory follows by name, without backups" \
	'["films","caméras","1-a.conf","2-b.conf"]' "$(understood .name)"
check_exit "a path that does not exist is worth a warning" 0 'rule .films.: /srv/films does not exist' \
	steadyctl rules rules.conf

printf '[\033[2J]\npath=/\nrate=1MB/s\n' >hostile.conf
check_match "a name stays text" '^rule +.x1b.2J$' "$(steadyctl rules hostile.conf 2>/dev/null)"
check_match "in a warning too" 'rule ..x1b.2J.: it never' \
	"$(cat hostile.conf hostile.conf >twice.conf && steadyctl rules twice.conf 2>&1)"
check_equal "the installed file has no rule in force" '[]' "$(understood .name "$example")"
sed 's/^#\([[a-z]\)/\1/' "$example" >example.conf
check_equal "and its examples are valid" '["scanners","films","cameras"]' "$(understood .name example.conf)"

printf '%s\n' '[scans]' 'path=/' 'program=ffprobe' 'rate=None' >none.conf
check_equal "the rate none excludes files of any size" '[[true,false,null,0]]' \
	"$(understood '[.excluded, .auto, .rate_bytes_per_second, .min_size_bytes]' none.conf)"
check_equal "and is shown without the keys of a stream" 'rate        none' \
	"$(steadyctl rules none.conf | tail -n 1)"
for key in fallback=1MB/s min-size=1MB probation=1s on-refusal=fail priority=1; do
	mistake "none with $key" 1 "${key%=*} does not go with" '[a]' 'path=/a' "$key" 'rate=none'
done
check_exit "run takes no rate none" 2 'only in a rule' steadyctl run --rate none true
check_exit "nor does attach" 2 'only in a rule' steadyctl attach --rate none $$

# shadow yes|no EARLIER LATER: each has the lines of a rule, set off by spaces.
shadow() {
	printf '[a] %s [b] %s\n' "$2" "$3" | tr ' ' '\n' |
		awk '/^\[/ && NR > 1 && !has { print "rate=1MB/s" } /^\[/ { has = 0 } /^rate/ { has = 1 } 1
			END { if (!has) print "rate=1MB/s" }' >shadow.conf
	check_equal "'$2' shadows '$3': $1" "$1" "$(steadyctl rules -J shadow.conf 2>/dev/null |
		jq -r 'if any(.warnings[]; .kind == "shadowed") then "yes" else "no" end')"
}

mkdir real
ln -s real link
shadow yes path=/m path=/m/films
shadow no path=/m/films path=/m
shadow no path=/m path=/movies
shadow yes 'path=/ rate=none' 'path=/m/*.mkv'
shadow yes path=/m 'path=/m/extras rate=none'
shadow yes "path=$PWD/real" "path=$PWD/link/films"
shadow no path=/m 'path=/m/a path=/n'
shadow yes 'path=/n path=/m' 'path=/m/a path=/n'
shadow yes 'path=/m/*.{mkv,mp4}' 'path=/m/a/*.MKV'
shadow no 'path=/m/*.mkv' 'path=/m/*.{mkv,mp4}'
shadow yes 'path=/m/*.mkv path=/m/*.mp4' 'path=/m/**/*.{mkv,mp4}'
shadow no 'path=/m/*.mkv' path=/m/a
shadow no 'path=/m/?.mkv' 'path=/m/*.mkv'
shadow yes 'path=/m/disk?' 'path=/m/disk?'
shadow no 'path=/m/*/a' 'path=/m/**/a'
shadow no 'path=/m/a path=/m/b' 'path=/m/{a,b}'
shadow no 'path=/m program=mpv' path=/m
shadow yes 'path=/m program=ff*,mpv' 'path=/m program=MPV,/usr/bin/ffmpeg'
shadow no 'path=/m program=/usr/bin/mpv' 'path=/m program=mpv'
shadow no 'path=/m program=ff?' 'path=/m program=ff*'
shadow yes 'path=/m user=1,2' 'path=/m user=2'
shadow no 'path=/m user=2' 'path=/m user=1,2'
shadow yes 'path=/m cgroup=/media.slice' 'path=/m cgroup=/media.slice/a.service'
shadow no 'path=/m cgroup=/media.slice' 'path=/m cgroup=a.service'
shadow no 'path=/m direction=read' path=/m
shadow yes 'path=/m direction=read' 'path=/m rate=auto'
printf '[%s]\npath=/m\nrate=1MB/s\ndirection=%s\n' r read w write late both >shadow.conf
check_exit "two rules can shadow a third together" 0 'rule .late.: it never gives.* to .r., .w.;' \
	steadyctl rules shadow.conf

# warned PROGRAM LINE...: the kinds of warning that a rule gets.
warned() {
	program=$1
	shift
	printf '%s\n' '[a]' "$@" >warned.conf
	"$program" rules -J warned.conf 2>/dev/null | jq -r '[.warnings[].kind] | join(" ")'
}

must mkdir -p alone/bin
must cp "$(command -v steadyctl)" alone/bin
check_equal "auto needs the probe" "probe missing" "$(warned alone/bin/steadyctl path=/m rate=auto)"
check_equal "or a fallback" missing "$(warned alone/bin/steadyctl path=/m rate=auto fallback=1MB/s)"
check_equal "and here it has the probe" missing "$(warned steadyctl path=/m rate=auto)"
check_equal "a program has no relative path" "program missing" \
	"$(warned steadyctl path=/m rate=1MB/s 'program=bin/mpv, */vlc, /bin/mpv')"
check_equal "some file systems carry no streams" file-system "$(warned steadyctl path=/proc/1 rate=1MB/s)"
check_equal "which is nothing to an exclusion" "" "$(warned steadyctl path=/proc/1 rate=none)"

mistake "an unknown key" 3 "key 'speed'" '[a]' 'path=/a' 'speed=1MB/s'
mistake "an ambiguous rate" 3 'Mbit/s' '[a]' 'path=/a' 'rate=8M'
mistake "a priority out of range" 2 'from -100 to 100' '[a]' 'priority=101'
mistake "no rate" 1 'has no rate' '[a]' 'path=/a' '[b]'
mistake "no path" 1 'has no path' '[a]' 'rate=1MB/s'
mistake "a relative path" 2 'does not start with /' '[a]' 'path=films'
mistake "two paths on a line" 2 'several paths' '[a]' 'path=/a, /b'
mistake "what may be a comment" 2 'in quotes' '[a]' 'path=/a #1'
mistake "a no-break space in a value" 2 'no-break' '[a]' "path=/a$nbsp"
mistake "a no-break space in a key" 2 'no-break' '[a]' "path$nbsp=/a"
mistake "curly quotes" 2 'curly quotes' '[a]' "$(printf 'program = vlc, \342\200\234mpv\342\200\235')"
mistake "a key twice" 3 'given twice' '[a]' 'rate=1MB/s' 'rate=2MB/s'
mistake "a key in no rule" 1 'in no rule' 'path=/a'
mistake "a line that is no key" 2 "not 'key = value'" '[a]' 'path /a'
mistake "a value without a key" 2 "not 'key = value'" '[a]' ' = /a'
mistake "an unknown user" 2 'no user' '[a]' 'user=no-such-user'
mistake "a later version" 1 'later release' 'version=2'
mistake "auto for a recording" 1 'yet to be written' '[a]' 'path=/a' 'rate=auto' 'direction=write'
mistake "failing a recording" 1 'only an open for reading' \
	'[a]' 'path=/a' 'rate=1MB/s' 'direction=write' 'on-refusal=fail'
seq 1025 | sed 's,.*,[&]\npath=/a\nrate=1MB/s,' >many.conf
check_exit "too many rules" 2 'more than 1024 rules' steadyctl rules many.conf
check_exit "a file that is not there" 1 'cannot read' steadyctl rules nonesuch.conf
finish
