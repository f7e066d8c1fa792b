// Drivers and hardware layers that others wrote, in our firmware.
import { execFileSync, spawn } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, it, onTestFinished } from "vitest";
import { repoRoot, tempFolder } from "../support/files.js";
import { describeWith, program } from "../support/needs.js";
import {
  emulatorNeeds,
  near,
  pulsesOf,
  run,
  serialEdges,
  serialText,
  waveOf,
} from "./bench-top.js";
import { standardProgram, steppedBoard, turning } from "./stepped-board.js";

const SLOW = { timeout: 120_000 };
const packageUrl = (name: string, file: string) =>
  pathToFileURL(join(repoRoot, "packages", `bowler-plugin-${name}`, file)).href;

function pluginFiles(kind: string, name: string, code: string) {
  const manifest = { name: `bowler-plugin-${kind}-${name}`, version: "1.0.0", type: "module" };
  return {
    [`${name}/package.json`]: JSON.stringify({ ...manifest, bowler: { kind, api: 1 } }),
    [`${name}/index.js`]: code,
  };
}

describeWith(emulatorNeeds, "a stranger's driver", () => {
  it.each(["uno", "mega"] as const)(
    "shares its id and its names with another's, on the %s",
    SLOW,
    async (type) => {
      const scaffold = readFileSync(
        join(repoRoot, "packages/cli/assets/templates/resource/firmware/relay.c"),
        "utf8",
      );
      const relay = (name: string, source: string) =>
        pluginFiles(
          "resource",
          name,
          `export default { types: { relay: {
        id: 100, sendLength: 1, receiveLength: 0, pinCounts: [1], pinNeeds: () => [["digitalOut"]],
        firmware: { portable: ${JSON.stringify(source)} },
        configure: () => ({ command: { value: { type: "boolean" } }, safe: false,
          codec: () => ({ encode: ({ value }) => Uint8Array.of(value) }) }),
      } } };`,
        );
      const { board, set } = await steppedBoard(
        type,
        { a: { plugin: "./plain", pin: 4 }, b: { plugin: "./inverted", pin: 5 } },
        {
          files: {
            ...relay("plain", scaffold),
            ...relay("inverted", scaffold.replace("bytes[0]", "!bytes[0]")),
          },
        },
      );
      const levels = () => [4, 5].map((pin) => board.trace(pin).state).join(" ");
      expect(levels()).toBe("low high");
      await set("a", { value: true });
      await set("b", { value: true });
      expect(levels()).toBe("high low");
    },
  );

  it(
    "runs on an Uno as it was written against the first header, timers and all",
    SLOW,
    async () => {
      // The standard plugin keeps such drivers. Under other ids they are a stranger's.
      const files = pluginFiles(
        "resource",
        "first",
        `
      import standard from "${packageUrl("resource-standard", "dist/index.js")}";
      const types = Object.entries(standard.types).filter(([, { firmware }]) => firmware?.avr);
      export default { types: Object.fromEntries(types.map(([name, type], n) =>
        [name, { ...type, id: 100 + n, firmware: { avr: type.firmware.avr }, extended: undefined }])) };`,
      );
      const wiring = {
        servo: [9],
        serial: [7, 8],
        encoder: [2, 3],
        analog_out: [5],
        analog_in: [14],
        speaker: [4],
        stepper: [12, 13],
      };
      const resources = Object.entries(wiring).map(([type, pins]) => [
        type,
        { plugin: "./first", type, pins },
      ]);
      const { board, set, pass, read } = await steppedBoard("uno", Object.fromEntries(resources), {
        files,
      });
      for (const [name, value] of Object.entries({
        servo: 90,
        analog_out: 100,
        speaker: 440,
        stepper: 9,
      }))
        await set(name, value);
      await set("serial", { value: "out" });
      board.setVoltage(14, 2.5);
      await pass(60);
      board.play({ edges: serialEdges(8, "in", 9600) });
      await pass(40);
      board.play({ edges: turning([2, 3], 40, 1000) });
      await pass(100);
      expect([read("encoder").value, read("analog_in").value, read("serial").received]).toEqual([
        40,
        near(2.5, 0.01),
        "in",
      ]);
      expect([
        board.trace(5).state,
        serialText(board.trace(7), 9600),
        pulsesOf(board.trace(12)).length,
      ]).toEqual(["high", "out", 9]);
      expect([waveOf(board.trace(9)).widthUs, 1e6 / waveOf(board.trace(4)).periodUs]).toEqual([
        near(1472, 4),
        near(440, 5),
      ]);
    },
  );
});

describeWith(
  [program("gcc", "gcc"), program("socat", "socat")],
  "a stranger's hardware layer",
  () => {
    const HEADER = `
    #define DIGITAL_PINS 8
    #define ALL_PINS 8
    #define IS_LINK_PIN(pin) 0
    #define MAX_RESOURCES 8
    #define POOL_BYTES 1024
    #define ALARM_COUNT 0
    #define IN_FLASH
    #define WITHOUT_INTERRUPTS
    #define delay_us(n) usleep(n)
    typedef struct { char unused; } Counter;`;
    const DEVICE = pluginFiles(
      "device",
      "device",
      `
    import { createFirmware } from "${packageUrl("device-arduino", "dist/index.js")}";
    const abilities = ["digitalIn", "digitalOut", "analogIn", "analogOut"];
    export default { types: { program: {
      label: "Linux program",
      adc: { bits: 12, volts: 3.2 },
      pins: Array.from({ length: 8 }, (_, number) => ({ number, abilities })),
      firmware: createFirmware({
        target: { platform: "posix", chip: "any", clockHz: 1, flashBytes: 1e6, ramBytes: 1e6, upload: { protocol: "none", bauds: [1] } },
        headers: [${JSON.stringify(HEADER)}],
        sources: [new URL("${new URL("posix-layer.c", import.meta.url).href}")],
      }),
    } } };`,
    );

    it("runs our core and the standard drivers on a processor that is no AVR", SLOW, async () => {
      const plugin = "@bowler-sdk/bowler-plugin-resource-standard";
      const resources = [
        { name: "motor", plugin, type: "dc_motor", pins: [1, 2, 3] },
        { name: "knob", plugin, type: "analog_in", pin: 4 },
      ];
      const file = JSON.stringify({ name: "bench", device: { plugin: "./device" }, resources });
      const robot = join(tempFolder({ "robot.json": file, ...DEVICE }), "robot.json");
      const [source, image, port] = ["main.c", "main", "tty"].map((name) =>
        join(robot, "..", name),
      );
      writeFileSync(source, await standardProgram(robot));
      execFileSync("gcc", ["-Werror", "-fsanitize=undefined", "-o", image, source]);
      const child = spawn("socat", [`PTY,link=${port},raw,echo=0`, `EXEC:${image}`]);
      onTestFinished(() => void child.kill());
      let output = "";
      child.stderr.on("data", (text) => (output += text));
      await expect.poll(() => existsSync(port)).toBe(true);

      const { runtime, read, set } = await run(robot, {
        connection: { serial: port },
        boot_timeout_ms: 30_000,
      });
      expect(read("knob").value).toBe(0.8);
      await set("motor", -40);
      await runtime.emergencyStop();
      await expect.poll(() => output.trim().split("\n")).toEqual(["3=255", "1=102", "1=0", "3=0"]);
    });
  },
);
