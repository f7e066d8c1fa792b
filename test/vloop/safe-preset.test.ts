import { join } from "node:path";
import { parseMap, ReferenceTarget } from "bowler-sdk/vloop";
import { describe, expect, it, onTestFinished } from "vitest";
import { tempFolder } from "../support/files.js";
import { fakeProvider } from "../support/fake.js";
import { outcome, runMachine } from "../support/machine.js";
import { component } from "./support.js";

const number = (name, length = 1) => ({
  name,
  type: length > 1 ? "ArrayFloat64" : "Float64",
  length,
});
const PARTS = [
  component("limit", "LimitRange", [
    number("lower_threshold"),
    number("upper_threshold"),
    number("dead_zone", 2),
  ]),
  component("stage", "OwnStage", [number("amps")]),
];
const PRESET = `c.limit: { lower_threshold: 10, upper_threshold: 50, dead_zone: [0, 0] }
c.stage.amps: 20`;

/** A running target with the real one's faults, and a machine that is starting on it. */
async function start(safe, { rootParameters = [], fakes = [], config = {} } = {}) {
  const preset = PRESET + rootParameters.map(({ name }) => `\nc.${name}: 1`).join("");
  const folder = tempFolder({ preset, safe });
  const [memory, ...files] = ["memory", "preset", "safe"].map((name) => join(folder, name));
  const root = component("c", "Root", rootParameters, PARTS);
  const map = parseMap(JSON.stringify([{ version: [0, 1, 0] }, root]));
  const target = await ReferenceTarget.start({ map, memory, quirks: true });
  onTestFinished(() => target.stop());
  const vloop = { memory, preset: files[0], safe_preset: files[1] };
  return { target, starting: runMachine(fakes, { providers: [{ id: "v", vloop }], ...config }) };
}

async function run(safe, options = {}) {
  const { target, starting } = await start(safe, options);
  const machine = await starting;
  await expect.poll(machine.logText).toContain("applied the vloop preset");
  const actionOn = async (part) =>
    (await machine.runtime.emergencyStop()).actions.find(({ handle }) => handle === `v/c.${part}`);
  return { ...machine, target, actionOn };
}

describe("a value that the target's check would drop", () => {
  it("is refused before it is sent", async () => {
    const { runtime, target } = await run("c.stage.amps: 0");
    await expect(runtime.call("v/c.limit", "set_upper_threshold", { value: 0 })).rejects.toThrow(
      "the lower threshold is above the upper one",
    );
    expect(target.pending("c.limit.upper_threshold")).toBe(50);
    expect(runtime.state.signal("v/c.limit", "upper_threshold").value).toBe(50);
  });

  it("fails the stop for its component, and the rest of the safe preset still goes", async () => {
    const { runtime, target, actionOn, logText } = await run(
      "c.limit.upper_threshold: 0\nc.stage.amps: 0",
    );
    expect(logText()).toContain("the target will drop the safe preset of c.limit");

    expect(await actionOn("limit")).toMatchObject({ confirmed: false });
    expect([target.active("c.limit.upper_threshold"), target.active("c.stage.amps")]).toEqual([
      50, 0,
    ]);
    expect(runtime.state.signal("v/c.limit", "upper_threshold").value).toBe(50);
  });
});

it("a stop says where it cannot know that a value took effect", async () => {
  const { target, actionOn } = await run(
    "c.limit: { lower_threshold: 0, upper_threshold: 0 }\nc.stage.amps: 0",
  );
  expect((await actionOn("stage")).unverified).toContain("OwnStage is known only to the target");
  expect(await actionOn("limit")).toEqual({
    handle: "v/c.limit",
    function: "safe_state",
    kind: "function",
    confirmed: true,
  });
  expect(target.active("c.limit.upper_threshold")).toBe(0);
});

it("a safe preset that names a root parameter leaves the target uncovered", async () => {
  const { runtime, target, logText } = await run("c.gain: 0\nc.stage.amps: 0", {
    rootParameters: [number("gain")],
  });
  expect(logText()).toContain("c.gain belongs to the root, and never takes effect");

  const { uncovered } = await runtime.emergencyStop();
  expect(uncovered.map(({ handle }) => handle)).toEqual(["v/c", "v/c.limit", "v/c.stage"]);
  expect(target.active("c.stage.amps")).toBe(0);
  expect(runtime.state.signal("v/c", "gain").quality).not.toBe("OK");
});

it.each([
  [true, "was not applied in full", 0],
  [false, "applied the vloop preset", 20],
])("a preset waits until the stop chain has been read; pressed: %s", async (estop, line, amps) => {
  const panel = fakeProvider("p", { estop, hold: ["hello"] }, { hello_timeout_ms: 600_000 });
  const stop_chain = { status: { signal: "p/motor/estop", active: true } };
  const { target, starting } = await start("c.stage.amps: 0", {
    fakes: [panel],
    config: { safety: { stop_chain } },
  });
  void outcome(starting);
  await expect.poll(() => target.pending("c.stage.amps")).toBe(0);
  panel.set({ hold: [] });

  await expect.poll((await starting).logText).toContain(line);
  expect(target.pending("c.stage.amps")).toBe(amps);
  expect(target.pending("c.limit.upper_threshold")).toBe(estop ? undefined : 50);
});
