// Each tutorial is followed to its end. In its last step, a simulated device takes the hardware's place.
import { cpSync, mkdirSync, mkdtempSync, readFileSync, realpathSync } from "node:fs";
import { rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { describeRobot } from "bowler-sdk";
import { startEmulator, startServoBus } from "bowler-sdk/testing";
import { ServerTCP } from "modbus-serial";
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from "vitest";
import { freePort } from "../../examples/bench/oven.js";
import { Supply } from "../../examples/bench/supply.js";
import { lineInstrument, serialCable } from "../instruments/line-instrument.js";
import { npmInstall, sh } from "../packaging/support.js";
import { BOWLER } from "../support/command.js";
import { tempFolder } from "../support/files.js";
import { describeWith, program, samplePath, samples } from "../support/needs.js";
import { startRegistry } from "../support/registry.js";
import { read } from "./pages.js";
import { follow, partsOf, type Reader } from "./tutorial.js";

vi.setConfig({ testTimeout: 600_000, hookTimeout: 600_000 });

const socat = program("socat", "socat");
const avr = ["avr-gcc", "avrdude"].map((name) => program(name, "gcc-avr avr-libc avrdude"));
const root = realpathSync(mkdtempSync(join(tmpdir(), "bowler-tutorials-")));
const installed = join(root, "installed");

beforeAll(async () => {
  mkdirSync(join(root, "bin"));
  const script = `#!/bin/sh\nexec "${process.execPath}" "${BOWLER}" "$@"\n`;
  writeFileSync(join(root, "bin/bowler"), script, { mode: 0o755 });
  await sh(root, process.execPath, [BOWLER, "init", "app", installed]);
  await npmInstall(installed);
});
afterAll(() => rmSync(root, { recursive: true, force: true }));

function packagesOf(project: string) {
  const manifest = JSON.parse(readFileSync(join(project, "package.json"), "utf8"));
  return { ...manifest.dependencies, ...manifest.devDependencies };
}

function newReader(env = {}): Reader {
  return {
    cwd: tempFolder(),
    env: { PATH: join(root, "bin") + delimiter + process.env.PATH, ...env },
    // Each project asks for the same packages, so one install serves them all.
    install(project) {
      expect(packagesOf(project)).toEqual(packagesOf(installed));
      symlinkSync(join(installed, "node_modules"), join(project, "node_modules"), "junction");
    },
  };
}

/** A reader who has made the tutorial's project, and has come to its last step. */
async function readerIn(folder: string, create: string) {
  const reader = newReader();
  await follow(`\`\`\`sh\n${create}\ncd ${folder}\nnpm install\n\`\`\``, reader);
  return reader;
}

function edit(file: string, from: string, to: string) {
  const text = readFileSync(file, "utf8");
  expect(text).toContain(from);
  writeFileSync(file, text.replace(from, to));
}

const expectItsTestToPass = async ({ cwd }: Reader) =>
  expect(await sh(cwd, "npm", ["test"])).toMatch(/Tests +1 passed/);

describe("moving an arm", () => {
  const { simulated, real } = partsOf("docs/guide/tutorials/arm.md");

  it("goes as written", () => follow(simulated, newReader()));

  describeWith([socat, samples], "with an SO-101", () => {
    it("picks and places, and leaves the servos limp", async () => {
      const reader = await readerIn("my-arm", "bowler init arm my-arm");
      const { cwd } = reader;
      cpSync(samplePath("urdf/so101"), join(cwd, "SO101"), { recursive: true });
      cpSync(samplePath("lerobot/so101-follower-swept.json"), join(cwd, "follower.json"));
      const flags = ["--lerobot", "follower.json", "-o", "bus.yaml"];
      await sh(
        cwd,
        "bowler",
        ["robot", "import", "SO101/so101_new_calib.urdf", ...flags],
        reader.env,
      );
      await using bus = await startServoBus(await describeRobot(join(cwd, "bus.yaml")));

      await follow(real, { ...reader, standIns: { "/dev/ttyACM0": bus.port } });
      const pan = bus.servo("shoulder_pan");
      // The place is 160 mm ahead of the pan's axis, and 80 mm to the right.
      expect(pan.angle).toBeCloseTo(26.5, -1);
      expect(pan.torque).toBe(false);
    });
  });
});

describe("driving a rover", () => {
  const { simulated, real } = partsOf("docs/guide/tutorials/rover.md");

  it("goes as written", () => follow(simulated, newReader()));

  describeWith([socat, ...avr], "with an Uno", () => {
    it("flashes it, and turns both motors forward and off again", async () => {
      const reader = await readerIn("my-rover", "bowler init rover my-rover");
      await using board = await startEmulator();

      await follow(real, { ...reader, standIns: { "/dev/ttyACM0": board.port } });
      const traces = await Promise.all([7, 8, 4, 12].map((pin) => board.trace(pin)));
      const wasHigh = traces.map(({ edges }) => edges.some(({ high }) => high));
      expect(wasHigh).toEqual([true, false, true, false]);
      expect(traces.map(({ state }) => state)).toEqual(["low", "low", "low", "low"]);
    });
  });
});

describe("running a lab rig", () => {
  const { simulated, real } = partsOf("docs/guide/tutorials/lab-rig.md");

  it("goes as written, and its project's test passes", async () => {
    const reader = newReader();
    await follow(simulated, reader);
    edit(join(reader.cwd, "bowler.yaml"), "above: 95", "above: 80");
    await expectItsTestToPass(reader);
  });

  it("reaches a Modbus oven and a SCPI supply, with the same devices", async () => {
    const reader = await readerIn("my-bench", "bowler init bench my-bench");
    const powers = [0];
    const port = await freePort();
    const registers = {
      getInputRegister: () => 215,
      getHoldingRegister: () => powers.at(-1),
      setRegister: (_, value) => void (value === powers.at(-1) || powers.push(value)),
    };
    const oven = new ServerTCP(registers, { host: "127.0.0.1", port, unitID: 1 });
    onTestFinished(() => new Promise((resolve) => oven.close(resolve)));
    const supply = new Supply();
    const line = await lineInstrument((text) => supply.answer(text));
    edit(join(reader.cwd, "oven.yaml"), "192.168.1.20:502", `127.0.0.1:${port}`);
    edit(join(reader.cwd, "supply.yaml"), "192.168.1.21:5025", line.tcp);

    await follow(real, { ...reader, standIns: { "192.168.1.20:502": `127.0.0.1:${port}` } });
    expect(powers).toEqual([0, 50, 0]);
    expect(new Set(line.commands())).toEqual(new Set(["OUTP 0", "VOLT 0"]));

    const withoutComments = (types: string) => types.replaceAll(/^ *\/\*\*.*\n/gm, "");
    const types = await sh(reader.cwd, "bowler", ["types", "bowler.yaml"], reader.env);
    expect(withoutComments(types)).toBe(
      withoutComments(readFileSync(join(reader.cwd, "machine.d.ts"), "utf8")),
    );
  });
});

describe("publishing a driver", () => {
  const { simulated, real } = partsOf("docs/guide/tutorials/driver.md");

  it("goes as written", async () => {
    const registry = await startRegistry();
    onTestFinished(() => registry.remove());
    const reader = newReader(registry.env);
    await follow(simulated, reader);
    expect(readFileSync(join(reader.cwd, "bowler.lock.json"), "utf8")).toContain('"0.1.0"');
  });

  describeWith([socat], "with a serial device", () => {
    it("sends the speed, and then zero", async () => {
      const reader = await readerIn(
        "bowler-plugin-provider-fan",
        "bowler plugin create provider @acme/fan",
      );
      const controller = await lineInstrument(() => undefined);
      const { serial } = await serialCable(controller);

      await follow(real, { ...reader, standIns: { "/dev/ttyUSB0": serial } });
      const intake = () => controller.received.filter((line) => line.startsWith("intake"));
      await expect.poll(() => intake().slice(0, 3)).toEqual(["intake 0", "intake 900", "intake 0"]);
      expect(await sh(reader.cwd, "npm", ["test"])).toMatch(/Tests +1 passed/);
    });
  });
});

describe("bowler init", () => {
  it("fills the folder that it is run in, also a new Git repository", async () => {
    const { cwd, env } = newReader();
    await sh(cwd, "git", ["init"]);
    expect(await sh(cwd, "bowler", ["init", "rover"], env)).toMatch(/type:\n\n {2}npm install\n/);
    expect(readFileSync(join(cwd, "machine.d.ts"), "utf8")).toContain('"rover/sonar"');
  });

  it("prints a command that leads to a folder of any name", async () => {
    const { cwd, env } = newReader();
    const folder = "Jo's $lab/Rig #2";
    const [cd] = /cd .*/.exec(await sh(cwd, "bowler", ["init", "bench", folder], env))!;
    const manifest = await sh(cwd, "sh", ["-c", `${cd} && cat package.json`]);
    expect(JSON.parse(manifest).name).toBe("rig-2");
  });
});

it("the app of the guide warms its heater, and passes its test", async () => {
  const reader = newReader();
  await follow(read("docs/guide/app.md").split("\n## ")[0], reader);
  await expectItsTestToPass(reader);
});
