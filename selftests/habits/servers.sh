# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# Real servers in a guest, on loopback, as docs/recipes.md sets them up. Each start_SERVER shares
# the directory $1, and returns once it answers.
. "$SELFTESTS/retry.sh"

# Samba and ksmbd know this user, and she exists only in the guest.
add_alice() {
	grep -q ^alice: /etc/passwd && return
	echo alice:x:1000:1000::/:/bin/sh >>/etc/passwd
	echo alice:x:1000: >>/etc/group
}

raise_loopback() {
	ip link set lo up
	echo '127.0.0.1 localhost guest' >/etc/hosts
	hostname guest
}

listens() {
	netstat -ltn 2>/dev/null | grep -q ":$1 "
}

# start_nfsd DIRECTORY CLIENTS: a reader without a stream keeps threads waiting, so each has four.
start_nfsd() {
	raise_loopback
	must modprobe -a nfsd nfsv4
	must mount -t nfsd nfsd /proc/fs/nfsd
	mkdir -p /var/lib/nfs/v4recovery
	: >/var/lib/nfs/etab
	echo 'nfs 2049/tcp' >/etc/services
	echo "$1 127.0.0.1(ro,fsid=0,no_subtree_check)" >/etc/exports
	must exportfs -r
	must rpc.mountd --no-nfs-version 3
	# shellcheck disable=SC2046 # a list
	must rpc.nfsd --no-nfs-version 3 $(seq "$2" | sed 's/^/--host 127.0.0./') $(($2 * 4))
	# No client has anything to reclaim, and opens would wait for 90 s.
	echo Y >/proc/fs/nfsd/v4_end_grace
}

# mount_nfs DIRECTORY CLIENT: clients count from 1. With a name and a server's address of its own,
# each has its own session, as another machine would.
mount_nfs() {
	mkdir -p "$1"
	echo "client$2" >/sys/fs/nfs/net/nfs_client/identifier
	must mount -t nfs4 -o "ro,vers=4.2,addr=127.0.0.$2,clientaddr=127.0.0.1" "127.0.0.$2:/" "$1"
}

stop_nfsd() {
	umount -a -t nfs4
	rpc.nfsd 0
	exportfs -ua
	killall rpc.mountd
	must retry umount /proc/fs/nfsd
}

# smb_settings DIRECTORY [GLOBAL-LINE...]
smb_settings() {
	shared=$1
	shift
	printf '%s\n' '[global]' 'interfaces = lo' 'bind interfaces only = yes' "$@" \
		'[media]' "path = $shared" 'read only = yes' 'valid users = alice'
}

start_ksmbd() {
	raise_loopback
	add_alice
	must modprobe -a ksmbd cifs
	mkdir -p /etc/ksmbd
	smb_settings "$1" >/etc/ksmbd/ksmbd.conf
	must ksmbd.adduser --add-user=alice --password=guest-only >/dev/null
	must ksmbd.mountd
	must await 10 listens 445
}

stop_ksmbd() {
	umount -a -t cifs
	ksmbd.control --shutdown >/dev/null
	must await 10 eval '! listens 445'
}

start_smbd() {
	raise_loopback
	add_alice
	must modprobe cifs
	mkdir -p /etc/samba /var/lib/samba/private /var/log/samba /var/cache/samba /run/samba
	smb_settings "$1" 'dos charset = ASCII' 'load printers = no' 'smb ports = 445' \
		>/etc/samba/smb.conf
	printf 'guest-only\nguest-only\n' | must pdbedit -a -t -u alice >/dev/null
	must smbd --daemon
	must await 20 listens 445
}

stop_smbd() {
	umount -a -t cifs
	killall smbd
}

# Each mount has a connection of its own, as another machine would.
mount_smb() {
	mkdir -p "$1"
	must mount -t cifs -o ro,nosharesock,ip=127.0.0.1,user=alice,pass=guest-only \
		//127.0.0.1/media "$1"
}

# A worker that waits for the disk holds up all its viewers. Threads take its reads, but not its opens.
start_nginx() {
	raise_loopback
	cat >/tmp/nginx.conf <<-END
		pid /tmp/nginx.pid;
		user nobody nogroup;
		worker_processes 16;
		thread_pool default threads=8;
		events {}
		http {
			access_log off;
			sendfile on;
			aio threads;
			types { application/vnd.apple.mpegurl m3u8; video/mp2t ts; }
			server { listen 127.0.0.1:8080; root $1; }
		}
	END
	mkdir -p /var/lib/nginx
	must nginx -e stderr -c /tmp/nginx.conf
}

stop_nginx() {
	kill "$(cat /tmp/nginx.pid)"
}

# Asks as a television would, and writes a line of "TITLE PORT/PATH" to /tmp/titles for each film.
browse_minidlna() {
	service=urn:schemas-upnp-org:service:ContentDirectory:1
	wget -q -O - --header "SOAPAction: \"$service#Browse\"" --post-data "<s:Envelope><s:Body>
		<u:Browse xmlns:u=\"$service\"><ObjectID>64</ObjectID><Filter>*</Filter>
		<BrowseFlag>BrowseDirectChildren</BrowseFlag><StartingIndex>0</StartingIndex>
		<RequestedCount>0</RequestedCount></u:Browse></s:Body></s:Envelope>" \
		http://127.0.0.1:8200/ctl/ContentDir | sed 's/&lt;item /\n/g' |
		sed -nE 's|.*dc:title&gt;([^&]+)&lt;/dc:title.*:(8200/MediaItems/[^&]+)&.*|\1 \2|p' \
			>/tmp/titles
	[ "$(wc -l </tmp/titles)" = "$1" ]
}

# start_minidlna DIRECTORY FILMS
start_minidlna() {
	raise_loopback
	mkdir -p /var/cache/minidlna /run/minidlna
	printf '%s\n' "media_dir=V,$1" network_interface=lo port=8200 user=nobody inotify=no \
		max_connections=200 db_dir=/var/cache/minidlna log_dir=/tmp >/etc/minidlna.conf
	must minidlnad >/dev/null
	must await 20 listens 8200
	must await 60 browse_minidlna "$2"
}

stop_minidlna() {
	killall minidlnad
}

# contained DIRECTORY COMMAND...: runs it as a container's engine would. It is user 1000 and
# process 1, in a cgroup of its own, and sees the directory read-only as /media.
contained() {
	mkdir -p /media /sys/fs/cgroup/jellyfin.slice/container.scope
	# shellcheck disable=SC2016 # for the inner shell
	unshare -m -p -f --mount-proc sh -ec '
		echo 0 >/sys/fs/cgroup/jellyfin.slice/container.scope/cgroup.procs
		mount --bind "$0" /media
		mount -o remount,bind,ro /media
		umount -l "${0%/*}"
		exec nsenter -F -S 1000 -G 1000 "$@"' "$@"
}
