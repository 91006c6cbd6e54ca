/* SPDX-License-Identifier: GPL-2.0 */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM steady

#if !defined(STEADY_TRACE_H) || defined(TRACE_HEADER_MULTI_READ)
#define STEADY_TRACE_H

#include <linux/steady.h>
#include <linux/tracepoint.h>

#include "core/request.h"

TRACE_DEFINE_ENUM(STEADY_LANE_STARTUP);
TRACE_DEFINE_ENUM(STEADY_LANE_JOURNAL);
TRACE_DEFINE_ENUM(STEADY_LANE_SWEEP);
TRACE_DEFINE_ENUM(STEADY_LANE_SLACK);
TRACE_DEFINE_ENUM(STEADY_LANE_LIGHT);
TRACE_DEFINE_ENUM(STEADY_LANE_HEAVY);

TRACE_EVENT(steady_admission,
	TP_PROTO(dev_t dev, u64 id, u64 rate, const struct steady_verdict *verdict),
	TP_ARGS(dev, id, rate, verdict),
	TP_STRUCT__entry(
		__field(dev_t, dev)
		__field(u32, refusal)
		__field(u64, id)
		__field(u64, rate)
		__field(u64, time_ns)
		__field(u64, rate_fit)
	),
	TP_fast_assign(
		__entry->dev = dev;
		__entry->refusal = verdict->refusal;
		__entry->id = id;
		__entry->rate = rate;
		__entry->time_ns = verdict->time_ns;
		__entry->rate_fit = verdict->rate_fit;
	),
	TP_printk("%d,%d stream=%llu rate=%llu refusal=%u time_ns=%llu rate_fit=%llu",
		  MAJOR(__entry->dev), MINOR(__entry->dev), __entry->id, __entry->rate,
		  __entry->refusal, __entry->time_ns, __entry->rate_fit)
);

TRACE_EVENT(steady_cycle,
	TP_PROTO(dev_t dev, u64 number, u32 streams, u64 stream_ns, u64 best_effort_ns,
		 s64 slack_ns, u32 slowdown),
	TP_ARGS(dev, number, streams, stream_ns, best_effort_ns, slack_ns, slowdown),
	TP_STRUCT__entry(
		__field(dev_t, dev)
		__field(u32, streams)
		__field(u32, slowdown)
		__field(u64, number)
		__field(u64, stream_ns)
		__field(u64, best_effort_ns)
		__field(s64, slack_ns)
	),
	TP_fast_assign(
		__entry->dev = dev;
		__entry->streams = streams;
		__entry->slowdown = slowdown;
		__entry->number = number;
		__entry->stream_ns = stream_ns;
		__entry->best_effort_ns = best_effort_ns;
		__entry->slack_ns = slack_ns;
	),
	TP_printk("%d,%d cycle=%llu streams=%u stream_ns=%llu best_effort_ns=%llu slack_ns=%lld slowdown=%u",
		  MAJOR(__entry->dev), MINOR(__entry->dev), __entry->number, __entry->streams,
		  __entry->stream_ns, __entry->best_effort_ns, __entry->slack_ns, __entry->slowdown)
);

TRACE_EVENT(steady_period,
	TP_PROTO(dev_t dev, u64 id, u64 cycle_ns, u32 cycles),
	TP_ARGS(dev, id, cycle_ns, cycles),
	TP_STRUCT__entry(
		__field(dev_t, dev)
		__field(u32, cycles)
		__field(u64, id)
		__field(u64, cycle_ns)
	),
	TP_fast_assign(
		__entry->dev = dev;
		__entry->cycles = cycles;
		__entry->id = id;
		__entry->cycle_ns = cycle_ns;
	),
	TP_printk("%d,%d stream=%llu cycle_ns=%llu cycles=%u", MAJOR(__entry->dev),
		  MINOR(__entry->dev), __entry->id, __entry->cycle_ns, __entry->cycles)
);

TRACE_EVENT(steady_standing,
	TP_PROTO(dev_t dev, u64 id, u64 position, enum steady_standing standing),
	TP_ARGS(dev, id, position, standing),
	TP_STRUCT__entry(
		__field(dev_t, dev)
		__field(u32, standing)
		__field(u64, id)
		__field(u64, position)
	),
	TP_fast_assign(
		__entry->dev = dev;
		__entry->standing = standing;
		__entry->id = id;
		__entry->position = position;
	),
	TP_printk("%d,%d stream=%llu position=%llu standing=%u", MAJOR(__entry->dev),
		  MINOR(__entry->dev), __entry->id, __entry->position, __entry->standing)
);

TRACE_EVENT(steady_turn,
	TP_PROTO(dev_t dev, u64 id, u64 position, u64 bytes, u64 planned_ns, u64 used_ns,
		 s64 slack_ns),
	TP_ARGS(dev, id, position, bytes, planned_ns, used_ns, slack_ns),
	TP_STRUCT__entry(
		__field(dev_t, dev)
		__field(u64, id)
		__field(u64, position)
		__field(u64, bytes)
		__field(u64, planned_ns)
		__field(u64, used_ns)
		__field(s64, slack_ns)
	),
	TP_fast_assign(
		__entry->dev = dev;
		__entry->id = id;
		__entry->position = position;
		__entry->bytes = bytes;
		__entry->planned_ns = planned_ns;
		__entry->used_ns = used_ns;
		__entry->slack_ns = slack_ns;
	),
	TP_printk("%d,%d stream=%llu at=%llu bytes=%llu planned_ns=%llu used_ns=%llu slack_ns=%lld",
		  MAJOR(__entry->dev), MINOR(__entry->dev), __entry->id, __entry->position,
		  __entry->bytes, __entry->planned_ns, __entry->used_ns, __entry->slack_ns)
);

TRACE_EVENT(steady_dispatch,
	TP_PROTO(dev_t dev, const struct request *rq, enum steady_lane lane, u64 id, u64 cost_ns),
	TP_ARGS(dev, rq, lane, id, cost_ns),
	TP_STRUCT__entry(
		__field(dev_t, dev)
		__field(u32, sectors)
		__field(u64, sector)
		__field(u64, id)
		__field(u64, cost_ns)
		__field(u8, lane)
		__field(bool, write)
	),
	TP_fast_assign(
		__entry->dev = dev;
		__entry->sectors = blk_rq_sectors(rq);
		__entry->sector = blk_rq_pos(rq);
		__entry->id = id;
		__entry->cost_ns = cost_ns;
		__entry->lane = lane;
		__entry->write = op_is_write(req_op(rq));
	),
	TP_printk("%d,%d %c %llu + %u lane=%s stream=%llu cost_ns=%llu",
		  MAJOR(__entry->dev), MINOR(__entry->dev), __entry->write ? 'W' : 'R',
		  __entry->sector, __entry->sectors,
		  __print_symbolic(__entry->lane,
				   { STEADY_LANE_STARTUP, "startup" },
				   { STEADY_LANE_JOURNAL, "journal" },
				   { STEADY_LANE_SWEEP, "sweep" },
				   { STEADY_LANE_SLACK, "slack" },
				   { STEADY_LANE_LIGHT, "light" },
				   { STEADY_LANE_HEAVY, "heavy" }),
		  __entry->id, __entry->cost_ns)
);

TRACE_EVENT(steady_commit,
	TP_PROTO(dev_t dev, u32 streams, u64 time_ns),
	TP_ARGS(dev, streams, time_ns),
	TP_STRUCT__entry(
		__field(dev_t, dev)
		__field(u32, streams)
		__field(u64, time_ns)
	),
	TP_fast_assign(
		__entry->dev = dev;
		__entry->streams = streams;
		__entry->time_ns = time_ns;
	),
	TP_printk("%d,%d streams=%u time_ns=%llu", MAJOR(__entry->dev), MINOR(__entry->dev),
		  __entry->streams, __entry->time_ns)
);

TRACE_EVENT(steady_jump,
	TP_PROTO(dev_t dev, u64 id, u64 from, u64 to),
	TP_ARGS(dev, id, from, to),
	TP_STRUCT__entry(
		__field(dev_t, dev)
		__field(u64, id)
		__field(u64, from)
		__field(u64, to)
	),
	TP_fast_assign(
		__entry->dev = dev;
		__entry->id = id;
		__entry->from = from;
		__entry->to = to;
	),
	TP_printk("%d,%d stream=%llu from=%llu to=%llu", MAJOR(__entry->dev), MINOR(__entry->dev),
		  __entry->id, __entry->from, __entry->to)
);

TRACE_EVENT(steady_miss,
	TP_PROTO(dev_t dev, u64 id, u64 position, u64 late_ns),
	TP_ARGS(dev, id, position, late_ns),
	TP_STRUCT__entry(
		__field(dev_t, dev)
		__field(u64, id)
		__field(u64, position)
		__field(u64, late_ns)
	),
	TP_fast_assign(
		__entry->dev = dev;
		__entry->id = id;
		__entry->position = position;
		__entry->late_ns = late_ns;
	),
	TP_printk("%d,%d stream=%llu position=%llu late_ns=%llu", MAJOR(__entry->dev),
		  MINOR(__entry->dev), __entry->id, __entry->position, __entry->late_ns)
);

TRACE_EVENT(steady_slowness,
	TP_PROTO(dev_t dev, u32 percent),
	TP_ARGS(dev, percent),
	TP_STRUCT__entry(
		__field(dev_t, dev)
		__field(u32, percent)
	),
	TP_fast_assign(
		__entry->dev = dev;
		__entry->percent = percent;
	),
	TP_printk("%d,%d percent=%u", MAJOR(__entry->dev), MINOR(__entry->dev), __entry->percent)
);

TRACE_EVENT(steady_revoke,
	TP_PROTO(dev_t dev, u64 id, enum steady_revocation why),
	TP_ARGS(dev, id, why),
	TP_STRUCT__entry(
		__field(dev_t, dev)
		__field(u32, why)
		__field(u64, id)
	),
	TP_fast_assign(
		__entry->dev = dev;
		__entry->why = why;
		__entry->id = id;
	),
	TP_printk("%d,%d stream=%llu why=%u", MAJOR(__entry->dev), MINOR(__entry->dev),
		  __entry->id, __entry->why)
);

#endif

#undef TRACE_INCLUDE_PATH
#define TRACE_INCLUDE_PATH core
#undef TRACE_INCLUDE_FILE
#define TRACE_INCLUDE_FILE trace
#include <trace/define_trace.h>
