import fc from "fast-check";
import { expect, it } from "vitest";
import { damagedBytes, damagedJson, damagedText } from "../../../test/support/fuzz.js";
import { fuzz, orRefused } from "../../../test/support/fuzz.js";
import { formatPreset, validatePreset } from "./commands/preset.js";
import { parseValue } from "./json.js";
import { COMMAND_QUEUE, FEEDBACK_QUEUE, MAP_QUEUE } from "./layout.js";
import { generateTypes } from "./map/generate-types.js";
import { parseMap } from "./map/parse-map.js";
import { MapReader } from "./queues/map-reader.js";
import { framed } from "./queues/ring.js";
import { interpret } from "./target/interpreter.js";
import { ParameterStore } from "./target/parameter-store.js";
import { heapMemory, rings, steppedTarget, takeAll } from "./testing/rig.js";

const parameters = [
  { name: "gain", type: "Float32", length: 1, limit_min: 0, limit_max: 2, value: 0.5 },
  { name: "count", type: "UInt64", length: 1, value: {} },
  { name: "mode", type: "Enum", length: 2, fields: ["a", "b"], value: "a" },
  { name: "taps", type: "ArrayInt16", length: 2, value: [] },
  { name: "label", type: "String", length: 1, value: "x" },
];
const on = { name: "on", type: "Bool", length: 1, value: true };
const inner = { name: "c", type: "C", parameters: [on], components: [] };
const MAP = [
  { version: [0, 1, 0] },
  { name: "root", type: "Root", parameters, components: [inner] },
];
const map = parseMap(JSON.stringify(MAP));
const VALUES = { gain: 1.5, count: 7, mode: "b", taps: [1, -2], label: "é", "c.on": false };
const COMMANDS = Object.entries(VALUES).map(([name, value]) => ({
  name: `root.${name}`,
  value,
  version: [0, 1, 0],
}));
const damaged = (valid) => fc.oneof(damagedJson(valid), damagedText(JSON.stringify(valid)));

it("a damaged map is refused, or is one that a target can publish", () =>
  fuzz(damaged(MAP), 1500, async (text) => {
    const read = await orRefused(/^(INVALID_MAP|VERSION_MISMATCH)$/, () => parseMap(text));
    if (!read) return;
    expect(generateTypes(read)).toContain("export");
    const store = await orRefused(/^INVALID_MAP$/, () => new ParameterStore(read));
    const published = store ? parseMap(String(store.mapBytes)) : read;
    expect([...published.parameters.keys()]).toEqual([...read.parameters.keys()]);
  }));

it("a damaged preset is refused, or gives values that are saved and read back unchanged", () =>
  fuzz(damaged({ $version: 1, root: VALUES }), 1000, async (text) => {
    const read = (json: string) => validatePreset(map, parseValue(json));
    const values = await orRefused(/^INVALID_(VALUE|PRESET)$/, () => read(text));
    if (values) expect(read(formatPreset(values, "json"))).toEqual(values);
  }));

it("the target answers a damaged record within its limit, and still has a sound map", () =>
  fuzz(damaged(COMMANDS), 1000, (text) => {
    const store = new ParameterStore(map);
    for (const reply of interpret(Buffer.from(text), store, false)) {
      expect(Buffer.byteLength(reply)).toBeLessThanOrEqual(511);
    }
    store.verify();
    expect(parseMap(String(store.mapBytes)).parameters.size).toBe(6);
  }));

it("neither end trips over damaged queues", () => {
  const memory = heapMemory();
  const record = framed(Buffer.from(JSON.stringify(COMMANDS[0])));
  const control = Buffer.alloc(16);
  const queues = [COMMAND_QUEUE, FEEDBACK_QUEUE, MAP_QUEUE];
  const valid = [0, 8].map((at) =>
    Buffer.concat([Buffer.from(control).fill(record.length, at, at + 1), record]),
  );
  return fuzz(damagedBytes(...valid), 500, async (bytes) => {
    for (const { offset } of queues) memory.write(offset, bytes);
    await orRefused(/^(QUEUE_CORRUPT|MEMORY_UNAVAILABLE)$/, () => takeAll(rings(memory).feedback));
    await orRefused(/^(QUEUE_CORRUPT|MEMORY_UNAVAILABLE)$/, () =>
      new MapReader(rings(memory).maps).drain(),
    );
    await orRefused(/^(QUEUE_CORRUPT|MEMORY_UNAVAILABLE)$/, () =>
      steppedTarget({ map }, false, memory).machine.step(),
    );
  });
});
