import type { NodeType, TreeNode } from "../tree/node.js";
import type { PortSpec } from "../tree/ports.js";

export const HOLD_UNITS = { msec: 1, seconds: 1000, minutes: 60_000, hours: 3_600_000 };

const amount: PortSpec = { type: "double", optional: true };
const output: PortSpec = { type: "int64", direction: "out" };

/** Waits as Sleep does, but counts only the time that it runs, and goes on from there after a halt. */
export const hold: NodeType = {
  category: "leaf",
  ports: {
    ...Object.fromEntries(Object.keys(HOLD_UNITS).map((unit) => [unit, amount])),
    elapsed_ms: output,
    remaining_ms: output,
  },
  create(node) {
    let [elapsedMs, tickedAt] = [0, 0];
    return {
      tick(starting) {
        const now = node.context.host.clock.now();
        if (!starting) elapsedMs += now - tickedAt;
        tickedAt = now;
        // It is read at each tick, so that a parameter can change a step that is under way.
        const remainingMs = Math.max(0, durationOf(node) - elapsedMs);
        node.ports.write({
          elapsed_ms: BigInt(Math.floor(elapsedMs)),
          remaining_ms: BigInt(Math.ceil(remainingMs)),
        });
        if (remainingMs > 0) return "RUNNING";
        elapsedMs = 0;
        node.context.host.noteProgress?.();
        return "SUCCESS";
      },
      memory: {
        isProgress: true,
        save: () => (elapsedMs > 0 ? elapsedMs : undefined),
        restore(saved) {
          if (typeof saved === "number") elapsedMs = saved;
          return typeof saved === "number";
        },
      },
    };
  },
};

function durationOf({ ports }: TreeNode): number {
  const given = Object.entries(HOLD_UNITS).filter(([unit]) => ports.bindings.has(unit));
  if (given.length === 0) throw new Error("it needs msec, seconds, minutes or hours");
  return given.reduce((sum, [unit, ms]) => {
    const value = ports.require(unit, "double");
    if (value >= 0 && value < Infinity) return sum + value * ms;
    throw new Error(`the port ${unit} must be at least 0, but is ${value}`);
  }, 0);
}
