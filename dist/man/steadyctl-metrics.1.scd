steadyctl-metrics(1) "steady" "steady manual"
; SPDX-License-Identifier: GPL-2.0

# NAME

steadyctl-metrics - print steady's counters for Prometheus

# SYNOPSIS

*steadyctl metrics* [*--disks*] [*--output* _FILE_ [*--names*]]

# DESCRIPTION

Prints Prometheus' text format, in seconds, bytes and ratios. Each metric has a
*HELP* line. A failure prints no metric.

*steady_module_loaded*, *steady_memory_\**
	The machine.

*steady_disk_\**
	Each disk that uses steady, with the label *disk*. The counters start afresh
	when steady is selected.

*steady_stream_info*
	Each stream, with the labels *stream*, *kind*, *reserved_by*, *pid*, *uid*,
	*user*, *command* and *file*.

*steady_stream_\**
	Each stream, with the label *stream*. Disk time, slack and misses are those
	of each disk that it is on, and have the label *disk* too.

# OPTIONS

*-d*, *--disks*
	Leave the streams out. This needs no access to _/dev/steady_, names no
	file, and makes no new series as streams come and go.

*-o*, *--output* _FILE_
	Replace _FILE_ in one step, as node_exporter's textfile collector needs. All
	users can read it. After a failure, the old file stays.

*--names*
	Put the names of the streams' files in _FILE_ all the same.

# EXAMPLES

```
steadyctl metrics -o /var/lib/prometheus/node-exporter/steady.prom
```

# SEE ALSO

*steadyctl*(1), *steadyctl-status*(1), *steadyctl-top*(1)
