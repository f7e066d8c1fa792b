// What an app hands over is kept as it was at that moment, and none of it can harm a recording.
import { join } from "node:path";
import { checkReplay, defineTreeNode } from "bowler-sdk";
import { describe, expect, it } from "vitest";
import { automationWith, serve } from "../http/served.js";
import { fakeProvider } from "../support/fake.js";
import { tempFolder } from "../support/files.js";
import { outcome, runMachine, withModes } from "../support/machine.js";
import { PATIENT, script } from "../scripts/support.js";
import { recorded, SOURCES, valuesIn } from "./support.js";

const circular = { code: 7 };
circular.self = circular;

it.each([
  ["overheat", Object.assign(new Error("overheat"), { circular })],
  ["<ref *1> { code: 7, self: [Circular *1] }", circular],
  ["Symbol(door)", Symbol("door")],
  ["42", 42],
])("a reason or a caller that is no text is kept as %j", async (text, reason) => {
  const [dataDir, record, fake] = [tempFolder(), join(tempFolder(), "run.mcap"), fakeProvider("p")];
  const config = { providers: [fake.entry], automation: withModes() };
  const { runtime, ask } = await serve(config, { dataDir, record });
  await runtime.setMode("MANUAL", { reason });
  await runtime.call("p/motor", "start", {}, { caller: reason });
  await runtime.makeSafe(["p/motor"], { reason });
  fake.forget();
  expect(await runtime.emergencyStop({ reason })).toMatchObject({ latchSaved: true });
  expect(fake.ran()).toEqual(["motor.safe_state()"]);
  expect((await ask("/v0/runtime/status")).json.estop.reason).toBe(text);
  await runtime.stop();

  for (const type of ["mode_change", "safe_state", "emergency_stop"]) {
    expect((await valuesIn(record, `events/${type}`))[0], type).toMatchObject({ reason: text });
  }
  expect((await valuesIn(record, "events/call"))[0]).toMatchObject({ caller: text });
  expect((await serve({}, { dataDir })).runtime.safety().latch?.reason).toBe(text);
});

describe("a run", () => {
  it("keeps dates, errors, maps and what changes later, also over a restart", async () => {
    const dataDir = tempFolder();
    const { runtime } = await serve({}, { dataDir });
    const params = { at: new Date(0), wells: new Map([["a", new Set([1])]]), none: null, dose: 1 };
    const opening = runtime.runs.open({ params });
    params.dose = 2;
    const { id, recording } = await opening;
    const payload = { error: new Error("clogged"), frame: Buffer.of(1) };
    const noting = runtime.runs.annotate(id, { type: "fault", payload });
    payload.frame[0] = 2;
    await noting;
    await runtime.stop();

    const { runs } = (await serve({}, { dataDir })).runtime;
    const at = "1970-01-01T00:00:00.000Z";
    expect((await runs.get(id)).params).toEqual({ at, wells: { a: [1] }, none: null, dose: 1 });
    const kept = { error: "clogged", frame: Uint8Array.of(1) };
    expect((await runs.events(id))[1].payload).toEqual(kept);
    expect((await valuesIn(recording, "events/run_event"))[1].entry.payload).toEqual(kept);
  });

  it.each([
    [{ read: Math.random }, ".read is a function"],
    [{ list: [Promise.resolve(1)] }, ".list[0] is a Promise"],
    [circular, "is nested more than 32 deep"],
    ["text", " must be an object"],
  ])("refuses what it cannot store (%#), and records on", async (value, problem) => {
    const { runtime } = await serve({});
    const refusal = { code: "INVALID_ARGUMENT", message: expect.stringContaining(problem) };
    await expect(runtime.runs.open({ params: value })).rejects.toMatchObject(refusal);
    const { id, recording } = await runtime.runs.open();
    const note = (payload) => runtime.runs.annotate(id, { type: "note", payload });
    await expect(note(value)).rejects.toMatchObject(refusal);
    await note({ vial: 3 });
    await runtime.runs.close(id);
    expect((await valuesIn(recording, "events/run_event")).map(({ entry }) => entry)).toMatchObject(
      [{ sequence: 1 }, { sequence: 2, payload: { vial: 3 } }, { type: "run_closed" }],
    );
  });
});

it("a script gets its arguments as they were, and its variables lose nothing", async () => {
  const { runtime, file } = await recorded();
  const main = script(`
    variable("kept", { at: new Date(0), error: new Error("clogged") });
    try { variable("late", Promise.resolve(1)); } catch (error) { return [...args, env.N, error.message]; }`);
  const [target, env] = [{ rpm: 1 }, { N: "1" }];
  const running = runtime.runScript(main, { ...PATIENT, args: [target], env });
  [target.rpm, env.N] = [2, "2"];
  expect(await running).toEqual([{ rpm: 1 }, "1", "late is a Promise, which cannot be stored"]);
  expect(await outcome(runtime.runScript(main, { args: [Math.random] }))).toBe("INVALID_ARGUMENT");
  await runtime.stop();
  expect((await valuesIn(file, "variables/main.ts/kept"))[0]).toEqual({
    at: "1970-01-01T00:00:00.000Z",
    error: "clogged",
  });
});

it("a node's calls are recorded as they were made, and pass their own check", async () => {
  const Feed = defineTreeNode({
    async run({ call }) {
      const args = { double: 0, bytes: Buffer.of(0), string: undefined };
      for (const step of [1, 2]) {
        args.double = args.bytes[0] = step;
        await call("p/d", "put", args);
      }
      await call("p/d", "put", { string: Math.random }).catch(() => undefined);
      return "SUCCESS";
    },
  });
  const automation = automationWith("<Feed/>", { on_terminal: "stop", tick_rate_hz: 200 });
  const [record, treeNodes] = [join(tempFolder(), "run.mcap"), { Feed }];
  const config = { providers: [SOURCES], automation };
  const { runtime } = await runMachine([], config, { record, treeNodes });
  for (const mode of ["MANUAL", "AUTO"]) await runtime.setMode(mode);
  await expect.poll(() => runtime.automation.status().execution).toBe("completed");
  expect(runtime.state.signal("p/d", "string")?.value).toBeUndefined();
  await runtime.stop();

  const steps = await valuesIn(record, "runtime/tree");
  expect(steps.filter(({ step }) => step === "call").map(({ args }) => args)).toEqual([
    { double: 1, bytes: Uint8Array.of(1) },
    { double: 2, bytes: Uint8Array.of(2) },
    { string: "[Function: random]" },
  ]);
  const check = await checkReplay(record, { config: { automation }, treeNodes });
  expect([check.difference, check.calls]).toEqual([undefined, 3]);
});
