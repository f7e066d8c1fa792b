import { spawn } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { DRIVE, FOREVER, PATIENT, script } from "../scripts/support.js";
import { fakeProvider } from "../support/fake.js";
import { repoRoot, tempFolder } from "../support/files.js";
import { outcome } from "../support/machine.js";
import { automationWith, serve } from "./served.js";

const ARM = { id: "arm", robot: join(repoRoot, "examples/workbench/arm.robot.yaml") };
const parameters = [{ name: "target", type: "double", default: 35, min: 25, max: 60 }];
const withTarget = () => ({ automation: automationWith("<AlwaysSuccess/>", { parameters }) });
const textsOf = (runtime) => runtime.operatorLog.list().map(({ text }) => text);
const restartAlarm = (runtime) =>
  runtime.alarms.list().find(({ id }) => id === "runtime.restarted");

describe("the operator's log", () => {
  it("has each call with all its digits, and merges only the very same", async () => {
    const { runtime, ask } = await serve({ providers: [{ id: "s", builtin: "sim" }] });
    const since = runtime.operatorLog.list().at(-1).id + 1;
    const relay = (relay_index: number, state: boolean) =>
      runtime.call("s/tempctl0", "set_relay", { relay_index, state });
    await relay(1, true);
    await relay(2, false);
    await relay(2, false);
    await runtime.call("s/tempctl0", "set_setpoint", { value: 42.123456789 });
    await runtime.call("s/tempctl0", "set_setpoint", { value: 43 }, { source: "script" });
    const { entries } = (await ask(`/v0/operator-log?since=${since}`)).json;
    expect(entries.map(({ count, text }) => [count, text])).toEqual([
      [1, "s/tempctl0 set_relay(relay_index: 1, state: true)"],
      [2, "s/tempctl0 set_relay(relay_index: 2, state: false)"],
      [1, "s/tempctl0 set_setpoint(value: 42.123456789)"],
    ]);
  });

  it("has refused requests, and runs and their notes as sentences", async () => {
    const { runtime, ask } = await serve({ ...withTarget(), providers: [ARM] });
    await ask("/v0/mode", { mode: "AUTO" });
    await ask("/v0/parameters", { name: "target", value: 99 });
    const { run_id: id } = (await ask("/v0/runs", {})).json.run;
    await ask("/v0/parameters", { name: "target", value: 40.25 });
    await ask(`/v0/runs/${id}/events`, { type: "note", payload: { text: "lid opened" } });
    await ask(`/v0/runs/${id}/close`, {});
    expect(textsOf(runtime)).toEqual([
      expect.stringMatching(/^Made safe/),
      "The machine has started",
      expect.stringMatching(/^A change of mode was refused: .* from IDLE to AUTO/),
      expect.stringMatching(/^A change of a parameter was refused: parameter "target": .*99/),
      `The run ${id} was opened`,
      "target: 35 → 40.25",
      "Noted in the run as note: lid opened",
      `The run ${id} was closed`,
    ]);
  });

  it("lets no flood of calls push out a stop", async () => {
    const { runtime } = await serve({ providers: [{ id: "s", builtin: "sim" }] });
    await runtime.emergencyStop({ reason: "smoke" });
    for (let value = 0; value < 1500; value++)
      await outcome(runtime.call("s/tempctl0", "set_setpoint", { value: 20 + value / 100 }));
    const texts = textsOf(runtime);
    expect(texts).toContain("Emergency stop: smoke");
    expect(texts.filter((text) => text.includes("set_setpoint"))).toHaveLength(1000);
  });

  it("outlasts a restart, and raises an alarm only for one that undoes something", async () => {
    const [config, dataDir] = [withTarget(), tempFolder()];
    const first = (await serve(config, { dataDir })).runtime;
    first.automation.parameters.set("target", 40);
    const { id } = await first.runs.open();
    await first.stop();
    appendFileSync(join(dataDir, "operator-log.jsonl"), '{"entry":{"at":1,"ki');

    const second = (await serve(config, { dataDir })).runtime;
    expect(textsOf(second)).toContain("target: 35 → 40");
    expect(restartAlarm(second).message).toBe(
      `the machine was restarted: the run ${id} ended with the shutdown; the parameter target, which was 40, is as the runtime file has it`,
    );
    await second.runs.close((await second.runs.open()).id);
    await second.stop();

    const third = (await serve(config, { dataDir })).runtime;
    expect(restartAlarm(third)).toBeUndefined();
    expect(textsOf(third).filter((text) => text === "The machine has started")).toHaveLength(3);
  });

  it("says after a kill which run was abandoned", async () => {
    const dataDir = tempFolder();
    const program = `import { startRuntime } from "bowler-sdk";
      await (await startRuntime({ dataDir: process.argv[1] })).runs.open();
      setInterval(() => {}, 1000);`;
    const child = spawn(process.execPath, ["--input-type=module", "-e", program, dataDir], {
      cwd: repoRoot,
    });
    onTestFinished(() => void child.kill("SIGKILL"));
    await expect
      .poll(() => readFileSync(join(dataDir, "operator-log.jsonl"), "utf8"))
      .toContain("openRun");
    child.kill("SIGKILL");
    await once(child, "exit");

    const { runtime } = await serve({}, { dataDir });
    const [run] = await runtime.runs.list();
    expect(restartAlarm(runtime).message).toContain(`the run ${run.id} was abandoned`);
    expect(textsOf(runtime)).toContain("The machine has started, and had not been shut down");
  });

  it("stays small on the disk, however much happens", async () => {
    const { runtime } = await serve(withTarget());
    for (let step = 1; step <= 20_000; step++)
      runtime.automation.parameters.set("target", 25 + step / 1000);
    await runtime.stop();
    const lines = readFileSync(join(runtime.dataDir, "operator-log.jsonl"), "utf8").split("\n");
    expect(lines.length).toBeLessThan(1010);
    expect(lines.at(-2)).toBe('{"work":{"settings":{"the parameter target":"45"}}}');
  });

  it("keeps a file of a later format, and says when it cannot write", async () => {
    const dataDir = tempFolder();
    const file = join(dataDir, "operator-log.jsonl");
    writeFileSync(file, '{"version":2}\n');
    const { runtime } = await serve(withTarget(), { dataDir });
    expect(textsOf(runtime)[0]).toMatch(/cannot be read, and is kept as .*\.unread: .* format 1/);
    expect(readFileSync(`${file}.unread`, "utf8")).toBe('{"version":2}\n');
    await runtime.stop();

    const blocked = tempFolder({ "operator-log.jsonl.unread/x": "" });
    mkdirSync(join(blocked, "operator-log.jsonl"));
    const other = (await serve({}, { dataDir: blocked })).runtime;
    await expect.poll(() => textsOf(other).join()).toContain("will not outlast a restart");
  });
});

describe("what the machine keeps for every client", () => {
  it("has the last stop's doubts, from when it begins until a later stop", async () => {
    const fake = fakeProvider("p");
    const { runtime, ask } = await serve({ providers: [fake.entry] });
    const lastStop = async () => (await ask("/v0/runtime/status")).json.last_stop;
    expect(await lastStop()).toBeNull();

    fake.set({ failing: { call: "INTERNAL" } });
    const stopping = runtime.emergencyStop({ reason: "smoke" });
    expect(runtime.safety().lastStop).toMatchObject({ reason: "smoke", report: undefined });
    await stopping;
    await runtime.clearEmergencyStop();
    expect(await lastStop()).toMatchObject({
      reason: "smoke",
      finished: true,
      doubtful_actions: [{ device_handle: "p/motor", success: false }],
    });
    expect(textsOf(runtime).join()).toContain("NOT known to be safe");

    fake.set({ failing: {} });
    await runtime.emergencyStop();
    expect(await lastStop()).toMatchObject({ latch_saved: true, doubtful_actions: [] });
  });

  it("has how a script ended and its last values, and ends one on request", async () => {
    const fake = fakeProvider("p");
    const { runtime, ask } = await serve({ providers: [fake.entry] });
    fake.forget();
    const body = 'variable("list", [1, 2, 3]); variable("list", [9]); throw new Error("jammed");';
    await outcome(runtime.runScript(script(body), { ...PATIENT, name: "a" }));
    const driving = outcome(runtime.runScript(script(DRIVE + FOREVER), { ...PATIENT, name: "b" }));
    await expect.poll(fake.ran).toEqual(["motor.set_speed(5)"]);

    const { json } = await ask("/v0/scripts/b/stop", {});
    expect(json.script).toMatchObject({ name: "b", state: "ended", start: null });
    expect(fake.ran()).toEqual(["motor.set_speed(5)", "motor.safe_state()"]);
    expect(await driving).toBe("CANCELLED");
    expect(await outcome(runtime.endScript("b"))).toBe("SCRIPT_NOT_FOUND");
    expect((await ask("/v0/scripts")).json.ended).toMatchObject([
      { name: "b", state: "ended" },
      {
        name: "a",
        state: "failed",
        error: expect.stringContaining("jammed"),
        variables: [{ name: "list", value: { items: [{ double: 9 }] } }],
      },
    ]);
    expect(textsOf(runtime).join("\n")).toMatch(/Running .*main.ts: failed: .*jammed/);
  });

  it("counts the error of a tree that gives up on its calls", async () => {
    const fake = fakeProvider("p");
    const call = `<CallDevice device_handle="p/motor" function_name="start"/>`;
    const automation = automationWith(call, { max_consecutive_call_failures: 1 });
    const { runtime } = await serve({ providers: [fake.entry], automation });
    await runtime.setMode("MANUAL");
    fake.set({ failing: { call: "INTERNAL" } });
    await runtime.setMode("AUTO");
    await expect.poll(() => runtime.mode).toBe("FAULT");
    expect(runtime.automation.status()).toMatchObject({
      errorCount: 1,
      lastError: expect.stringContaining("start"),
    });
  });
});
