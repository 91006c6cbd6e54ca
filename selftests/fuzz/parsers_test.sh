#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Each parser under libFuzzer and the sanitizers, on a fixed corpus. With $SEARCH set,
# libFuzzer goes on from there; see search_test.sh.
# test: host timeout=600
. "$SELFTESTS/tap.sh"

fuzzer=$O/sanitized/parsers
must make -s -j2 "$fuzzer"
cd "$TMPDIR" || exit

# seed PARSER FORMAT...: each format of printf is an input.
seed() {
	mkdir -p "seeds/$1"
	directory=seeds/$1
	shift
	for format; do
		# shellcheck disable=SC2059 # for its escapes
		printf -- "$format" >"$(mktemp "$directory/XXXXXX")"
	done
}

seed rules 'version = 1\n[a]\npath = "/srv/*.{ts,mp4}" # c\nrate = auto\nfallback = 8Mbit/s\npriority = -3\n' \
	'\357\273\277[b]\r\npath=/b\r\nrate=1,5 MB/s\r\nuser=0, root\r\nprogram=x\r\ncgroup=a.slice\r\non-refusal=fail\r\n' \
	'\377\376[\0c\0]\0\n\0' '[c]\npath=/c\nrate=1MB/s\nmin-size=4MB\nprobation=none\ndirection=write\n'
seed glob '/srv/**/*.{mkv, mp4}\n/srv/a/b.mp4' '*(1) [x] {y}?\n/a (1) [x] {y}z'
seed schedule '# slot 1s\n1000\n2000\n' 'time,bytes\n0,100\n0.5,200\n1.0,0\n' \
	'"Time (ms)";"Size (kB)"\r\n0;1,5\r\n40;2,5\r\n' '\376\377\0001\0\n'
seed arrivals '0 1MB/s\n1.5s 8Mbit/s 10min\n' 'time,rate,duration,mean,kind\n0,1MB/s,60s,500kB/s,write\n' \
	'time;schedule;skip\n0;film;2s\n'
seed units '8Mbit/s' '1,5 MB/s' '500KiB/s' '1h30m' '250 ms' '2GiB' '-100' '1 000 000'
seed pattern 'cam/%%F/%%H-%%M-%%S.ts' 'take-%%3N-%%%%-%%_10s'
seed packets 'G%187sG%187sG%187sG%187sG%187s' \
	'G\100\0\20%184sG\101\2\20\0\0\1\340\0\0\200\0\0\0\0\1\147ab\0\0\1\145%165sG\1\2\20%184s' \
	'G\120\0\20\0\2\260\22\0\1\301\0\0\341\0\360\0\33\341\0\360\0\25\275\115\126%162s'
seed profile
cp "$SELFTESTS/tools/sample.json" seeds/profile
seed settings '{"policy": "mean", "adaptive": true, "cycle_ms": 500, "user_streams": 3}'
seed table 'linear\n8:1 2048' 'striped\n2 8 8:1 8 8:2 16' 'crypt\naes 00 0 8:1 32 1 no_write_workqueue' \
	'raid\nraid10 5 128 raid10_copies 2 raid10_format far 4 - 8:1 - 8:2 8:5 8:3 - 8:4\nraid10 4 AAAA 1/1 idle 0 0 -' \
	'raid\nraid1 3 0 region_size 1024 2 8:1 8:2 8:3 8:4\nraid1 2 Aa 1/2 recover 0 0 -' \
	'mirror\ndisk 2 8:3 1024 2 8:1 0 8:2 0 1 handle_errors'
seed branches 'rw,lowerdir=/a\\:b:/c::/d,upperdir=/u,lowerdir+=/e' '/mnt/a=RW:/mnt/b=NC,5G'
seed text 'caf\303\251 \033[0m \342\200\256\377'
seed transport 'G\101\0\60\2ab\0\0\1\340\0\0\200\200\5%172sG\1\0\21%184s'
seed request 'W/"a", "0-3e8-0"\nbytes=0-9, 5-, -3' '*\nSun, 06 Nov 1994 08:49:37 GMT' 'fps\n12.5-25' \
	'start\n0:01:30' 'tracks\n0,2' 'buffer\n2MB'
seed index
. "$SELFTESTS/serve/version1.sh"
version1_index >seeds/index/plain
version1_layered | head -c "$VERSION1_LAYERED_INDEX_BYTES" >seeds/index/layered
printf '# slot 1s\n1000\n2000\n' >film
seed claim '{"node":"a","first_round":7,"level":0,"lowest_level":3,"pages":[9,0,250],"skips":[2,5,1],"columns":
	[[{"depot":"1","node":"a","access_us":9000,"mib_us":5000}],[{"depot":"2","node":"b"},{"depot":"3","node":"c"}]]}'
seed cluster 'etcd = http://a:1, "https://b:2"\nsecret-file = secret\nround = 1,5s\nlease = 3s\nname = x\n' \
	'\357\273\277ETCD=http://a\r\nSecret_File=secret\r\ntls-key=secret\r\ntls certificate=secret\r\nversion=1' \
	'secret-file = secret\n' 'etcd = http://a\n'
(umask 077 && echo 0123456789abcdef >secret)
seed layout
seed head
. "$SELFTESTS/cluster/version1.sh"
version1_stripes | tar -xzO a.mkv.steady-stripes >seeds/layout/striped
version1_stripes | tar -xzO --wildcards 'd1/*.head' >seeds/head/striped

fuzz() {
	PARSER=$parser "$fuzzer" -seed=1 -runs=20000 -timeout=20 -close_fd_mask=2 -verbosity=0 \
		-print_final_stats=0 "$@" "seeds/$parser"
}

for parser in seeds/*; do
	parser=${parser#*/}
	case ${SEARCH:+search}:$parser in
	:*) check "$parser" fuzz -runs=0 "$@" ;;
	*:profile) check "$parser" fuzz -runs=1500 "$@" ;;
	*:index) check "$parser" fuzz -runs=8000 "$@" ;;
	*) check "$parser" fuzz -max_len=1024 "$@" ;;
	esac
done
finish
