#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Viewers whose server is in the kernel, and has no descriptor, get streams by an ordinary rule.
# test: usually=6.12 module=nfsd module=nfsv4 program=exportfs program=rpc.mountd program=rpc.nfsd
# test: module=ksmbd program=ksmbd.adduser program=ksmbd.mountd program=ksmbd.control
# test: module=cifs module=nls_utf8 module=cmac module=gcm module=ccm module=ctr
# test: module=ghash-generic module=sha512
# shellcheck disable=SC2317 # functions are called by name
. "$SELFTESTS/habits/lib.sh"

view_far_apart() {
	view "$1" -o 32MiB &
	view "$1" && wait $!
}

add_volume hd xfs /mnt/volume
add_films $MEDIA/nfs.mkv $MEDIA/shared.mkv $MEDIA/smb.mkv
rule '[films]' "path = $MEDIA" 'rate = 1.1MB/s'
start_daemon

start_nfsd $MEDIA 1
mount_nfs /mnt/nfs 1
check_viewers "a viewer by NFS has one stream" nfs.mkv view /mnt/nfs/nfs.mkv
check_viewers "two viewers of one file, by one open file of nfsd, have one each" \
	'shared.mkv shared.mkv' view_far_apart /mnt/nfs/shared.mkv
stop_nfsd

start_ksmbd $MEDIA
mount_smb /mnt/smb
check_viewers "a viewer by ksmbd has one stream" smb.mkv view /mnt/smb/smb.mkv
stop_ksmbd

stop_daemon
note "$(cat /tmp/log)"
finish
