import { join } from "node:path";
import { defineTreeNode, startRuntime } from "bowler-sdk";
import { expect, it, onTestFinished } from "vitest";
import { automationWith } from "../http/served.js";
import { fakeProvider } from "../support/fake.js";
import { repoRoot, tempFolder } from "../support/files.js";
import { runMachine, setSpeed } from "../support/machine.js";

const speed = (rpm: number | string, attributes = "") =>
  `<CallDevice device_handle="p/motor" function_name="set_speed" args='json:{"rpm":${rpm}}' ${attributes}/>`;

async function inAuto(tree: string, { script = {}, settings = {}, treeNodes = {} } = {}) {
  const fake = fakeProvider("p", script);
  const automation = automationWith(tree, { tick_rate_hz: 200, ...settings });
  const machine = await runMachine([fake], { automation }, { treeNodes });
  await machine.runtime.setMode("MANUAL");
  await machine.runtime.setMode("AUTO");
  return { ...machine, fake, automation: machine.runtime.automation };
}

it("leaving AUTO halts running nodes once before the hooks, and discards a late result", async () => {
  const halts = [];
  const Hold = defineTreeNode({
    run({ signal }) {
      signal.onabort = () => void halts.push(runtime.mode);
      return "RUNNING";
    },
  });
  const hooks = { before_transition: [{ from: "AUTO", calls: [setSpeed("p/motor", 0)] }] };
  const { runtime, fake, automation } = await inAuto(
    `<Parallel><Hold/><Sequence>${speed(1, 'success="{done}"')}${speed(2)}</Sequence></Parallel>`,
    {
      script: { hold: ["set_speed"] },
      settings: { mode_transition_hooks: hooks },
      treeNodes: { Hold },
    },
  );
  await expect.poll(() => fake.got().join()).toContain("set_speed");
  const leaving = runtime.setMode("MANUAL");
  expect(halts).toEqual(["AUTO"]);
  fake.set({ hold: [] });
  await leaving;
  await runtime.stop();
  expect(fake.ran()).toEqual(["motor.set_speed(1)", "motor.set_speed(0)", "motor.safe_state()"]);
  expect([halts, automation.blackboard()]).toEqual([["AUTO"], {}]);
});

it.each(["emergencyStop", "stop"])(
  "%s has the last word over a tree that calls without end",
  async (way) => {
    const { runtime, fake } = await inAuto(`<Repeat num_cycles="-1">${speed(9)}</Repeat>`);
    await expect.poll(() => fake.ran().length).toBeGreaterThan(5);
    await runtime[way]();
    await runtime.stop();
    const ran = fake.ran();
    expect(new Set(ran.slice(ran.indexOf("motor.safe_state()")))).toEqual(
      new Set(["motor.safe_state()"]),
    );
  },
);

it("an endless instant loop leaves room for polls and a change of mode", async () => {
  const { runtime, fake, automation } = await inAuto(
    '<Repeat num_cycles="-1"><AlwaysSuccess/></Repeat>',
    {
      settings: { tick_rate_hz: 1000 },
    },
  );
  fake.forget();
  await expect
    .poll(() => Math.min(fake.got().length, automation.status().ticks))
    .toBeGreaterThan(3);
  await runtime.setMode("MANUAL");
  expect(automation.nodes().status).toBe("IDLE");
});

it("the tree goes on when a hook vetoes leaving AUTO", async () => {
  const hooks = { before_transition: [{ from: "AUTO", calls: [setSpeed("p/motor", -1)] }] };
  const { runtime, automation } = await inAuto("<AlwaysSuccess/>", {
    settings: { mode_transition_hooks: hooks },
  });
  await expect(runtime.setMode("MANUAL")).rejects.toMatchObject({ code: "TRANSITION_VETOED" });
  const { ticks } = automation.status();
  await expect.poll(() => automation.status().ticks).toBeGreaterThan(ticks);
});

it("a call that keeps failing ends in FAULT and the safe state, and AUTO starts afresh", async () => {
  const { runtime, fake, automation, eventsOf } = await inAuto(
    `<ForceSuccess>${speed(-5)}</ForceSuccess>`,
  );
  await expect.poll(() => eventsOf("mode_change").at(-1).mode).toBe("FAULT");
  expect(eventsOf("automation_call_failed").map((event) => event.consecutiveFailures)).toEqual([
    1, 2, 3,
  ]);
  expect(automation.status()).toMatchObject({
    execution: "failed",
    lastError: expect.stringContaining("3 times"),
  });
  await expect.poll(fake.ran).toEqual(["motor.safe_state()"]);
  await runtime.setMode("MANUAL");
  await runtime.setMode("AUTO");
  expect(automation.status()).toMatchObject({ execution: "running", callFailures: [] });
});

it("a root that keeps failing is blocked, and is reported once", async () => {
  const { runtime, automation, eventsOf } = await inAuto("<AlwaysFailure/>");
  await expect.poll(() => automation.status().execution).toBe("blocked");
  expect([eventsOf("tree_failure").length, runtime.mode]).toEqual([1, "AUTO"]);
  const error = expect.stringMatching(/\.xml:\d+:\d+: AlwaysFailure: it failed$/);
  expect(eventsOf("tree_failure")).toMatchObject([{ node: "AlwaysFailure", error }]);
  expect(automation.status().lastFailure).toEqual(error);
});

it("on_terminal: stop runs the tree once for each entry into AUTO", async () => {
  const { runtime, fake, automation } = await inAuto(speed(3), {
    settings: { on_terminal: "stop" },
  });
  await expect.poll(() => automation.status().execution).toBe("completed");
  await runtime.setMode("MANUAL");
  await runtime.setMode("AUTO");
  await expect.poll(() => automation.status().execution).toBe("completed");
  await runtime.stop();
  expect(fake.ran()).toEqual(["motor.set_speed(3)", "motor.set_speed(3)", "motor.safe_state()"]);
});

it("names that the machine does not have are reported at the start, each with its line", async () => {
  const tree = `<Sequence>
<ReadSignal device_handle="p/moter" signal_id="speed"/>
<CheckQuality device_handle="p/motor" signal_id="sped"/>
<CallDevice device_handle="p/motor" function_name="set_sped"/>
${speed(-1)}
<GetParameter param="gain"/>
<CallDevice device_handle="{any}" function_name="f" args='{"rpm":1}'/>
</Sequence>`;
  const { logText } = await runMachine([fakeProvider("p")], { automation: automationWith(tree) });
  expect(logText().match(/tree\.xml:.*/g)).toEqual(
    [
      /:8:13: nothing writes the entry "any"/,
      /:8:53: nothing writes the entry/,
      /:3:1: .*"p\/motor"/,
      /:4:1: .*"speed"/,
      /:5:1: .*"set_speed"/,
      /:6:1: .*minimum/,
      /:7:1: .*"gain"/,
      /:8:1: .*json:/,
    ].map((pattern) => expect.stringMatching(pattern)),
  );
});

it("a tree with a fault is refused before any provider starts", async () => {
  const fake = fakeProvider("p");
  await expect(runMachine([fake], { automation: automationWith("<Nope/>") })).rejects.toMatchObject(
    {
      code: "TREE_INVALID",
    },
  );
  expect(fake.pids()).toEqual([]);
});

it("the heater example holds its target, and leaves the heater off", async () => {
  const runtime = await startRuntime({
    config: join(repoRoot, "examples/heater/bowler.yaml"),
    dataDir: tempFolder(),
  });
  onTestFinished(() => runtime.stop());
  const read = (signal: string) => runtime.state.signal("sim0/tempctl0", signal).value;
  const switches = [];
  runtime.onEvent((event) => {
    if (event.type === "state_update" && event.signalId === "relay1_state")
      switches.push(read("tc1_temp"));
  });
  expect(runtime.automation.tree.warnings).toEqual([]);
  runtime.automation.parameters.set("band", 0.2);
  await runtime.setMode("MANUAL");
  await runtime.setMode("AUTO");

  await expect.poll(() => switches.length).toBeGreaterThanOrEqual(3);
  const [, offAt, onAgainAt] = switches;
  expect(offAt).toBeGreaterThan(35);
  expect(onAgainAt).toBeLessThan(35);

  runtime.automation.parameters.set("target", 60);
  await expect.poll(() => read("relay1_state")).toBe(true);
  await runtime.setMode("MANUAL");
  expect(read("relay1_state")).toBe(false);
});
