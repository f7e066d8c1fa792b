// The Anolis nodes that keep time. They keep their state through halts and changes of mode.
import { leaf, type NodeMemory, type NodeType, type TreeNode } from "../tree/node.js";
import type { PortSpec } from "../tree/ports.js";
import type { TickResult } from "../tree/types.js";

const NOW: PortSpec = { type: "int64", optional: true };
const integer = (fallback: bigint): PortSpec => ({ type: "int64", default: fallback });
const output = (type: PortSpec["type"]): PortSpec => ({ type, direction: "out" });

function nowOf({ ports, context }: TreeNode): bigint {
  return ports.read("now_ms", "int64") ?? BigInt(Math.floor(context.host.clock.now()));
}

function millisecondsOf({ ports }: TreeNode, secondsPort: string): bigint {
  return ports.readOrDefault(secondsPort, "int64") * 1000n;
}

const max = (a: bigint, b: bigint): bigint => (a > b ? a : b);
const min = (a: bigint, b: bigint): bigint => (a < b ? a : b);

const periodicPulseWindow: NodeType = {
  category: "leaf",
  ports: {
    enabled: { type: "bool", default: true },
    startup_delay_s: integer(0n),
    interval_s: integer(60n),
    pulse_s: integer(1n),
    max_pulses_per_hour: integer(0n),
    now_ms: NOW,
    active: output("bool"),
    pulse_index: output("int64"),
    elapsed_ms: output("int64"),
  },
  create(node) {
    const { ports } = node;
    const off = { active: false, pulse_index: -1n, elapsed_ms: 0n };
    let start: bigint | undefined;
    /** What had passed at its last tick. After a restart it goes on from there, and not from a pulse. */
    let elapsed = 0n;
    let wasActive = false;
    const tick = (): TickResult => {
      const delay = millisecondsOf(node, "startup_delay_s");
      const interval = millisecondsOf(node, "interval_s");
      const pulse = millisecondsOf(node, "pulse_s");
      const cap = ports.readOrDefault("max_pulses_per_hour", "int64");
      if (delay < 0n || pulse <= 0n || pulse > interval || cap < 0n) {
        ports.write(off);
        return "FAILURE";
      }
      if (!ports.readOrDefault("enabled", "bool")) {
        [start, elapsed] = [undefined, 0n];
        ports.write(off);
        return "SUCCESS";
      }
      const now = nowOf(node);
      start ??= now - elapsed;
      const elapsed_ms = (elapsed = max(0n, now - start));
      const period = cap > 0n ? max(interval, 3_600_000n / cap) : interval;
      const since = elapsed_ms - delay;
      const phase =
        since < 0n ? off : { active: since % period < pulse, pulse_index: since / period };
      ports.write({ ...phase, elapsed_ms });
      // A pulse that a crash made it forget would be given twice.
      if (wasActive && !phase.active) node.context.host.noteProgress?.();
      wasActive = phase.active;
      return "SUCCESS";
    };
    const memory: NodeMemory = {
      isProgress: false,
      save: () => (elapsed > 0n ? elapsed : undefined),
      restore(saved) {
        if (typeof saved === "bigint") elapsed = saved;
        return typeof saved === "bigint";
      },
    };
    return { tick, memory };
  },
};

const requestedPulseWindow = leaf(
  {
    request: { type: "int64" },
    delay_s: integer(0n),
    pulse_s: integer(1n),
    max_queued: integer(1n),
    now_ms: NOW,
    active: output("bool"),
    queued: output("int64"),
  },
  (node) => {
    const { ports } = node;
    let lastRequest: bigint | undefined;
    let start: bigint | undefined;
    let queued = 0n;
    return () => {
      const request = ports.read("request", "int64");
      const delay = millisecondsOf(node, "delay_s");
      const pulse = millisecondsOf(node, "pulse_s");
      const limit = ports.readOrDefault("max_queued", "int64");
      if (request === undefined || delay < 0n || pulse <= 0n || limit < 1n) {
        ports.write({ active: false, queued });
        return "FAILURE";
      }
      const now = nowOf(node);
      if (start !== undefined && now >= start + pulse) start = undefined;
      const room = limit - queued - BigInt(start !== undefined);
      queued += max(0n, min(request - (lastRequest ?? request), room));
      lastRequest = request;
      if (start === undefined && queued > 0n) [start, queued] = [now + delay, queued - 1n];
      ports.write({ active: start !== undefined && now >= start, queued });
      return "SUCCESS";
    };
  },
);

const emitOnChangeOrInterval = leaf(
  {
    key: { type: "string" },
    keepalive_s: integer(30n),
    min_spacing_ms: integer(0n),
    now_ms: NOW,
    force: { type: "bool", default: false },
    emit: output("bool"),
    reason: output("string"),
  },
  (node) => {
    const { ports } = node;
    let last: { key: string; at: bigint } | undefined;
    return () => {
      const key = ports.read("key", "string");
      const keepalive = millisecondsOf(node, "keepalive_s");
      const spacing = ports.readOrDefault("min_spacing_ms", "int64");
      if (key === undefined || keepalive < 0n || spacing < 0n) return "FAILURE";
      const now = nowOf(node);
      let reason = "hold";
      if (ports.readOrDefault("force", "bool")) reason = "force";
      else if (!last) reason = "first";
      else if (key !== last.key && now - last.at >= spacing) reason = "changed";
      else if (keepalive > 0n && now - last.at >= keepalive) reason = "keepalive";
      const emit = reason !== "hold";
      if (emit) last = { key, at: now };
      ports.write({ emit, reason });
      return "SUCCESS";
    };
  },
);

export const TIMING_NODES: Readonly<Record<string, NodeType>> = {
  PeriodicPulseWindow: periodicPulseWindow,
  RequestedPulseWindow: requestedPulseWindow,
  EmitOnChangeOrInterval: emitOnChangeOrInterval,
};
