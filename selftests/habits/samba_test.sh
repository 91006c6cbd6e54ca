#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# smbd starts as root, and takes on its client's user only while it works for that client.
# test: suite=extra usually=6.12 program=smbd program=pdbedit
# test: module=cifs module=nls_utf8 module=cmac module=gcm module=ccm module=ctr
# test: module=ghash-generic module=sha512
. "$SELFTESTS/habits/lib.sh"

add_volume hd xfs /mnt/volume
add_films $MEDIA/hers.mkv $MEDIA/his.mkv
start_smbd $MEDIA
mount_smb /mnt/smb
start_daemon

rule '[films]' "path = $MEDIA" 'user = alice' 'rate = 1.1MB/s'
check_viewers "a rule for her user gives a viewer one stream" hers.mkv view /mnt/smb/hers.mkv
note "$(cat /tmp/log)"
rule '[films]' "path = $MEDIA" 'user = nobody' 'rate = 1.1MB/s'
check_viewers "a rule for another user gives none" '' view /mnt/smb/his.mkv

stop_smbd
stop_daemon
finish
