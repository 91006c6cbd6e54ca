# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh disable=SC2034,SC2120 # for the callers
# etcd and nodes on loopback, on the host or in a guest. Their files are in the current directory.
# The caller sets $HOST to an address of 127.0.0.0/8, and may set $ETCD and $SERVE to the programs.

etcd_url() {
	echo "http://$HOST:2379$1"
}

# launch NAME COMMAND...: runs it in the background, with NAME.log and NAME.pid.
launch() {
	launched=$1
	shift
	"$@" >>"$launched.log" 2>&1 </dev/null &
	echo $! >"$launched.pid"
}

# signal SIGNAL NAME...
signal() {
	signalled=$1
	shift
	for each; do kill "-$signalled" "$(cat "$each.pid")"; done
}

end_all() {
	for each in *.pid; do
		[ ! -f "$each" ] || kill -KILL "$(cat "$each")" 2>/dev/null || :
	done
}

# start_member NUMBER: one of $members, new or again. A busy machine must not look like a dead leader.
start_member() {
	launch "etcd$1" "${ETCD:-etcd}" --name "e$1" --data-dir "etcd$1" --unsafe-no-fsync="${ETCD_IS_QUICK:-true}" \
		--logger zap --log-level warn --election-timeout "${ELECTION_MS:-2000}" --heartbeat-interval 200 \
		--listen-client-urls "$(etcd_url "$1")" --advertise-client-urls "$(etcd_url "$1")" \
		--listen-peer-urls "http://$HOST:2380$1" --initial-advertise-peer-urls "http://$HOST:2380$1" \
		--initial-cluster "$(for n in $members; do echo "e$n=http://$HOST:2380$n"; done | paste -sd ,)"
}

has_quorum() {
	steadyctl cluster -C cluster.conf >/dev/null 2>&1
}

# start_etcd COUNT [SETTING...]: also writes cluster.conf, with those lines.
start_etcd() {
	members=$(seq "$1")
	shift
	od -An -N16 -tx1 /dev/urandom | tr -d ' ' >secret
	chmod 600 secret
	printf '%s\n' "etcd = $(for n in $members; do etcd_url "$n"; done | xargs)" 'secret-file = secret' \
		"$@" >cluster.conf
	for member in $members; do start_member "$member"; done
	must await 120 has_quorum
}

node_url() {
	echo "http://$HOST:808$1"
}

is_ready() {
	grep -q 'is in the cluster' "n$1.log"
}

# launch_node NUMBER [OPTION...]: the node nNUMBER, whose depot is the directory depotNUMBER.
launch_node() {
	number=$1
	shift
	mkdir -p "depot$number/"
	chmod 777 "depot$number/"
	: >"n$number.log"
	# shellcheck disable=SC2086 # a command with its arguments
	launch "n$number" ${SERVE:-steady-serve} --cluster "${CONF:-cluster.conf}" --node "n$number" \
		--depot "depot$number/" --listen "$HOST:808$number" --peer-listen "$HOST:818$number" "$@"
}

start_node() {
	launch_node "$@"
	must await 90 is_ready "$1"
}

stop_node() {
	signal TERM "n$1"
	wait "$(cat "n$1.pid")"
}

# cluster FILTER
cluster() {
	steadyctl cluster -C cluster.conf --json | jq -M -c -r "$1"
}

cluster_is() {
	[ "$(cluster "$1" 2>/dev/null)" = "$2" ]
}
