import { describe, expect, it } from "vitest";
import plugin from "./index.js";

function codec(name: string, given = {}, dialect = "current", pins?: number[]) {
  const type = plugin.types[name];
  const defaults = Object.entries(type.settings ?? {}).map(([key, setting]) => [
    key,
    setting.default,
  ]);
  const settings = { ...Object.fromEntries(defaults), ...given };
  return type
    .configure({ settings, pins: pins ?? [1, 2].slice(0, type.pinCounts[0]) })
    .codec(dialect);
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
    ["dc_motor", { value: -100 }, "ff01"],
    ["dc_motor", { value: 40 }, "0066"],
    ["continuous_servo", { value: 0 }, "a328"],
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

  it("tell a continuous servo on the existing firmware to stand with its middle angle", () => {
    const servo = codec("continuous_servo", { stop_pulse_us: 1520, range_us: 200 }, "legacy");
    expect([-100, 0, 100].map((value) => servo.encode({ value })[0])).toEqual([0, 90, 180]);
    expect(hex(servo.attachment.data)).toBe("01052806b810");
  });

  it.each([
    ["dc_motor", { stop: "break" }, [5, 7, 8], /stop must be coast or brake, found "break"/],
    ["dc_motor", { stop: "brake" }, [5, 7], /needs two direction pins/],
    ["continuous_servo", { stop_pulse_us: 1000, range_us: 600 }, [9], /pulses of 400 to 1600 µs/],
    ["stepper", { home: "left" }, [4, 5, 6], /home must be negative, positive or none/],
    ["stepper", { home: "negative" }, [4, 5], /then that of its switch, found 2/],
    ["stepper", {}, [4, 5, 6], /if the last is a switch, set home/],
    ["stepper", { acceleration: 100 }, [4, 5], /can neither ramp nor home/],
  ])("refuse %s with %j on %j", (name, settings, pins, message) => {
    expect(() => codec(name, settings, "current", pins)).toThrow(message);
  });

  it("drop unsent text in the safe state", () => {
    const serial = codec("serial");
    expect(serial.encode({ value: "x".repeat(100) })[2]).toBe(57);
    serial.halt();
    expect(serial.poll()[2]).toBe(0);
  });
});
