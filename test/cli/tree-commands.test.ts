import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { BOWLER, bowler } from "../support/command.js";
import { fakeProvider } from "../support/fake.js";
import { tempFolder } from "../support/files.js";

const NODES = `
import { defineTreeDecorator, defineTreeNode } from "bowler-sdk";
export const LIMIT: number = 9;
export const Spin = defineTreeNode({
  inputs: { rpm: "double" },
  async run({ inputs, call }) {
    await call("p/motor", "set_speed", { rpm: Math.min(inputs.rpm, LIMIT) });
    return "SUCCESS";
  },
});
export default { Pass: defineTreeDecorator({ *tick({ child }) { return yield* child.tick(); } }) };`;

function machine(nodes = NODES) {
  const fake = fakeProvider("p");
  const automation = {
    enabled: true,
    behavior_tree: "t.xml",
    nodes: "nodes.ts",
    on_terminal: "stop",
    parameters: [{ name: "dose_ml", type: "double", default: 1 }],
  };
  const config = {
    runtime: { data_dir: "data" },
    http: { port: 0 },
    providers: [fake.entry],
    automation,
  };
  const cwd = tempFolder({
    "m.yaml": JSON.stringify(config),
    "nodes.ts": nodes,
    "t.xml":
      '<root BTCPP_format="4"><BehaviorTree><Pass><Spin rpm="12"/></Pass></BehaviorTree></root>',
  });
  return { fake, cwd };
}

it("runs a tree with the nodes that the config names", async () => {
  const { fake, cwd } = machine();
  const child = spawn(process.execPath, [BOWLER, "run", join(cwd, "m.yaml")]);
  const ended = once(child, "close");
  onTestFinished(async () => void (child.kill(), await ended));
  let log = "";
  child.stderr.on("data", (text) => (log += text));
  await expect.poll(() => log).toMatch(/Runtime Ready.*\n.* waits in IDLE.*`bowler mode manual`/);
  const [url] = /http:\S+/.exec(log);
  for (const mode of ["manual", "auto"]) await bowler(["mode", mode, "--url", url]);
  await expect.poll(fake.ran).toContain("motor.set_speed(9)");
});

it("checks a tree with them", async () => {
  const { cwd } = machine();
  const check = (...args: string[]) => bowler(["check", ...args], { cwd });
  expect(await check("m.yaml")).toMatchObject({ code: 0, stderr: "" });
  expect(await check("t.xml", "--nodes", "nodes.ts")).toMatchObject({ code: 0, stderr: "" });
  expect((await check("t.xml")).stderr).toContain('unknown node type "Spin"');
});

it.each([
  ["export const a = 1;", /SCRIPT_INVALID.*nodes\.ts exports no tree node/],
  ["export const = 1;", /SCRIPT_INVALID.*nodes\.ts:1:14/],
  ['throw new Error("no pump");', /SCRIPT_FAILED.*nodes\.ts failed as it was loaded: no pump/],
])("refuses the module %s before any provider starts", async (nodes, message) => {
  const { fake, cwd } = machine(nodes);
  expect(await bowler(["run", "m.yaml"], { cwd })).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(message),
  });
  expect(fake.pids()).toEqual([]);
});

it("writes a machine's palette, and calls no device", async () => {
  const { fake, cwd } = machine();
  const { stdout } = await bowler(["tree", "palette", "m.yaml", "--no-devices"], { cwd });
  expect([stdout, fake.pids()]).toEqual([expect.stringContaining('<Decorator ID="Pass"/>'), []]);

  await bowler(["tree", "palette", "m.yaml", "-o", "palette.xml"], { cwd });
  const palette = readFileSync(join(cwd, "palette.xml"), "utf8");
  expect(palette).toMatch(/<Action ID="Spin">\s+<input_port name="rpm" type="double"\/>/);
  expect(palette).toMatch(/name="function_name" type="std::string">.*p\/motor: .*set_speed\(rpm\)/);
  expect(palette).toMatch(/"GetParameter">\s+<input_port name="param" type="std::string">dose_ml</);
  expect(fake.ran()).toEqual([]);
});
