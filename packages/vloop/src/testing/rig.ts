import { closeSync, openSync, truncateSync, writeFileSync, writeSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { tempFolder } from "../../../../test/support/files.js";
import { defineComponent, defineTarget, ReferenceTarget, VloopClient } from "../index.js";
import { COMMAND_QUEUE, FEEDBACK_QUEUE, MAP_QUEUE, REGION_BYTES } from "../layout.js";
import type { Memory } from "../memory/memory.js";
import { openMemory } from "../memory/region.js";
import { Ring } from "../queues/ring.js";
import { ParameterStore } from "../target/parameter-store.js";
import { StateMachine } from "../target/state-machine.js";

export const heater = defineTarget({
  parameters: { period: { type: "Float64", min: 0 } },
  components: {
    drive: {
      parameters: {
        power: { type: "Float32", min: 0, max: 0.7 },
        mode: { type: "Enum", choices: ["idle", "ramp", "hold"] },
      },
    },
    window: defineComponent({
      parameters: { low: { type: "Int16" }, high: { type: "Int16" } },
      check: ({ low, high }) => (low > high ? "low is above high" : undefined),
    }),
    counter: { parameters: { ticks: { type: "UInt64" } } },
  },
});

export const HEATER_VALUES = {
  "root.period": 0.001,
  "root.drive.power": 0.5,
  "root.drive.mode": "hold",
  "root.window.low": -5,
  "root.window.high": 5,
  "root.counter.ticks": 2n ** 64n - 1n,
};

/** `components` components with `each` Int32 parameters, named `root.c0.p0` and so on. */
export function grid(components: number, each: number) {
  const named = (count, prefix, value) =>
    Object.fromEntries(Array.from({ length: count }, (_, at) => [`${prefix}${at}`, value]));
  const parameters = named(each, "p", { type: "Int32" });
  const definition = defineTarget({ components: named(components, "c", { parameters }) });
  const all = (value) =>
    Object.fromEntries([...definition.map.parameters.keys()].map((name) => [name, value]));
  return { ...definition, all };
}

export function heapMemory(bytes = REGION_BYTES): Memory & { bytes: Buffer } {
  const all = Buffer.alloc(bytes);
  return {
    bytes: all,
    read: (offset, target) => void all.copy(target, 0, offset, offset + target.length),
    write: (offset, source) => all.set(source, offset),
    loadPair: (at) => [Number(all.readBigUInt64LE(at)), Number(all.readBigUInt64LE(at + 8))],
    store: (offset, index) => void all.writeBigUInt64LE(BigInt(index), offset),
    close: () => undefined,
  };
}

export function rings(memory: Memory) {
  return {
    commands: new Ring(memory, COMMAND_QUEUE),
    feedback: new Ring(memory, FEEDBACK_QUEUE),
    maps: new Ring(memory, MAP_QUEUE),
  };
}

export function takeAll(ring: Ring) {
  const { read, write } = ring.indices();
  const bodies = ring.recordsBetween(read, write);
  ring.storeRead(ring.after(read, bodies));
  return bodies.map(String);
}

/** A target that moves only when the test says so, driven by raw records. */
export function steppedTarget(definition, quirks: boolean, memory = heapMemory()) {
  const store = new ParameterStore(definition.map, definition);
  const machine = new StateMachine(memory, store, quirks);
  const queues = rings(memory);
  const post = (body: string) => {
    queues.commands.push(Buffer.from(body));
    machine.step();
  };
  const send = (body: string) => (post(body), takeAll(queues.feedback));
  return { memory, store, machine, ...queues, post, send };
}

/** A shared file. Targets on it have the real one's faults, and everything ends with the test. */
export async function rig() {
  const folder = tempFolder();
  const memory = join(folder, "region");
  writeFileSync(memory, "");
  truncateSync(memory, REGION_BYTES);
  const { memory: raw } = await openMemory({ memory });
  onTestFinished(() => raw.close());
  const stateFile = join(folder, "state.json");
  const events = [];
  return {
    memory,
    stateFile,
    events,
    ...rings(raw),
    async start(definition = heater, options = {}) {
      const target = await ReferenceTarget.start({
        ...definition,
        memory,
        quirks: true,
        ...options,
      });
      onTestFinished(() => target.stop());
      return target;
    },
    /** A target that the test can stall, by setting `isStalled`. */
    startStallable(definition = heater) {
      const target = { ...steppedTarget(definition, true, raw), isStalled: false };
      const timer = setInterval(() => target.isStalled || target.machine.step(), 1);
      onTestFinished(() => clearInterval(timer));
      return target;
    },
    async connect(options = {}) {
      const defaults = {
        timeoutMs: 20_000,
        probeIntervalMs: 0,
        onEvent: (one) => events.push(one),
      };
      const client = await VloopClient.connect({ memory, stateFile, ...defaults, ...options });
      onTestFinished(() => client.close());
      return client;
    },
    /** What the launcher of a real target does before it starts one. */
    zero() {
      const fd = openSync(memory, "r+");
      for (const { offset } of [COMMAND_QUEUE, FEEDBACK_QUEUE, MAP_QUEUE]) {
        writeSync(fd, Buffer.alloc(16), 0, 16, offset);
      }
      closeSync(fd);
    },
  };
}
