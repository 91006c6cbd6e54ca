# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
. "$SELFTESTS/deb/lib.sh"

unit=steady-serve

serve_with() {
	configure_server "Environment=\"OPTIONS=-d /disk1/depot -d /disk2/depot $1\"" \
		'ReadWritePaths=/disk1/depot /disk2/depot' && systemctl restart steady-serve
}

check_playback() {
	echo 1 >/proc/sys/vm/drop_caches
	curl -sf -o played $URL/film.mkv &
	check "$1 reserves on one disk" await 20 has_streams "$disk" 1
	check "and on the other" await 20 has_streams ey 1
	wait
	check "its bytes are the film's" cmp film.mkv played
	rm -f played
}

must await 30 is_ready "$disk"
must emudisk add ey 7200 serial=ARCHIVE-2
must mkvolume xfs "/dev/$disk" /disk1
must mkvolume xfs /dev/ey /disk2
udevadm settle

check "both disks are enabled" steadyctl enable --user-time 100 --user-memory 100 /disk1 /disk2
must install -d -o steady-serve /disk1/depot /disk2/depot
must mkdir -p /srv/media
check "a title is striped over them" steadyctl import -d /disk1/depot -d /disk2/depot film.mkv /srv/media
check "the service starts" serve_with ''
check_playback "a playback"

# etcd listens on this name, which a bootstrapped root does not know.
echo '127.0.0.1 localhost' >>/etc/hosts
must systemctl start etcd
printf '%s\n' 'etcd = http://127.0.0.1:2379' 'secret-file = cluster.secret' >/etc/steady/cluster.conf
od -An -N16 -tx1 /dev/urandom | tr -d ' ' |
	install -m 640 -g steady-serve /dev/stdin /etc/steady/cluster.secret
check "it starts as a node" serve_with \
	'--cluster /etc/steady/cluster.conf --network-rate 900Mbit/s --peer-listen 127.0.0.1:8081'
check_equal "which the cluster shows, with its depots" '["up",2]' \
	"$(steadyctl cluster --json | jq -c '.nodes[] | [.state, .depots]')"
check "the title is exported" steadyctl export /srv/media/film.mkv.steady-stripes /var/tmp
check "and imported into the cluster" \
	steadyctl import --cluster /etc/steady/cluster.conf /var/tmp/film.mkv film.mkv
check "the first import is removed" steadyctl cluster remove /srv/media/film.mkv.steady-stripes
check_playback "a playback from the cluster"

check_daemon "the service has never failed"
check "it stops" systemctl stop "$unit"
check_equal "in good order" success "$(systemctl show -P Result "$unit")"
check_sandbox
finish_stage
