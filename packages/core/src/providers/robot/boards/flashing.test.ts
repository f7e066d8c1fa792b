import { describe, expect, it, vi } from "vitest";
import { describeWith } from "../../../../../../test/support/needs.js";
import { pluginFiles, robotFile, serveRobot, UNO } from "../testing/robots.js";
import { FakeBoard } from "./testing/fake-board.js";
import { overSerial, socat, Wire } from "./testing/wires.js";

const WHEEL = "name: wheel, type: encoder, pin: 2";
const TOOLCHAIN = pluginFiles(
  "toolchain",
  `export default Object.fromEntries(["compile", "flash", "probe"].map(
    (name) => [name, (...args) => globalThis.toolchain[name](...args)]));`,
);

/** A board that runs `firmware`, and a toolchain whose flash gives it the encoder type. */
async function bench(firmware: "legacy" | "current" | "silent") {
  const wire = new Wire(new FakeBoard(firmware === "legacy" ? "legacy" : "current"));
  const { carry } = wire;
  if (firmware === "silent") wire.carry = () => {};
  const { path } = await overSerial(wire);
  const toolchain = {
    probe: vi.fn(async () => true),
    compile: vi.fn<(program: string) => Promise<string>>(async () => "image"),
    flash: vi.fn(async () => {
      wire.board = new FakeBoard("current");
      wire.board.lengths[8] = [0, 4];
      wire.carry = carry;
    }),
  };
  vi.stubGlobal("toolchain", toolchain);
  const confirm = vi.fn(async () => false);
  const load = (entry = {}, resources = [WHEEL], files = {}, device = UNO) =>
    serveRobot(
      robotFile(`${device}\ntoolchain: { plugin: ./toolchain }`, resources, {
        ...TOOLCHAIN,
        ...files,
      }),
      {
        connection: { serial: path },
        boot_timeout_ms: firmware === "silent" ? 500 : 20_000,
        watchdog_ms: 3000,
        ...entry,
      },
      { confirm },
    );
  return { wire, path, toolchain, confirm, load };
}

describeWith([socat], "flashing", () => {
  it("is never the answer to a board that is deaf for 2 s after its port opens", async () => {
    const { wire, toolchain, load } = await bench("current");
    const { carry } = wire;
    let opened;
    wire.carry = (request, send) => {
      if (performance.now() - (opened ??= performance.now()) > 2000) carry(request, send);
    };
    const entry = { boot_timeout_ms: undefined, overwrite_firmware: "always" };
    const { read } = await load(entry, ["name: led, type: digital_out, pin: 13"]);
    expect(await read("board")).toEqual({ connected: true, flashes: 0n });
    expect(toolchain.probe).not.toHaveBeenCalled();
  });

  it("adds to our own firmware unasked, with every standard type", async () => {
    const { path, toolchain, confirm, load } = await bench("current");
    expect(await (await load()).read("board")).toMatchObject({ flashes: 1n });
    expect(toolchain.flash.mock.calls).toEqual([["image", path, expect.anything()]]);
    const ids = toolchain.compile.mock.calls[0][0].match(/(?<=&driver_)\d+/g).map(Number);
    expect(ids).toEqual(expect.arrayContaining([1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 254]));
    expect(confirm).not.toHaveBeenCalled();
  });

  it.each(["legacy", "silent"] as const)(
    "needs consent when the firmware is %s",
    async (firmware) => {
      const { toolchain, confirm, load } = await bench(firmware);
      await expect(load({ overwrite_firmware: "never" })).rejects.toMatchObject({
        code: "FLASH_DECLINED",
      });
      expect(confirm).not.toHaveBeenCalled();
      await expect(load()).rejects.toMatchObject({ code: "FLASH_DECLINED" });
      await expect(load({ never_flash: true, overwrite_firmware: "always" })).rejects.toMatchObject(
        {
          code: "RESOURCES_UNSUPPORTED",
          details: { missing: ["wheel"], step: "support" },
        },
      );
      expect(toolchain.flash).not.toHaveBeenCalled();
      confirm.mockResolvedValue(true);
      expect(await (await load()).read("board")).toMatchObject({ flashes: 1n });
    },
  );

  it("leaves a silent board alone if no bootloader answers", async () => {
    const { toolchain, load } = await bench("silent");
    toolchain.probe.mockResolvedValue(false);
    await expect(load({ overwrite_firmware: "always" })).rejects.toMatchObject({
      code: "BOARD_SILENT",
    });
    expect(toolchain.compile).not.toHaveBeenCalled();
  });

  it("is no answer to a Mega whose bootloader our frames kept running", async () => {
    const { wire, toolchain, load } = await bench("current");
    const { carry } = wire;
    const start = performance.now();
    let firstFrameAt;
    wire.carry = () => void (firstFrameAt ??= performance.now());
    toolchain.probe.mockImplementation(async () => Boolean((wire.carry = carry)));
    const entry = { boot_timeout_ms: 1500, overwrite_firmware: "always" };
    const { read } = await load(
      entry,
      ["name: led, type: digital_out, pin: 13"],
      {},
      UNO.replace("uno", "mega"),
    );
    expect(await read("board")).toEqual({ connected: true, flashes: 0n });
    // That bootloader starts the program after 830 ms without a byte.
    expect(firstFrameAt - start).toBeGreaterThan(830);
  });

  it("is tried once only", async () => {
    const { toolchain, load } = await bench("current");
    toolchain.flash.mockResolvedValue();
    await expect(load()).rejects.toThrow(
      /step 3.*after flashing, the board .* lacks encoder \(for wheel\)/,
    );
    expect(toolchain.flash).toHaveBeenCalledOnce();
  });

  it.each([
    ["legacy", { overwrite_firmware: "always" }, 0n],
    ["current", { never_flash: true }, 0n],
    ["current", {}, 1n],
  ])(
    "for an optional resource on %s firmware with %j happens %i times",
    async (firmware, entry, flashes) => {
      const { load } = await bench(firmware);
      const { read, client } = await load(entry, [`${WHEEL}, optional: true`]);
      expect(await read("board")).toMatchObject({ flashes });
      expect((await client.listDevices()).devices).toHaveLength(2 + Number(flashes));
    },
  );

  describe("an older firmware of ours", () => {
    const LED = ["name: led, type: digital_out, pin: 13"];
    async function olderBench() {
      const made = await bench("current");
      made.wire.board.version = 1;
      return made;
    }

    it("is replaced once, unasked", async () => {
      const { toolchain, confirm, load } = await olderBench();
      const first = await load({ overwrite_firmware: "never" }, LED);
      expect(await first.read("board")).toMatchObject({ flashes: 1n });
      await first.close();
      expect(await (await load({}, LED)).read("board")).toMatchObject({ flashes: 0n });
      expect([toolchain.flash.mock.calls.length, confirm.mock.calls.length]).toEqual([1, 0]);
    });

    it.each([
      ["never_flash is set", { never_flash: true }, () => {}],
      ["no avr-gcc", {}, ({ compile }) => compile.mockRejectedValue(new Error("no avr-gcc"))],
      ["no bootloader answers", {}, ({ probe }) => probe.mockResolvedValue(false)],
    ])("goes on working, with a warning, when %s", async (reason, entry, hinder) => {
      const { toolchain, load } = await olderBench();
      hinder(toolchain);
      const { logs, call, read } = await load(entry, LED);
      await call("led", "set", { value: true });
      expect(await read("led")).toEqual({ value: true });
      expect(logs).toContainEqual(
        expect.stringMatching(`^warn: .* firmware version 1; .* because ${reason}$`),
      );
      expect(toolchain.flash).not.toHaveBeenCalled();
    });
  });

  it("follows a change in a stranger's driver", async () => {
    const { wire, toolchain, load } = await bench("current");
    wire.board.lengths[200] = [0, 1];
    const files = pluginFiles(
      "resource",
      `export default { types: { tilt: { id: 200, sendLength: 0, receiveLength: 1, pinCounts: [0],
        pinNeeds: () => [], firmware: { avr: "// new" }, configure: () => ({ codec: () => ({}) }) } } };`,
    );
    await expect(
      load({ never_flash: true }, ["name: t, plugin: ./resource"], files),
    ).rejects.toThrow(/lacks tilt/);
    expect(toolchain.flash).not.toHaveBeenCalled();
  });

  it("leaves out spare standard types until the program fits", async () => {
    const { toolchain, load } = await bench("current");
    toolchain.compile.mockImplementation(async (program) => {
      if (program.match(/&driver_\d+/g).length <= 2) return "image";
      throw Object.assign(new Error("too large"), { code: "PROGRAM_TOO_LARGE" });
    });
    await load();
    const counts = toolchain.compile.mock.calls.map(([text]) => text.match(/&driver_\d+/g).length);
    expect(counts.slice(-4)).toEqual([5, 4, 3, 2]);
    expect(toolchain.compile.mock.lastCall[0]).toContain("&driver_8");
  });

  it("says what is missing from a robot that has no device", async () => {
    const connection = { serial: (await bench("current")).path };
    await expect(serveRobot(robotFile(""), { connection })).rejects.toMatchObject({
      code: "NO_DEVICE",
      message: expect.stringMatching(/add device .* toolchain, and a pin/),
    });
  });
});
