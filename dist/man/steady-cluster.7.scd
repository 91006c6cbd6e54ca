steady-cluster(7) "steady" "steady manual"
; SPDX-License-Identifier: GPL-2.0

# NAME

steady-cluster - from one machine to three

# DESCRIPTION

A striped title lies on several disks, a *round* of play on each in turn, so all
of them serve its clients. A *depot* is a directory for such titles on one disk.
A *node* is a *steady-serve*(8) in a cluster.

Below, the machines are a, b and c, at 192.0.2.1, 192.0.2.2 and 192.0.2.3. Each
has disks at /disk1 and /disk2. All commands are root's.

# ONE MACHINE

Measure the disks, give the server all of them, and make the depots:

```
steadyctl enable --user-time 100 --user-memory 100 /disk1 /disk2
install -d -o steady-serve /disk1/depot /disk2/depot
mkdir -p /srv/media
steadyctl import -d /disk1/depot -d /disk2/depot film.mkv /srv/media
```

Put this into *systemctl edit steady-serve*:

```
[Service]
Environment="OPTIONS=-d /disk1/depot -d /disk2/depot"
ReadWritePaths=/disk1/depot /disk2/depot
```

After *systemctl enable --now steady-serve*, the title plays at
http://127.0.0.1:8080/film.mkv.

# THREE MACHINES

Run the first three commands above on b and c too.

## etcd

On each, install *etcd-server*, stop it, and remove the single member that the
package has made in /var/lib/etcd/default. Write /etc/default/etcd with that
machine's name and address, and start it again:

```
ETCD_NAME=a
ETCD_LISTEN_PEER_URLS=http://192.0.2.1:2380
ETCD_INITIAL_ADVERTISE_PEER_URLS=http://192.0.2.1:2380
ETCD_LISTEN_CLIENT_URLS=http://192.0.2.1:2379
ETCD_ADVERTISE_CLIENT_URLS=http://192.0.2.1:2379
ETCD_INITIAL_CLUSTER=a=http://192.0.2.1:2380,b=http://192.0.2.2:2380,\\
c=http://192.0.2.3:2380
ETCD_AUTO_COMPACTION_RETENTION=10m
```

Keep its data off the depots' disks. It has the catalogue, so back it up.

## The cluster's settings

Write /etc/steady/cluster.conf:

```
etcd = http://192.0.2.1:2379 http://192.0.2.2:2379 http://192.0.2.3:2379
secret-file = cluster.secret
```

Make the secret, and copy both files to each machine, with their modes:

```
openssl rand -hex 16 | install -m 640 -g steady-serve /dev/stdin \\
    /etc/steady/cluster.secret
```

## The nodes

On each, with its own address, put this into *systemctl edit steady-serve*, and
start the service anew:

```
[Service]
Environment="OPTIONS=-d /disk1/depot -d /disk2/depot \\
    --cluster /etc/steady/cluster.conf --network-rate 900Mbit/s \\
    --listen 192.0.2.1:8080 --peer-listen 192.0.2.1:8081"
ReadWritePaths=/disk1/depot /disk2/depot
```

*steadyctl cluster* now shows three nodes.

## The titles

Move the title from a's own disks to all six, with a second copy:

```
steadyctl export /srv/media/film.mkv.steady-stripes /var/tmp
steadyctl import --cluster /etc/steady/cluster.conf --copies 2 \\
    /var/tmp/film.mkv film.mkv
steadyctl cluster remove /srv/media/film.mkv.steady-stripes
```

It plays at /film.mkv on every node, and goes on when any one machine is lost.
A client of that machine has to come back to another.

# UPKEEP

To add a machine
	Start a node on it. Titles that are imported from then on use its disks.

To retire one
	Run *steadyctl cluster drain* _NODE_, and then stop it.

When one has died
	Drain it all the same, which gives each title two copies again.

# SETTINGS

*etcd*
	The URLs of its members.

*secret-file*
	What the nodes prove to each other. Whoever has it can change the depots.

*name*
	Of the cluster, if several share an etcd. The default is steady.

*round*
	From 250ms to 60s, and the same on all nodes. The default is 2s.

*lease*
	How long a silent node counts as there, from 2s to 5min. The default is 5s.

*tls-certificate*, *tls-key*, *tls-ca*
	For TLS between nodes. Each certificate names its node's address.

*etcd-certificate*, *etcd-key*, *etcd-ca*
	For TLS to etcd, whose URLs then begin with https.

*version*
	Of the file's format: 1.

A relative path counts from the file's directory. Use both kinds of TLS on a
network that others can reach.

# SEE ALSO

*steady-serve*(8), *steadyctl-cluster*(1), *steadyctl-import*(1), *etcd*(1)
