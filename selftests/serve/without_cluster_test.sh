#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# test: host
# Userspace builds and serves without the folder of striping and the cluster.
top=$PWD
. "$SELFTESTS/serve/lib.sh"

# The copies keep their times, so only the programs are linked anew.
mkdir -p tree/build tree/kernel
must cp -a "$top/userspace" "$top/uapi" "$top/dist" tree
must cp -a "$top/kernel/model" tree/kernel
must cp -a "$O/obj" tree/build
rm -r tree/userspace/cluster tree/build/obj/userspace/cluster
check "it builds" env -u MAKEFLAGS make -s -C tree -f userspace/build.mk O=build userspace
must cp tree/build/bin/steady-serve bin

check_equal "the server does not link libcurl" "" "$(objdump -p bin/steady-serve | grep libcurl)"
check_exit "and has no options for striped titles" 2 'unknown option --depot' bin/steady-serve --root root --depot .
check_exit "steadyctl names the package that has them" 1 'from the package steady-serve' tree/build/bin/steadyctl cluster

make_clip root/a.mp4 2
mkdir depot
must steadyctl import --depot depot root/a.mp4 root/b.mp4 >/dev/null
start_server
check_equal "a file plays" "200 $(md5sum <root/a.mp4)" "$(code a.mp4) $(md5sum <body)"
check_equal "a striped title is not found, nor is its layout" "404 404" "$(code b.mp4) $(code b.mp4.steady-stripes)"
check_equal "the page lists only the file" "200 ?play=a.mp4" "$(code '') $(grep -o '?play=[^"]*' body)"
stop_server
finish
