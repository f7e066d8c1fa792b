import { existsSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { checkPlugin, checkPluginFolder, type PluginReport } from "bowler-sdk/plugins";
import { describe, expect, it } from "vitest";
import { repoRoot, tempFolder } from "../support/files.js";
import { runMachine } from "../support/machine.js";
import { describeWith, program } from "../support/needs.js";
import { gaugeFiles } from "./support.js";

const THERMISTOR = join(repoRoot, "examples/bowler-plugin-resource-thermistor");
const NEEDS = {
  "bowler-plugin-toolchain-avr": [
    program("avr-gcc", "gcc-avr avr-libc"),
    program("avrdude", "avrdude"),
  ],
  "bowler-plugin-simulator-servo-bus": [program("socat", "socat")],
  "bowler-plugin-simulator-avr": [
    program("socat", "socat"),
    {
      met: existsSync("/usr/share/arduino/hardware/arduino/avr/bootloaders"),
      remedy: "needs optiboot: sudo apt-get install arduino-core-avr",
    },
  ],
};

const failed = ({ results }: PluginReport) => results.filter(({ outcome }) => outcome === "fail");
const brokenRules = async (report: Promise<PluginReport>) =>
  failed(await report).map(({ rule }) => rule);
const bundled = async (name: string) => (await import(`@bowler-sdk/bowler-plugin-${name}`)).default;
const ORIGIN = { x: 0, y: 0, z: 0, qw: 1, qx: 0, qy: 0, qz: 0 };
const BALL = { name: "ball", shapes: [{ kind: "sphere", radius: 5, pose: ORIGIN }] };
const withBall = (flaw) => ({ sceneObjects: () => [{ ...BALL, pose: () => ORIGIN, ...flaw }] });

it("the kit tries MuJoCo's objects with the options that its package gives", async () => {
  const { results } = await checkPluginFolder(
    join(repoRoot, "packages/bowler-plugin-simulator-mujoco"),
  );
  expect(results.find(({ rule }) => rule === "simulator.objects").outcome).toBe("pass");
});

for (const name of readdirSync(join(repoRoot, "packages")).filter((one) =>
  one.startsWith("bowler-plugin-"),
)) {
  describeWith(NEEDS[name] ?? [], name, () => {
    it("passes its kit", async () => {
      expect(failed(await checkPluginFolder(join(repoRoot, "packages", name)))).toEqual([]);
    });
  });
}

describe("the example plugin", () => {
  it("passes its kit, converts counts to degrees, and runs in its robot", async () => {
    expect(failed(await checkPluginFolder(THERMISTOR))).toEqual([]);
    const { thermistor } = (await import(join(THERMISTOR, "src/index.js"))).default.types;
    const { decode } = thermistor
      .configure({ settings: { beta: 3950, nominal_ohms: 1e4, series_ohms: 1e4 } })
      .codec();
    // Half scale is the nominal resistance; a quarter is a third of it.
    expect(decode([2, 0]).value).toBeCloseTo(25);
    expect(decode([1, 0]).value).toBeCloseTo(51.96, 1);
    expect([decode([0, 0]), decode([3, 255])]).toEqual([{}, {}]);
    const { runtime } = await runMachine([], {}, { config: join(THERMISTOR, "bowler.yaml") });
    expect(runtime.state.signal("thermometer/probe", "value")?.value).toBe(21.5);
  });
});

describeWith(
  NEEDS["bowler-plugin-toolchain-avr"],
  "the C drivers of the example and the scaffold",
  () => {
    it("compile into an Uno's firmware", async () => {
      const { target, generate } = (await bundled("device-arduino")).types.uno.firmware;
      const files = [
        join(THERMISTOR, "src/thermistor.c"),
        join(repoRoot, "packages/cli/assets/templates/resource/firmware/relay.c"),
      ];
      const drivers = await Promise.all(
        files.map(async (file, index) => ({
          name: `driver${index}`,
          id: 100 + index,
          sendLength: 1,
          receiveLength: 2,
          fingerprint: 1,
          source: await readFile(file, "utf8"),
        })),
      );
      const job = { target, cacheDir: tempFolder(), offline: true, progress() {} };
      const image = await (
        await bundled("toolchain-avr")
      ).compile(await generate({ drivers, baud: 115_200 }), job);
      expect(await readFile(image, "utf8")).toMatch(/^:10000000/);
    });
  },
);

describe("the kits name the rule that is broken", () => {
  const pin = { number: 2, abilities: ["digitalIn"] };
  it.each([
    ["device.pins", { pins: [pin, pin] }],
    ["device.pins", { pins: [{ number: 2, abilities: ["analogIn"] }] }],
    ["device.usable", { pins: [{ ...pin, reservedFor: "us" }] }],
    [
      "device.judge",
      {
        pins: [pin, { ...pin, number: 3 }],
        judge: (all) => (all.length > 1 ? [{ resources: ["x"], message: "no" }] : []),
      },
    ],
    [
      "device.firmware",
      {
        firmware: {
          target: {
            platform: "p",
            chip: "c",
            clockHz: 1,
            flashBytes: 1,
            ramBytes: 1,
            upload: { protocol: "u", bauds: [] },
          },
          generate: () => "",
        },
      },
    ],
  ])("%s", async (rule, flaw) => {
    const types = { board: { label: "Board", pins: [pin], ...flaw } };
    expect(await brokenRules(checkPlugin("device", { types }))).toEqual([rule]);
  });

  const codec = { encode: ({ value }) => Uint8Array.of(value), decode: ([value]) => ({ value }) };
  const field = { value: { type: "number", min: 0, max: 100 } };
  const valve = (type = {}, model = {}) => ({
    id: 50,
    sendLength: 1,
    receiveLength: 1,
    pinCounts: [1],
    pinNeeds: () => [["analogOut"]],
    configure: () => ({ command: field, readings: field, safe: 0, codec: () => codec, ...model }),
    ...type,
  });
  it.each([
    ["resource.ids", { valve: valve(), other: valve() }],
    ["resource.own-ids", { valve: valve({ id: 3 }) }],
    ["resource.pins", { valve: valve({ pinCounts: [2] }) }],
    ["resource.pins", { valve: valve({ interruptPins: () => [1] }) }],
    ["resource.keys", { valve: valve({}, { homeposition: 0 }) }],
    ["resource.extended", { valve: valve({ extended: { sendLength: 1, receiveLength: 2 } }) }],
    [
      "resource.extended",
      {
        valve: valve(
          { extended: { sendLength: 1, receiveLength: 1 } },
          { extendedCodec: () => codec },
        ),
      },
    ],
    [
      "resource.encode",
      {
        valve: valve(
          { extended: { sendLength: 2, receiveLength: 1 } },
          { extendedCodec: () => codec },
        ),
      },
    ],
    ["resource.settings", { valve: valve({ settings: { rate: { default: 0, min: 1 } } }) }],
    [
      "resource.fields",
      { valve: valve({}, { command: { value: { type: "number", maximum: 100 } } }) },
    ],
    ["resource.safe", { valve: valve({}, { safe: 101 }) }],
    ["resource.safe", { valve: valve({}, { safe: "release" }) }],
    ["resource.encode", { valve: valve({ sendLength: 2 }) }],
    [
      "resource.encode",
      { valve: valve({}, { command: { value: { type: "number", min: 0, max: 256 } } }) },
    ],
    [
      "resource.decode",
      {
        valve: valve(
          {},
          { codec: () => ({ ...codec, decode: ([byte]) => ({ value: 1 / byte }) }) },
        ),
      },
    ],
    [
      "resource.firmware",
      { valve: valve({ firmware: { avr: new URL("missing.c", import.meta.url) } }) },
    ],
  ])("%s", async (rule, types) => {
    expect(await brokenRules(checkPlugin("resource", { types }))).toEqual([rule]);
  });

  it("for a toolchain that never says no, or never answers", async () => {
    const compile = async (_, { cacheDir }) => {
      mkdirSync(cacheDir, { recursive: true });
      writeFileSync(join(cacheDir, "image"), "");
      return join(cacheDir, "image");
    };
    const report = checkPlugin("toolchain", {
      compile,
      flash: async () => {},
      probe: async () => true,
    });
    expect(await brokenRules(report)).toEqual(
      ["compile", "refuse", "too-large", "abort", "flash", "probe"].map(
        (rule) => `toolchain.${rule}`,
      ),
    );
    const stuck = await checkPlugin(
      "toolchain",
      { compile: () => new Promise(() => {}), flash: async () => {} },
      { timeoutMs: 10 },
    );
    expect(failed(stuck)[0].detail).toMatch(/did not finish/);
  });

  it.each([
    ["simulator.read", (real) => ({ read: (name) => (name === "no_such" ? {} : real.read(name)) })],
    [
      "simulator.follow",
      (real) => ({
        write: (name, command) => real.write(name, command.value ? { value: 120 } : command),
      }),
    ],
    [
      "simulator.sense",
      (real) => ({ read: (name) => (real.read(name), { value: real.joint("arm", "base") }) }),
    ],
    [
      "simulator.hold",
      (real) => ({
        write: (name, command) => real.write(name, command === "hold" ? { value: 90 } : command),
      }),
    ],
    [
      "simulator.repeatable",
      (real, serial) => ({ joint: (...joint) => real.joint(...joint) + serial / 1000 }),
    ],
    ["simulator.reset", () => ({ reset() {} })],
    ["simulator.wheels", (real) => ({ bodyPose: () => ({ ...real.bodyPose(), qz: 0, qw: 1 }) })],
    ["simulator.range", () => ({ setObstacles() {} })],
    ["simulator.objects", () => withBall({ name: "servo" })],
    ["simulator.objects", () => withBall({ pose: () => ({ x: 0, y: 0, z: 0 }) })],
    ["simulator.objects", () => withBall({ shapes: [{ kind: "sphere", pose: ORIGIN }] })],
    ["simulator.objects", (_, x) => withBall({ pose: () => ({ ...ORIGIN, x: x++ }) })],
  ])("%s", async (rule, flaw) => {
    const kinematic = await bundled("simulator-kinematic");
    let serial = 0;
    const initialise = (robot, context) => {
      const real = kinematic.initialise(robot, context);
      const methods = ["step", "write", "read", "joint", "reset", "dispose"].map((name) => [
        name,
        real[name].bind(real),
      ]);
      return { ...Object.fromEntries(methods), ...flaw(real, serial++) };
    };
    expect(await brokenRules(checkPlugin("simulator", { level: "resource", initialise }))).toEqual([
      rule,
    ]);
  });

  it("for a board with no port, and a package that would not install", async () => {
    const start = async () => ({ port: join(tempFolder(), "tty"), dispose() {} });
    expect(await brokenRules(checkPlugin("simulator", { level: "board", start }))).toEqual([
      "simulator.port",
      "simulator.chip",
    ]);
    const folder = tempFolder(
      gaugeFiles("1.0.0", { keywords: [], dependencies: { mine: "file:../mine" } }),
    );
    expect(await brokenRules(checkPluginFolder(folder))).toEqual([
      "package.keyword",
      "package.dependencies",
    ]);
  });
});
