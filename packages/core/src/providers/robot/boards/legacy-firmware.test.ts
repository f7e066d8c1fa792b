import { describe, expect, it } from "vitest";
import { ARM, pluginFiles, robotFile, serveRobot } from "../testing/robots.js";
import { FakeBoard } from "./testing/fake-board.js";
import { overUdp, Wire } from "./testing/wires.js";

const ESP32 = `device: { plugin: "@bowler-sdk/bowler-plugin-device-esp32" }\n${ARM}`;
const LED = "name: led, type: digital_out, pin: 25";
const SERVOS = [
  "name: a, type: servo, pin: 18, attach: arm/base, offset: 90",
  "name: b, type: servo, pin: 19, attach: arm/elbow",
];

async function esp32(resources: string[], prepare = (wire: Wire): unknown => wire, files = {}) {
  const wire = new Wire(new FakeBoard("legacy"));
  prepare(wire);
  const connection = { udp: `127.0.0.1:${await overUdp(wire)}` };
  const entry = { connection, watchdog_ms: 3000, boot_timeout_ms: 20_000 };
  return {
    wire,
    board: wire.board,
    ...(await serveRobot(robotFile(ESP32, resources, files), entry)),
  };
}

describe("a board with the existing Bowler firmware", () => {
  it("moves a limb in one frame, with each angle in its first byte", async () => {
    const { wire, board, call, logs, client } = await esp32(SERVOS);
    expect(board.pins).toEqual([18, 19].map((pin) => `servo_attach pin=${pin} min=544 max=2400`));
    await call("arm", "set_joints", { base: 0, elbow: 44.6 });
    expect(wire.requests.findLast(([packet]) => packet === 3).toString("hex", 3, 8)).toBe(
      "5a002d0000",
    );
    await call("arm", "set_joints", { base: 10 });
    expect(board.pins.slice(-2)).toEqual(["servo pin=18 value=100", "servo pin=19 value=45"]);
    expect(logs).toContainEqual(expect.stringMatching(/^warn: this firmware has no watchdog/));
    expect((await client.describeDevice("board")).tags["anolis.claim"]).toMatch(
      /^udp:127.0.0.1:\d+$/,
    );
  });

  it("does not move a joint that was never commanded", async () => {
    const { board, call, read } = await esp32(SERVOS);
    await expect(call("arm", "set_joints", { base: 0 })).rejects.toThrow(/would move b too/);
    await call("board", "safe_state");
    expect(board.pins.filter((event) => event.startsWith("servo "))).toEqual([]);
    expect(await read("arm")).toEqual({ moving: false, move_id: 1n, move_state: "stopped" });
  });

  it("reads sensors without writing zeros to outputs, and claims no voltage", async () => {
    const sensors = [
      "name: knob, type: analog_in, pin: 32",
      "name: line, type: digital_in, pin: 19",
    ];
    const { wire, board, call, read, logs } = await esp32([LED, ...sensors]);
    await call("led", "set", { value: true });
    const before = wire.requests.length;
    await expect.poll(() => wire.requests.length).toBeGreaterThan(before + 5);
    expect(board.pins.at(-1)).toBe("digital_out pin=25 value=1");
    expect([await read("knob"), await read("line")]).toEqual([{ raw: 0xbc }, { value: true }]);
    expect(logs).toContainEqual(expect.stringMatching(/knob: .*only the low 8 bits/));
  });

  it("repeats the last command to read a resource that also has an output", async () => {
    const plugin = `export default { types: { motor: {
      id: 6, sendLength: 2, receiveLength: 1, pinCounts: [1], pinNeeds: () => [[]],
      configure: () => ({ safe: "hold", command: { value: { type: "number" } }, readings: { load: { type: "number" } },
        codec: () => ({ encode: ({ value }) => Uint8Array.of(value, 0), decode: ([load]) => ({ load }) }) }),
    } } };`;
    const { board, call } = await esp32(
      ["name: m, plugin: ./resource, pin: 18"],
      undefined,
      pluginFiles("resource", plugin),
    );
    await call("m", "set", { value: 70 });
    await expect.poll(() => board.pins.length).toBeGreaterThan(4);
    expect(new Set(board.pins.slice(1))).toEqual(new Set(["servo pin=18 value=70"]));
  });

  it("leaves no gap for an optional member that was refused", async () => {
    const { board, read, client } = await esp32(
      [
        "name: first, type: digital_in, pin: 4",
        "name: refused, type: digital_in, pin: 5, optional: true",
        "name: last, type: digital_in, pin: 19",
      ],
      ({ board }) => board.usablePins.delete(5),
    );
    expect(board.operations.findLast(([operation]) => operation === 3).slice(2, 6)).toEqual([
      0, 0, 1, 2,
    ]);
    expect([await read("first"), await read("last")]).toEqual([{ value: false }, { value: true }]);
    await expect(client.describeDevice("refused")).rejects.toMatchObject({ code: "NOT_FOUND" });
  });

  it.each([
    ["name: x, type: digital_in, pin: 5", "DISCOVERY_FAILED", /step 4.*x was refused.*status 6/],
    ["name: x, type: digital_in, pin: 34", "RESOURCES_INVALID", /cannot be a digital input/],
    [
      "name: x, type: analog_out, pin: 4",
      "RESOURCES_UNSUPPORTED",
      /step 3.*lacks analog_out \(for x.*cannot generate firmware/,
    ],
    ["name: x, type: encoder, pin: 4", "RESOURCES_UNSUPPORTED", /defines no encoding/],
    ["name: x, type: servo, pin: 4, safe: release", "RESOURCES_UNSUPPORTED", /cannot release it/],
  ])("refuses %s", async (resource, code, message) => {
    await expect(
      esp32([resource], ({ board }) => board.usablePins.delete(5)),
    ).rejects.toMatchObject({
      code,
      message: expect.stringMatching(message),
    });
  });

  it.each([1, 2, 3, 4, 5, 6, 7, 8, 9])(
    "sets each resource up once when reply %i is lost",
    async (lost) => {
      const { board, call } = await esp32([...SERVOS, LED], (wire) => {
        let count = 0;
        wire.carry = (request, send) => {
          const reply = wire.board.answer(request);
          if (++count !== lost) send(reply);
        };
      });
      const count = (word: string) => board.pins.filter((event) => event.startsWith(word)).length;
      expect(count("servo_attach") - count("servo_detach")).toBe(2);
      await call("arm", "set_joints", { base: 1, elbow: 2 });
      expect(board.pins.slice(-2)).toEqual(["servo pin=18 value=91", "servo pin=19 value=2"]);
    },
  );

  it("takes over from a host that crashed, through a slow discard", async () => {
    const { board, call } = await esp32([LED], ({ board }) => {
      for (const hex of ["01000102", "0200010103060112"])
        board.answer(Buffer.from(hex.padEnd(128, "0"), "hex"));
      board.slowDiscards = 2;
    });
    await call("led", "set", { value: true });
    expect(board.pins).toContain("servo_detach pin=18");
    expect(board.pins.at(-1)).toBe("digital_out pin=25 value=1");
  });

  it("takes the zeros after a reboot neither for readings nor for success", async () => {
    const { wire, board, call, read, readPastLoss, logs } = await esp32([
      LED,
      "name: line, type: digital_in, pin: 19",
    ]);
    const { carry } = wire;
    wire.carry = (request, send) => {
      if (request[0] === 3 && request[3] === 1) board.reboot();
      carry(request, send);
    };
    await expect(call("led", "set", { value: true })).rejects.toMatchObject({
      code: "UNAVAILABLE",
      details: { code: "BOARD_RESTARTED" },
    });
    await expect.poll(() => read("board")).toMatchObject({ connected: true });

    await readPastLoss("led", "line");

    board.reboot();
    const seen = new Set();
    await expect
      .poll(async () => {
        seen.add(
          await read("line").then(
            ({ value }) => value,
            ({ code }) => code,
          ),
        );
        return logs.filter((line) => line.includes("is back")).length;
      })
      .toBe(2);
    await readPastLoss("led");
    expect(seen).not.toContain(false);
    expect([seen.has("UNAVAILABLE"), await read("led")]).toEqual([true, { value: false }]);
  });

  it("keeps holding its servos through a gap in the link", async () => {
    const { wire, board, call, read, readPastLoss } = await esp32([...SERVOS, LED]);
    await call("arm", "set_joints", { base: 5, elbow: 6 });
    await call("led", "set", { value: true });
    const { carry } = wire;
    wire.carry = () => {};
    await expect.poll(() => read("board")).toMatchObject({ connected: false });
    board.pins.length = 0;
    wire.carry = carry;
    await expect.poll(() => read("board")).toMatchObject({ connected: true });
    expect(new Set(board.pins)).toEqual(new Set(["digital_out pin=25 value=0"]));
    await readPastLoss("arm");
    expect(await read("arm")).toMatchObject({ base: 5, elbow: 6 });
  });

  it("is left safe, and keeps holding its servos", async () => {
    const { board, call, close } = await esp32([...SERVOS, LED]);
    await call("arm", "set_joints", { base: 0, elbow: 0 });
    await call("led", "set", { value: true });
    await close();
    expect(board.pins.at(-1)).toBe("digital_out pin=25 value=0");
    expect(Object.fromEntries(board.pulses)).toEqual({ 18: 1472, 19: 544 });
  });

  it("is disconnected if it holds nothing", async () => {
    const { wire, close } = await esp32([LED]);
    await close();
    expect([...wire.requests.at(-1).subarray(0, 4)]).toEqual([1, 1, 0, 1]);
  });

  it("loses none of its heap to a session, idle or busy", async () => {
    const { wire, board, call } = await esp32([LED, "name: line, type: digital_in, pin: 2"]);
    const { freeHeap, operations } = structuredClone({ ...board });
    const before = wire.requests.length;
    await expect.poll(() => wire.requests.length).toBeGreaterThan(before + 40);
    // More than the heap would bear, were each to cost a discovery operation.
    for (let count = 0; count < 600; count++) await call("led", "set", { value: count % 2 === 1 });
    await call("board", "safe_state");

    expect([board.freeHeap, board.operations]).toEqual([freeHeap, operations]);
    expect(board.pins.slice(-2)).toEqual(
      [1, 0].map((value) => `digital_out pin=25 value=${value}`),
    );
  });

  it.each([2, 5, 12, 13, 15])("reads a digital input on pin %i", async (pin) => {
    const { read } = await esp32([`name: line, type: digital_in, pin: ${pin}`]);
    expect(await read("line")).toEqual({ value: pin % 2 === 1 });
  });

  it("gives a servo the pulse that was meant, although it cuts the range short", async () => {
    const { board, call, logs } = await esp32([
      "name: s, type: servo, pin: 18, settings: { min_pulse_us: 300, max_pulse_us: 2700 }",
    ]);
    await call("s", "set", { value: 45 });
    expect(board.pulses.get(18)).toBe(900);
    await expect(call("s", "set", { value: 5 })).rejects.toThrow("reaches 15.0° to 165.0°");
    expect(board.pulses.get(18)).toBe(900);
    expect(logs).toContainEqual(expect.stringContaining("pulses of 500 to 2500 µs only"));
  });
});
