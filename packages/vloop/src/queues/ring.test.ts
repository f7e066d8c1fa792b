import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { defineTarget } from "../index.js";
import { FEEDBACK_QUEUE, MAP_QUEUE } from "../layout.js";
import { heapMemory, steppedTarget, takeAll } from "../testing/rig.js";
import { MapReader } from "./map-reader.js";
import { Ring } from "./ring.js";

function ringAt(index, capacity) {
  const memory = heapMemory(16 + capacity + 8);
  const ring = new Ring(memory, { name: "test", offset: 0, capacity });
  ring.storeRead(index);
  ring.storeWrite(index);
  return { ring, memory };
}

describe("a ring", () => {
  it("behaves as a bounded list from every index of the feedback queue", () => {
    const { capacity } = FEEDBACK_QUEUE;
    const step = fc.option(fc.string({ unit: "binary-ascii", maxLength: 400, size: "max" }), {
      freq: 4,
    });
    const runs = fc.sample(fc.array(step, { minLength: 12, maxLength: 24 }), 97);
    for (let start = 0; start < 2 * capacity; start++) {
      const { ring, memory } = ringAt(start, capacity);
      let model = [];
      const [found, expected] = [[], []];
      for (const body of ["first", ...runs[start % runs.length], null]) {
        if (body === null) {
          found.push(takeAll(ring));
          expected.push(model);
          model = [];
        } else {
          const fits =
            [...model, body].reduce((sum, { length }) => sum + 8 + length, 0) <= capacity;
          found.push(ring.push(Buffer.from(body)) !== undefined);
          expected.push(fits);
          if (fits) model.push(body);
        }
      }
      expect([found, memory.bytes.readBigUInt64LE(16 + capacity)], `from ${start}`).toEqual([
        expected,
        0n,
      ]);
    }
  });

  it("uses every byte, and publishes with one move of the index after the data", () => {
    fc.assert(
      fc.property(fc.integer({ min: 0, max: 127 }), (start) => {
        const { ring, memory } = ringAt(start, 64);
        const { store } = memory;
        const seen = [];
        memory.store = (offset, index) => {
          seen.push(ring.recordsBetween(start, index).map(String));
          store(offset, index);
        };
        expect(ring.push(Buffer.alloc(57, "x"))).toBeUndefined();
        expect(ring.push(Buffer.alloc(56, "x"))).toBe((start + 64) % 128);
        expect(seen).toEqual([["x".repeat(56)]]);
      }),
      { numRuns: 500 },
    );
  });

  it("waits for the body of a record whose length was published first", () => {
    for (let start = 0; start < 128; start++) {
      const { ring } = ringAt(start, 64);
      ring.push(Buffer.from("reply"));
      expect(ring.recordsBetween(start, ring.advance(start, 8))).toEqual([]);
    }
  });

  it("refuses indices that no vloop region has", () => {
    expect(() => ringAt(128, 64).ring.indices()).toThrow(/Check the path and the offset/);
  });
});

describe("the map queue of a target with the occupancy defect", () => {
  const targetWithMapOf = (bytes) => {
    const parameters = { pad: { type: "Enum", choices: ["x".repeat(bytes)] } };
    return steppedTarget(defineTarget({ parameters }), true);
  };
  const isOverrun = ({ maps }) => {
    const { read, write } = maps.indices();
    return maps.distance(read, write) > MAP_QUEUE.capacity;
  };

  it("overruns a reader that takes one map at a time", () => {
    const target = targetWithMapOf(5000);
    for (let taken = 0; taken < 400 && !isOverrun(target); taken++) {
      for (let pass = 0; pass < (taken === 0 ? 300 : 3); pass++) target.machine.step();
      if (isOverrun(target)) break;
      target.maps.storeRead(target.maps.after(target.maps.indices().read, [target.store.mapBytes]));
    }
    expect(isOverrun(target)).toBe(true);

    const reader = new MapReader(target.maps);
    expect(reader.drain()).toBeUndefined();
    target.machine.step();
    expect(String(reader.drain())).toBe(String(target.store.mapBytes));
  });

  it("never overruns ours or starves it, whatever the size and the pace", () => {
    const paces = fc.array(fc.integer({ min: 0, max: 120 }), { minLength: 30, maxLength: 30 });
    fc.assert(
      fc.property(fc.integer({ min: 2000, max: 200_000 }), paces, (bytes, percents) => {
        const target = targetWithMapOf(bytes);
        const map = target.store.mapBytes;
        let reader = new MapReader(target.maps);
        for (const percent of percents) {
          for (let pass = 0; pass <= (percent * MAP_QUEUE.capacity) / 100 / map.length; pass++) {
            target.machine.step();
            if (isOverrun(target)) expect.unreachable("overrun");
          }
          // Now and then our side restarts, and loses its private cursor.
          if (percent % 7 === 0) reader = new MapReader(target.maps);
          expect(reader.drain()?.equals(map)).toBe(true);
          expect(reader.hasRoom).toBe(true);
          expect(reader.leftover()?.equals(map)).toBe(true);
        }
      }),
      { numRuns: 20 },
    );
  });
});
