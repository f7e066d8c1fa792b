import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { startRuntime } from "bowler-sdk";
import { serveHttp } from "bowler-sdk/server";
import { describe, expect, it, onTestFinished } from "vitest";
import { automationWith, send } from "../http/served.js";
import { bowler } from "../support/command.js";
import { fakeProvider, isAlive } from "../support/fake.js";
import { tempFolder } from "../support/files.js";
import { outcome, runMachine } from "../support/machine.js";
import { recipe, stage, stir, writeTree } from "./support.js";

const RATE = { name: "rate", type: "double", default: 1, max: 10 };
const TOO_FAST = { id: "too_fast", signal: "p/motor/speed", above: 2 };

/** A machine from a file, in the last stage of its recipe, with a run open. */
async function running() {
  const [p, q] = [fakeProvider("p"), fakeProvider("q")];
  const automation = automationWith(recipe(), { tick_rate_hz: 50, parameters: [RATE] });
  const config = { polling: { interval_ms: 20 }, providers: [p.entry, q.entry], automation };
  const file = join(tempFolder(), "bowler.yaml");
  const rewrite = (changes: object) =>
    writeFileSync(file, JSON.stringify({ ...config, ...changes }));
  rewrite({});
  const runtime = await startRuntime({ config: file, dataDir: tempFolder() });
  onTestFinished(() => runtime.stop());
  const run = await runtime.runs.open();
  runtime.automation.parameters.set("rate", 7);
  await runtime.setMode("MANUAL");
  await runtime.setMode("AUTO");
  const held = () => runtime.automation.blackboard().held;
  await expect.poll(held).toBeGreaterThan(200n);
  p.forget();
  q.forget();
  const setTree = (body: string) => writeTree(automation.behavior_tree, body);
  return { runtime, run, p, q, automation, rewrite, setTree, held };
}

describe("a reload", () => {
  it("applies a tree, alarms and providers in one run, and leaves the rest running", async () => {
    const { runtime, run, p, q, automation, rewrite, setTree, held } = await running();
    expect(await runtime.reload()).toEqual({ changes: [], warnings: [] });
    const r = fakeProvider("r");
    const parameters = [RATE, { name: "more", type: "bool", default: true }];
    rewrite({
      providers: [p.entry, r.entry],
      alarms: [TOO_FAST],
      automation: { ...automation, parameters },
    });
    setTree(recipe(stage("soak", 4), stage("rinse", 9)));
    const before = held();

    expect((await runtime.reload()).changes.sort()).toEqual([
      "alarms",
      "automation.parameters",
      "provider q was removed",
      "provider r was added",
      "the tree",
    ]);
    await expect.poll(p.ran).toEqual(["motor.set_speed(4)"]);
    expect(held()).toBeGreaterThanOrEqual(before);
    await expect
      .poll(() => runtime.alarms.list())
      .toMatchObject([{ id: "too_fast", active: true }]);
    expect([p.pids().length, q.ran(), q.pids().some(isAlive)]).toEqual([
      1,
      ["motor.safe_state()"],
      false,
    ]);
    expect(runtime.providers().map(({ id }) => id)).toEqual(["p", "r"]);
    expect(runtime.automation.parameters.list().map(({ value }) => value)).toEqual([7, true]);
    expect([runtime.mode, runtime.runs.current.id]).toEqual(["AUTO", run.id]);
    expect(
      (await runtime.runs.events(run.id)).filter(({ type }) => type === "reload"),
    ).toHaveLength(1);
  });

  it("restarts a provider whose entry changed, and the stage sends its output again", async () => {
    const { runtime, p, q, rewrite } = await running();
    rewrite({ providers: [{ ...p.entry, timeout_ms: 20_000 }, q.entry] });
    expect((await runtime.reload()).changes).toEqual(["provider p was restarted"]);
    await expect
      .poll(p.ran)
      .toEqual(["motor.safe_state()", "motor.safe_state()", "motor.set_speed(3)"]);
    expect([runtime.mode, p.pids().map(isAlive), q.got().includes("hello")]).toEqual([
      "AUTO",
      [false, true],
      false,
    ]);
  });

  it("restarts a robot whose file changed, though its entry did not", async () => {
    const robot = join(tempFolder(), "robot.yaml");
    const describeWith = (name: string) =>
      writeFileSync(
        robot,
        JSON.stringify({
          name: "lamp",
          device: { plugin: "@bowler-sdk/bowler-plugin-device-arduino", type: "uno" },
          toolchain: { plugin: "@bowler-sdk/bowler-plugin-toolchain-avr" },
          resources: [
            {
              name,
              plugin: "@bowler-sdk/bowler-plugin-resource-standard",
              type: "digital_out",
              pins: [13],
            },
          ],
        }),
      );
    describeWith("red");
    const simulator = "@bowler-sdk/bowler-plugin-simulator-kinematic";
    const config = {
      polling: { interval_ms: 20 },
      providers: [{ id: "r", robot, connection: { simulator } }],
    };
    const { runtime } = await runMachine([], config);
    expect((await runtime.reload({ config })).changes).toEqual([]);
    describeWith("green");
    expect((await runtime.reload({ config })).changes).toEqual(["provider r was restarted"]);
    const handles = runtime.devices().map(({ handle }) => handle);
    expect(handles.filter((handle) => /red|green/.test(handle))).toEqual(["r/green"]);
  });

  it("lets a regulator go on once its output's provider is back, with its settings", async () => {
    const [p, q] = [fakeProvider("p"), fakeProvider("q")];
    const output = {
      device_handle: "p/motor",
      function_name: "set_speed",
      arg: "rpm",
      min: 0,
      max: 50,
    };
    const regulators = [
      { id: "stir", input: "q/motor/speed", output, pid: { kp: 1 }, setpoint: 5 },
    ];
    const { runtime } = await runMachine([p, q], { regulators });
    await runtime.call("regulators/stir", "set_setpoint", { value: 8 });
    await expect.poll(() => p.ran().at(-1)).toBe("motor.set_speed(8)");
    p.forget();
    const providers = [{ ...p.entry, timeout_ms: 20_000 }, q.entry];
    await runtime.reload({ config: { polling: { interval_ms: 20 }, providers, regulators } });
    await expect
      .poll(() => p.ran().slice(0, 3))
      .toEqual(["motor.safe_state()", "motor.safe_state()", "motor.set_speed(8)"]);
  });

  it("changes nothing when any part fails", async () => {
    const { runtime, p, q, automation, rewrite, setTree } = await running();
    const { digest } = runtime.automation.tree;
    const good = { alarms: [TOO_FAST], providers: [{ ...p.entry, timeout_ms: 20_000 }, q.entry] };
    const added = fakeProvider("r");
    const cases = [
      ["CONFIG_INVALID", { polling: { interval_ms: 0 } }],
      ["a change of polling.interval_ms needs a restart", { polling: { interval_ms: 30 } }],
      ['"rate": ', { automation: { ...automation, parameters: [{ ...RATE, max: 5 }] } }],
      [
        'no signal "sped"',
        {
          providers: [...good.providers, added.entry],
          alarms: [{ ...TOO_FAST, signal: "q/motor/sped" }],
        },
      ],
      [
        "failed to start",
        { providers: [...good.providers, fakeProvider("r", { exitWith: 3 }).entry] },
      ],
      ["was not found", { scripts: [{ file: "gone.ts" }] }],
      ["TREE_INVALID", {}, "<Sequenc/>"],
      ["no place for what is under way: /recipe", {}, recipe(stage("renamed", 4))],
    ];
    for (const [reason, changes, tree = recipe(stage("soak", 4))] of cases) {
      rewrite({ ...good, ...changes });
      setTree(tree);
      expect(await runtime.reload().catch(({ code, message }) => `${code} ${message}`)).toContain(
        reason,
      );
    }
    expect([runtime.automation.tree.digest, runtime.alarms.list(), runtime.mode]).toEqual([
      digest,
      [],
      "AUTO",
    ]);
    expect([p.ran(), q.ran(), p.pids().length, added.pids().map(isAlive)]).toEqual([
      [],
      [],
      1,
      [false],
    ]);
    expect(runtime.providers().map(({ id }) => id)).toEqual(["p", "q"]);
  });

  it("brings back the earlier provider if the new one does not start", async () => {
    const { runtime, p, q, rewrite } = await running();
    rewrite({ providers: [fakeProvider("p", { exitWith: 3 }).entry, q.entry] });
    await expect(runtime.reload()).rejects.toThrow(
      /still in force; p was restarted with its earlier entry/,
    );
    await expect.poll(() => p.ran().at(-1)).toBe("motor.set_speed(3)");
    expect([runtime.mode, runtime.config.providers[0].args]).toEqual(["AUTO", p.entry.args]);
  });

  it("does not start the tree after a stop that came meanwhile", async () => {
    const { runtime, p, q, rewrite } = await running();
    const slow = fakeProvider("q", { hold: ["hello"] }, { hello_timeout_ms: 60_000 });
    rewrite({ providers: [p.entry, slow.entry] });
    const reloading = runtime.reload();
    await expect.poll(slow.got).toContain("hello");
    await runtime.emergencyStop();
    slow.set({ hold: [] });
    await reloading;
    expect([runtime.mode, runtime.automation.status().execution]).toEqual(["FAULT", "idle"]);
    expect([p.ran(), q.pids().some(isAlive)]).toEqual([["motor.safe_state()"], false]);
  });

  it("is asked for over HTTP and on the command line, with no config of the caller's", async () => {
    const { runtime, p, setTree } = await running();
    const { url } = await serveHttp(runtime, { port: 0 });
    expect((await send(`${url}/v0/reload`, { body: { config: {} } })).status).toBe(400);
    setTree("<Sequenc/>");
    expect(await send(`${url}/v0/reload`, { body: {} })).toMatchObject({
      status: 409,
      json: { status: { reason: "RELOAD_REFUSED", details: { cause: "TREE_INVALID" } } },
    });
    setTree(`<Sequence>${stir(8)}<Hold hours="1"/></Sequence>`);
    expect(await bowler(["reload", "--url", url])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("restart the tree"),
    });
    expect(await bowler(["reload", "--restart-tree", "--url", url])).toMatchObject({
      code: 0,
      stdout: "Reloaded:\n  the tree was restarted\n",
    });
    await expect.poll(p.ran).toEqual(["motor.set_speed(8)"]);
  });

  it("needs a config if the machine has no file, and never ends the stop chain's provider", async () => {
    const fake = fakeProvider("p");
    const safety = { stop_chain: { status: { signal: "p/motor/estop" } } };
    const { runtime } = await runMachine([fake], { safety });
    expect(await outcome(runtime.reload())).toBe("RELOAD_REFUSED");
    const config = {
      polling: { interval_ms: 20 },
      safety,
      providers: [{ ...fake.entry, timeout_ms: 999 }],
    };
    await expect(runtime.reload({ config })).rejects.toThrow(/p reports the stop chain/);
  });
});
