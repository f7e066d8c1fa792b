// A wrong name must never give a result that looks right.
import { join } from "node:path";
import { describeRobot, discoverDevices, startBridge } from "bowler-sdk";
import { checkReplay, exportRecording, readRecording, replayRecording } from "bowler-sdk/recording";
import { describe, expect, it } from "vitest";
import { fakeProvider } from "../support/fake.js";
import { tempFolder } from "../support/files.js";
import { runMachine } from "../support/machine.js";

const first = (items: AsyncIterable<unknown>) => items[Symbol.asyncIterator]().next();
const refusal = (text: string) => ({
  code: "INVALID_ARGUMENT",
  message: expect.stringContaining(text),
});

describe("a filter of events", () => {
  it.each([
    ["b/motor", ["b/motor"]],
    ["motor", ["a/motor", "b/motor"]],
  ])("takes the device %s", async (device, expected) => {
    const { runtime, logText } = await runMachine([fakeProvider("a"), fakeProvider("b")]);
    const events = runtime.events({ device, types: ["call"] });
    for (const handle of ["a/motor", "b/motor"])
      await runtime.call(handle, "set_speed", { rpm: 1 });
    await runtime.stop();
    const handles = [];
    for await (const event of events)
      if (event.function === "set_speed") handles.push(event.handle);
    expect(handles).toEqual(expected);
    expect(logText()).not.toContain("a filter");
  });

  it.each([
    [{ provider: "lap" }, 'there is no provider "lap"; did you mean "lab"?'],
    [{ device: "lab/motr" }, 'there is no device "lab/motr"; did you mean "lab/motor"?'],
    [{ device: "motr" }, 'there is no device "motr"; did you mean "motor"?'],
    [{ device: "motor", signalId: "sped" }, 'there is no signal "sped"; did you mean "speed"?'],
    [{ types: ["call", "alarm_raised"] }, 'there is no event "alarm_raised"'],
  ])("%j earns a warning", async (filter, warning) => {
    const { runtime, logText } = await runMachine([fakeProvider("lab")]);
    runtime.events(filter);
    expect(logText()).toContain(`a filter of events: ${warning}`);
  });

  it("may name a device that comes later", async () => {
    const { runtime } = await runMachine([]);
    const added = first(runtime.events({ device: "late/motor", types: ["device_added"] }));
    await runtime.addProvider(fakeProvider("late").entry);
    expect((await added).value.handle).toBe("late/motor");
  });
});

it("a misspelt option or type of event is refused, and the device gets nothing", async () => {
  const fake = fakeProvider("p");
  const { runtime } = await runMachine([fake]);
  const drive = (options) => runtime.call("p/motor", "set_speed", { rpm: 9 }, options);
  const config = { providers: [fake.entry] };
  const mistakes = [
    [() => runtime.events({ types: ["call", "mode_chnage"] }), 'did you mean "mode_change"?'],
    [() => runtime.events({ types: ["everything"] }), 'there is no event "everything"'],
    [() => runtime.events({ type: "call" }), 'did you mean "types"?'],
    [() => runtime.events({ handle: "p/motor" }), 'give it as "device"'],
    [() => runtime.events("call"), "the options of events must be a plain object"],
    [() => drive({ sorce: "script" }), 'call has no option "sorce"; did you mean "source"?'],
    [() => drive("a lease's token"), "the options of call must be a plain object"],
    [() => runtime.runScript("a.ts", { arg: [1] }), 'did you mean "args"?'],
    [() => runtime.data.watch({ source: "p/motor/speed" }), 'did you mean "sources"?'],
    [() => runtime.runs.open({ lable: "a" }), 'did you mean "label"?'],
    [() => runtime.runs.annotate("a", { type: "a", paylaod: {} }), 'did you mean "payload"?'],
    [() => first(readRecording("a.mcap", { form: 5 })), 'did you mean "from"?'],
    [() => first(exportRecording("a.mcap", { format: "csv", source: "a" })), '"sources"?'],
    [() => replayRecording("a.mcap", { time: "virtaul" }), "time must be real or virtual"],
    [() => replayRecording("a.mcap", { automation: {} }), "put it in the config"],
    [() => checkReplay("a.mcap", { confg: "a.yaml" }), 'did you mean "config"?'],
    [() => discoverDevices("bowler.yaml"), "the options of discoverDevices must be a plain object"],
    [() => discoverDevices(config), "{ config: { providers } }"],
    [() => startBridge({ config, timeout: 200 }), 'did you mean "timeoutMs"?'],
  ];
  for (const [mistake, text] of mistakes)
    await expect((async () => mistake())(), text).rejects.toMatchObject(refusal(text));
  expect(fake.ran()).toEqual([]);

  await drive({ caller: "test", comment: "a key of the app's own" });
  expect(fake.ran()).toHaveLength(1);
});

it("a watcher is warned of each source that matches nothing, but not of a variable", async () => {
  const { runtime, logText } = await runMachine([fakeProvider("p")]);
  runtime.data.watch({
    sources: ["p/motor", "p/motor/sped", "p/*", "events/call", "variables/a/b"],
  });
  expect(logText().match(/no source matches.*/g)).toEqual([
    'no source matches "p/motor"; did you mean "p/motor/*"?',
    'no source matches "p/motor/sped"; did you mean "p/motor/speed"?',
  ]);
});

it("the start warns of a device or signal in the config that the machine does not have", async () => {
  const devices = ["p/motor", "p/motr"].map((handle) => ({ handle, expect: "power_loss" }));
  const excluded_signals = [
    { device_handle: "p/motor", signals: ["speed", "sped"] },
    { device_handle: "q/motor", signals: ["speed"] },
  ];
  const { logText } = await runMachine([fakeProvider("p")], {
    safety: { stop_chain: { devices } },
    health: { excluded_signals },
  });
  expect(logText().match(/(safety|health)\.\w+.*: .*/g)).toEqual([
    'safety.stop_chain.devices: there is no device p/motr; did you mean "p/motor"?',
    'health.excluded_signals: p/motor has no signal "sped"; did you mean "speed"?',
    expect.stringContaining('health.excluded_signals: there is no provider "q"'),
  ]);
});

it.each(["kinematic", "mujoco"])(
  "the %s simulator reads its inputs from a Map too",
  async (name) => {
    const knob =
      '{ name: knob, plugin: "@bowler-sdk/bowler-plugin-resource-standard", type: analog_in }';
    const robot = join(tempFolder({ "r.yaml": `name: r\nresources: [${knob}]\n` }), "r.yaml");
    const connection = {
      simulator: `@bowler-sdk/bowler-plugin-simulator-${name}`,
      options: { inputs: new Map([["knob", 2.5]]) },
    };
    const { runtime } = await runMachine([], { providers: [{ id: "r", robot, connection }] });
    expect(runtime.state.signal("r/knob", "value")).toMatchObject({ value: 2.5, quality: "OK" });
  },
);

it("an AbortController serves as options, since it has a signal", async () => {
  const { runtime } = await runMachine([fakeProvider("p")]);
  const controller = new AbortController();
  const reads = [runtime.events(controller), runtime.data.watch(controller)];
  controller.abort();
  expect(await Promise.all(reads.map(first))).toMatchObject([{ done: true }, { done: true }]);
  await expect(describeRobot("a.yaml", controller)).rejects.toMatchObject({ name: "AbortError" });
});
