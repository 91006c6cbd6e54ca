steadyctl-check(1) "steady" "steady manual"
; SPDX-License-Identifier: GPL-2.0

# NAME

steadyctl-check - say whether a path or the enabled disks can have a guarantee

# SYNOPSIS

*steadyctl check* [_OPTION_]... _PATH_

*steadyctl check* [*--json*]

# DESCRIPTION

Says whether streams of a file, or of the files in a directory, are guaranteed to
the caller, for reading and for recording, and the highest rate that would fit
now. It changes nothing and reserves nothing.

It looks at the file system, at each layer below it, at the module and the
permission to use it, and at each disk's scheduler, profile and queue. Then it
asks the module about the file, or about an empty one that has no name.

Each finding begins with what it prevents: *reading*, *recording*, *problem* for
both, or *note* for neither. If a command would remove the obstacle, it follows as
*fix*. It is quoted for the shell, and has *sudo* if the caller is not root.

Run it as the user who will play or record, to check that user's permissions.
Only root can read the tables of LVM and LUKS, so others get less detail there.

# OPTIONS

*-f*, *--for* *reading*|*recording*
	Ask about that use alone.

*-J*, *--json*
	Print an object with these keys:

	- *path*, as it was given;
	- *reading* and *recording*, each with *guaranteed* and *fit_bytes_per_second*,
	  or *null* for a use that *--for* leaves out;
	- *volumes*, with the *path*, *mount_point*, *type* and *device* of each file
	  system that holds the data;
	- *disks*, the names of the disks under those;
	- *findings*, each with *kind*, *prevents* (a list of uses), *text*, and *fix*
	  or *null*.

# KINDS OF FINDING

*file-system*, *device*
	A layer cannot carry streams. For a mount of NFS or SMB, steady has to run on
	the server.

*mergerfs*
	The path is in a mergerfs pool, where a stream's program can wait behind other
	programs' IO. No setting of the pool rules that out, so only the paths in its
	branches are guaranteed. A note of the same kind says how to make stalls rare.

*module*, *scheduler*, *profile*, *queue*, *stack*
	The module is not loaded, the disk has another scheduler, no curve or too short
	a queue, or the module's description of a stacked device is missing or old.
	The fix is *steadyctl enable*, unless the module could not be loaded.

*permission*
	The caller cannot open _/dev/steady_, read the file or make a new one.

*admission*, *watchdog*
	Admission is off, or the watchdog has stopped scheduling.

*encryption*
	dm-crypt queues its writes, which *cryptsetup refresh* can change, or it shares
	the stack with a mirror.

*read-only*
	The mount is read-only, or every layer is.

*fragments*
	The file is in too many pieces.

*room*
	Not even the slowest stream would fit.

*refused*, *error*
	The module gave some other answer, or could not be asked.

*slow*, *temporary*, *mirror*
	These are only notes. The disk is slower than its profile; the disk will not be
	enabled at the next boot; recordings cannot use *O_DIRECT*.

*write-cache*, *shared-link*
	These are notes too. A USB disk reports no write cache and gets no flushes, so
	the bound on loss may not hold; disks that use steady share a USB or ATA port.

# THE ENABLED DISKS

Without a path, it prints a line for each disk that *steadyctl-enable*(1) has
enabled, and then any notes of the kinds *write-cache* and *shared-link*. This needs
no rights, and no module. A disk that is not ready has one of these causes:

*module-missing*
	The module is not installed for the running kernel. That kernel's headers are
	missing, or DKMS has failed.

*module-rejected*
	The kernel does not trust the module's signature, as under Secure Boot.

*module-forbidden*, *module-failed*, *module*
	The kernel loads no such module, loading failed in another way, or nothing has
	tried to load it.

*scheduler*, *profile*, *queue*, *admission*, *watchdog*
	These are as above. If a udev rule sets schedulers, its file is named.

*record*
	The disk's record is damaged.

*absent*, *paused*, *trial*
	The disk is not attached, was disabled with *--temporary*, or has another
	scheduler for a round of *steadyctl-try*(1). None of these counts as a failure.

With *--json*, it prints an object with *disks* and *notes*. Each of those has
*cause*, *text* and *fix*, and a disk also has *disk*, *identity*, *ready* and
*failed*. What does not apply is *null*.

# EXIT STATUS

0 if the guarantee holds for every use that was asked about. Otherwise the first
finding in the way decides: 5 for a lack of permission, 3 for a lack of room, 1
for a failure to ask, and 4 for the rest.

Without a path, it is 4 if an enabled disk has failed.

# EXAMPLES

```
steadyctl check --for reading /mnt/media/film.mkv
sudo -u camera steadyctl check --for recording /mnt/cam
```

# SEE ALSO

*steadyctl*(1), *steadyctl-enable*(1), *cryptsetup*(8)
