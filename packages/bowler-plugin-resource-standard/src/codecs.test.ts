import { describe, expect, it } from "vitest";
import plugin from "./index.js";

function codec(name: string, given = {}, dialect = "current") {
  const type = plugin.types[name];
  const defaults = Object.entries(type.settings ?? {}).map(([key, setting]) => [
    key,
    setting.default,
  ]);
  const settings = { ...Object.fromEntries(defaults), ...given };
  return type.configure({ settings, pins: [1, 2].slice(0, type.pinCounts[0]) }).codec(dialect);
}
const hex = (bytes: Uint8Array) => Buffer.from(bytes).toString("hex");

describe("the standard types", () => {
  it("have the ids and lengths of Bowler's catalogue, and the others their own", () => {
    const rows = Object.values(plugin.types).map(
      (type) => `${type.id}:${type.sendLength}/${type.receiveLength}`,
    );
    expect(rows.join(" ")).toBe(
      "1:0/1 2:1/0 3:0/2 4:2/0 5:60/60 6:2/0 7:4/0 8:0/4 9:0/1 10:0/4 11:8/0 255:0/13 254:2/0 6:2/0",
    );
  });

  it.each([
    ["servo", { value: 0 }, "8000"],
    ["servo", { value: 180 }, "c650"],
    ["analog_out", { value: 100 }, "00ff"],
    ["stepper", { value: -524_287, speed: 2000 }, "800017d0"],
    ["stepper", { value: 524_287 }, "7ffff0c8"],
    ["speaker", { value: 440 }, "000001b8ffffffff"],
  ])("encode %s %j", (name, values, bytes) => {
    expect(hex(codec(name).encode(values))).toBe(bytes);
  });

  it("describe a servo as Bowler's host does, and scale its travel for older firmware", () => {
    expect(hex(codec("servo").attachment.data)).toBe("010220096010");
    expect(hex(codec("servo", { travel: 270 }, "legacy").encode({ value: 135 }))).toBe("5a00");
  });

  it("refuse a tone too low to make, and more text than can wait", () => {
    expect(() => codec("speaker").encode({ value: 30 })).toThrow(/lowest tone is 31 Hz/);
    expect(() => codec("serial").encode({ value: "x".repeat(4097) })).toThrow(/at most 4096/);
  });

  it("drop unsent text in the safe state", () => {
    const serial = codec("serial");
    expect(serial.encode({ value: "x".repeat(100) })[2]).toBe(57);
    serial.halt();
    expect(serial.poll()[2]).toBe(0);
  });
});
