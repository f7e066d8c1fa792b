// What a real target sent and answered.
import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { describeWith, samplePath, samples } from "../../../test/support/needs.js";
import { commandJson } from "./commands/records.js";
import { SUCCESS } from "./commands/replies.js";
import { parseMap, validateParameter } from "./index.js";
import { parseExact } from "./json.js";
import { formatMap, valueLiteral } from "./map/format-map.js";
import { heapMemory, rings, steppedTarget, takeAll } from "./testing/rig.js";

describeWith([samples], "the recorded vloop target", () => {
  const text = (name) => readFileSync(samplePath("vloop", name), "utf8");
  const lines = (name) =>
    text(name)
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
  const fresh = (name, quirks) =>
    steppedTarget({ map: parseMap(text(`map-${name}.json`)) }, quirks);
  const recorded = (name) => lines("commands.jsonl").filter(({ map }) => map === name);
  const shown = ({ store }) =>
    Object.fromEntries(
      [...store.map.parameters.values()].map(({ fullName, type, arrayLength }) => {
        const value = store.active(fullName);
        return [
          fullName,
          value === undefined ? (arrayLength ? "[]" : "{}") : valueLiteral(type, value),
        ];
      }),
    );

  const MANGLED = [
    "i8 given 128",
    "i8 given 300",
    "u8 given 256",
    "i16 given 40000",
    "u16 given 65546",
    "i32 given 4294967301",
    "i64 given 9223372036854775808",
    "f32 given 1e-50",
    "f32 given true",
    "array_f64 given [0.1,0.2,0.3,99]",
    "array_i32 given [4,5,6,7]",
    "array_u8 given [256,257]",
    'array_enum given ["off"]',
    "array_enum given []",
    'array_enum given "current"',
  ];

  it.each(["small", "small-partial", "library"])(
    "map-%s is read and written byte for byte",
    (name) => {
      expect(formatMap(parseMap(text(`map-${name}.json`)))).toBe(text(`map-${name}.json`));
      expect(String(fresh(name, false).store.mapBytes)).toBe(text(`map-${name}.json`));
    },
  );

  it.each(["small", "library"])("with quirks, %s gives every reply, value and state", (name) => {
    const target = fresh(name, true);
    const expected = shown(target);
    for (const { note, send, feedback, state, changed } of recorded(name)) {
      expect(target.send(send), note).toEqual(feedback);
      expect(shown(target), note).toEqual(Object.assign(expected, changed));
      expect(target.machine.isConfigured, note).toBe(state === "configured");
    }
  });

  it.each(["small", "library"])("without quirks, %s differs only on what is mangled", (name) => {
    const target = fresh(name, false);
    for (const { note, send, feedback, state } of recorded(name)) {
      const before = shown(target);
      const replies = target.send(send);
      if (MANGLED.includes(note)) {
        expect(replies, note).toEqual([expect.not.stringContaining(SUCCESS)]);
      } else {
        expect(replies, note).toEqual(feedback);
      }
      if (!replies.includes(SUCCESS)) expect(shown(target), note).toEqual(before);
      expect(target.machine.isConfigured, note).toBe(state === "configured");
    }
  });

  it("with quirks, what killed or blocked the real one does so again; without, nothing does", () => {
    for (const { map, note, send, outcome } of lines("commands-fatal.jsonl")) {
      const real = fresh(map, true);
      if (outcome === "target_died") {
        expect(() => real.send(send), note).toThrow(
          expect.objectContaining({ code: "TARGET_DIED" }),
        );
      } else {
        real.send(send);
        expect(real.commands.indices(), note).toEqual({ read: 0, write: 8 });
      }
      const ours = fresh(map, false);
      expect(ours.send(send), note).not.toContain(SUCCESS);
      expect(ours.send(commandJson("x", "1", "array")), note).toEqual([
        expect.stringContaining("x not found"),
      ]);
    }
  });

  it("the client lets through just the values that were stored as meant", () => {
    const target = fresh("library", true);
    // These were refused for their spelling alone, which the client does not pass on.
    const respelt = ["u8 given -0", "i32 given 5.0", "i32 given 1e1"];
    const singles = recorded("library").filter(({ send }) => send.startsWith("{"));
    expect(singles.length).toBeGreaterThan(90);
    for (const { note, send, feedback } of singles) {
      const { name, value } = parseExact(send);
      const check = () => validateParameter(target.store.map, name, value);
      if ((feedback[0] === SUCCESS && !MANGLED.includes(note)) || respelt.includes(note)) {
        const json = valueLiteral(target.store.map.parameters.get(name).type, check());
        expect(target.send(commandJson(name, json, "array")), note).toEqual([SUCCESS]);
      } else {
        expect(check, note).toThrow(expect.objectContaining({ name: "VloopError" }));
      }
    }
  });

  it("the client refuses every fatal name and value", () => {
    const fatal = lines("commands-fatal.jsonl").filter(({ send }) => send.includes("[0,1,0]"));
    expect(fatal).toHaveLength(6);
    for (const { map, note, send } of fatal) {
      const { name, value } = parseExact(send);
      expect(() => validateParameter(fresh(map, true).store.map, name, value), note).toThrow(
        expect.objectContaining({ name: "VloopError" }),
      );
    }
  });

  describe("queue dumps", () => {
    const rows = (name) =>
      [...text(`queue-${name}.hex`).matchAll(/^([0-9a-f]{8}) {2}([0-9a-f ]+?) +\|/gm)].map(
        ([, offset, hex]) => [parseInt(offset, 16), Buffer.from(hex.replaceAll(" ", ""), "hex")],
      );
    const load = (name) => {
      const memory = heapMemory();
      for (const [offset, bytes] of rows(name)) memory.write(offset, bytes);
      return rings(memory);
    };
    const expectDump = ({ memory }, name) => {
      expect(rows(name).length).toBeGreaterThan(5);
      for (const [offset, bytes] of rows(name)) {
        const found = memory.bytes.subarray(offset, offset + bytes.length);
        expect(found.toString("hex"), `${name} at ${offset.toString(16)}`).toBe(
          bytes.toString("hex"),
        );
      }
    };
    const status = (choice) => commandJson("root.status_1.status", `"${choice}"`, "array");
    const batch = `[${Array(25).fill(status("ready")).join()}]`;

    it("1: the map queue fills with identical copies", () => {
      const target = fresh("small", true);
      for (let pass = 0; pass < 1500; pass++) target.machine.step();
      expectDump(target, "1-map");
    });

    it("2: two commands and their replies", () => {
      const target = fresh("small", false);
      target.post(status("ready"));
      target.post(commandJson("root.supply.gain", "11", "array"));
      expectDump(target, "2-two-commands");
    });

    it("3 and 4: replies are lost to a full queue, and a body wraps", () => {
      const target = fresh("small", true);
      target.post(batch);
      expectDump(target, "3-feedback-full");
      expect(takeAll(target.feedback)).toHaveLength(21);
      target.post(status("ready"));
      expectDump(target, "4-body-wraps");
      expect(takeAll(load("4-body-wraps").feedback)).toEqual([SUCCESS]);
    });

    it("5: a length field and the write index wrap", () => {
      const { feedback } = load("5-length-and-index-wrap");
      expect(takeAll(feedback)).toEqual([SUCCESS]);
      expect(feedback.indices()).toEqual({ read: 42, write: 42 });
    });

    it("6: the overrun happens with quirks, and is seen as corruption", () => {
      const target = fresh("small", true);
      for (let count = 0; count < 43; count++) target.send(status("ready"));
      target.post(batch);
      expectDump(target, "6-overrun");
      expect(() => takeAll(load("6-overrun").feedback)).toThrow(/holds 1150 bytes/);
    });

    it("7: a command wraps", () => {
      const target = fresh("small", true);
      expect(target.send(status("ready").padEnd(1_048_560 - 28))).toEqual([SUCCESS]);
      expect(target.send(status("fault"))).toEqual([SUCCESS]);
      expectDump(target, "7-command-wraps");
    });
  });
});
