steadyctl-metrics(1) "steady" "steady manual"
; SPDX-License-Identifier: GPL-2.0

# NAME

steadyctl-metrics - print steady's counters for Prometheus

# SYNOPSIS

*steadyctl metrics* [*--disks*] [*--output* _FILE_ [*--names*]]

# DESCRIPTION

Prints Prometheus' text format, in seconds, bytes and ratios. Each metric has a
*HELP* line that describes it. After a failure, no metric is printed.

# METRICS

The machine has *steady_module_loaded*, *steady_memory_reserved_bytes*,
*steady_memory_limit_bytes* and *steady_memory_user_limit_ratio*.

The metrics of an enabled disk begin with *steady_enabled_disk\_*, and have the
labels *disk* and *identity*. They are there even when the module or the disk is not.
Their names end in:

*ready*
	1 if the disk can give its guarantee, and otherwise 0.

*fault*
	1, and only for a disk that is not ready. The labels *cause*, *text* and *fix*
	are as in *steadyctl-check*(1).

The metrics of a disk begin with *steady_disk\_* and have the label *disk*. They
correspond to the files in *steady-sysfs*(5), and start afresh when steady is
selected. Their names end in:

Settings
	*admission*, *adaptive*, *conservative*, *cycle_seconds*, *cycle_min_seconds*,
	*cycle_max_seconds*, *max_loss_seconds*, *best_effort_share_ratio*,
	*user_time_limit_ratio*, *user_streams_limit*

State
	*bypassed*, *behind*, *profiled*, *slowness_ratio*, *streams*,
	*combined_streams*, *read_ahead_seconds*, *reserved_seconds*, *slack_seconds*,
	*slack_least_seconds*, *buffer_bytes*, *buffer_reserved_bytes*,
	*best_effort_wait_max_seconds*

Counters
	*cycles_total*, *misses_total*, *refusals_total*, *silences_total*,
	*sheds_total*, *commits_total*, *combines_total*, *splits_total*,
	*stretches_total*, *shrinks_total*, *stream_time_seconds_total*,
	*best_effort_time_seconds_total*

The metrics of a stream begin with *steady_stream\_* and have the label *stream*.
They correspond to the keys in *steadyctl-status*(1). Their names end in:

Whose stream it is
	*info*, which is always 1, and has the labels *kind*, *reserved_by*, *pid*,
	*uid*, *user*, *command* and *file*

For the whole stream
	*running*, *admitted*, *rate_bytes_per_second*, *mean_bytes_per_second*,
	*priority*, *period_seconds*, *max_loss_seconds*, *position_bytes*,
	*ahead_bytes*, *buffer_bytes*, *buffer_reserved_bytes*, *jumps_total*,
	*moves_total*, *readmissions_total*, *used_bytes_total*, *excess_bytes_total*

For each of its disks, with the label *disk*
	*reserved_seconds*, *misses_total*, *disk_bytes_total*,
	*disk_time_seconds_total*, and after the first deadline *slack_seconds* and
	*slack_least_seconds*

# OPTIONS

*-d*, *--disks*
	Leave the streams out. This needs no access to _/dev/steady_, names no
	file, and makes no new series as streams come and go.

*-o*, *--output* _FILE_
	Replace _FILE_ in one step, as node_exporter's textfile collector needs. After a
	failure, the old file stays. All users can read the file, so it has no *file*
	labels.

*--names*
	Put the *file* labels into _FILE_ all the same.

# EXAMPLES

```
steadyctl metrics -o /var/lib/prometheus/node-exporter/steady.prom
```

# SEE ALSO

*steadyctl*(1), *steadyctl-status*(1), *steadyctl-top*(1)
