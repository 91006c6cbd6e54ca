#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The check of the layers finds each way to break them.
# test: suite=build host
. "$SELFTESTS/tap.sh"

# Checks a copy of the kernel in which the file $1 ends with the line $2.
check_with() {
	rm -rf "$TMPDIR/kernel"
	cp -R kernel "$TMPDIR"
	mkdir -p "$(dirname "$TMPDIR/kernel/$1")"
	printf '%b\n' "$2" >>"$TMPDIR/kernel/$1"
	scripts/layers "$TMPDIR/kernel"
}

check "a comment breaks no layer" check_with sched/turn.c '/* steady_admit() has file->f_op */'
check_fails "an include of a later folder is found" "includes admit/api.h" \
	check_with sched/turn.c '#include "admit/api.h"'
check_fails "so is a call without one" "calls steady_admit" \
	check_with sched/turn.c '\tsteady_admit(NULL, 0, false, NULL);'
check_fails "the scheduler may include nothing of the VFS" "may not have <linux/fs.h>" \
	check_with sched/turn.c '#include <linux/fs.h>'
check_fails "only vfs/ may look into a file" "may not have ->f_op" \
	check_with admit/admit.c '\tfile->f_op = NULL;'
check_fails "only the scheduler may change its state" "may not have turn.done" \
	check_with stream/worker.c '\tstream->turn.done = true;'
check_fails "no lock may turn interrupts off" "may not have spin_lock_irq" \
	check_with admit/tick.c '\tspin_lock_irq(&disk->lock);'
check_fails "a circle within a folder is found" "files form a circle" \
	check_with sched/pace.c '\tsteady_dispatch_next(NULL, 0);'
check_fails "a new folder must be listed" "not listed" check_with new/file.c ''
finish
