#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# test: host waits
# shellcheck disable=SC2317,SC2016 # functions are called by name; the relay expands the faults
# Things go wrong between two of steadyctl's calls to a real etcd, and no title is harmed.
. "$SELFTESTS/cluster/lib.sh"

# after_commit COMMANDS: the relay runs them once a title's record has been written.
after_commit() {
	echo "case \$written in */titles/*) $1 ;; esac" >fault
}

count_files() {
	find depot? -type f ! -name steady-depot.json | wc -l
}

make_clip a.mp4 4
start_etcd 1 'round = 1s'
for node in 1 2; do start_node $node; done
launch relay socat "TCP-LISTEN:23799,bind=$HOST,reuseaddr,fork" "EXEC:$SELFTESTS/cluster/relay $HOST"
sed "s|^etcd = |&$(etcd_url 9) |" cluster.conf >relayed.conf
: >fault
must await 30 curl -sf -m 10 -o /dev/null -d '{}' "$(etcd_url 9)/v3/maintenance/status"

after_commit false
check_exit "a commit whose answer is lost is not taken for refused" 1 'shows what became of a.mp4' \
	steadyctl import -C relayed.conf a.mp4 a.mp4
check "and its title keeps its files" sh -c 'steadyctl export -C cluster.conf a.mp4 out && cmp out a.mp4'

files=$(count_files)
after_commit "echo '[ \$path != /v3/kv/range ] || etcd_kv_all deleterange busy/ >/dev/null' >next && mv next fault"
must steadyctl cluster -C relayed.conf remove a.mp4
check_equal "a command that loses its lease deletes no more files" "$files" "$(count_files)"
import a.mp4 b.mp4
check_equal "the next one does" "$files" "$(count_files)"

get_key titles/b.mp4 >layout
after_commit 'put_key titles/late.mp4 "$(cat layout)"'
check_exit "a drain notices a title that has come meanwhile" 1 'n2 still has part of a title' \
	steadyctl cluster -C relayed.conf drain n2
finish
