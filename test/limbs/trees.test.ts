import { join } from "node:path";
import { checkReplay, defineTreeNode, replayRecording } from "bowler-sdk";
import { expect, it, onTestFinished } from "vitest";
import { automationWith } from "../http/served.js";
import { tempFolder } from "../support/files.js";
import { outcome, runMachine } from "../support/machine.js";
import { reader, robot } from "./support.js";

const move = (args: object, more = "") =>
  `<MoveLimb device_handle="r/arm" function_name="set_joints" args='json:${JSON.stringify(args)}' ${more}/>`;
const SLOW_MOVE = { base: 80, duration_ms: 600_000 };

it("runs until arrival, brakes at a halt, and does the same in a check and a replay", async () => {
  const treeTo = (elbow: number) =>
    automationWith(
      `<Sequence>
        ${move({ base: 30, duration_ms: 100 }, 'success="{arrived}"')}
        <ReadSignal device_handle="r/arm" signal_id="base" value="{base}"/>
        <Inverter>${move({ base: 91 }, 'error="{refusal}"')}</Inverter>
        <Inverter>${move(SLOW_MOVE, 'success="{kept}" error="{why}"')}</Inverter>
        ${move({ elbow, duration_ms: 600_000 }, 'name="last"')}
      </Sequence>`,
      { tick_rate_hz: 100 },
    );
  const automation = treeTo(-80);
  const record = join(tempFolder(), "run.mcap");
  const { runtime, eventsOf } = await runMachine(
    [],
    { providers: [robot()], automation },
    { record },
  );
  const read = reader(runtime);
  expect(runtime.automation.tree.warnings).toMatchObject([
    { message: expect.stringMatching(/^MoveLimb: .*base/) },
  ]);
  await runtime.setMode("MANUAL");
  await runtime.setMode("AUTO");
  await expect.poll(() => read("move_id")).toBe(2n);
  await runtime.limb("r/arm").stop();
  await expect.poll(() => read("move_id")).toBe(3n);
  const blackboard = runtime.automation.blackboard();
  expect(blackboard).toEqual({
    arrived: true,
    base: 30,
    refusal: expect.stringContaining("base"),
    kept: false,
    why: expect.stringContaining("move 2 of r/arm was stopped"),
  });
  const { ticks } = runtime.automation.status();
  await expect.poll(() => runtime.automation.status().ticks).toBeGreaterThan(ticks + 5);
  expect(runtime.automation.nodes().children.at(-1)).toMatchObject({
    name: "last",
    status: "RUNNING",
  });

  await runtime.setMode("MANUAL");
  await expect.poll(() => read("move_state")).toBe("stopped");
  expect(eventsOf("call").at(-1)).toMatchObject({
    function: "stop_move",
    source: "tree",
    error: undefined,
  });
  await runtime.stop();

  expect(await checkReplay(record, { config: { automation } })).toMatchObject({
    calls: 4,
    difference: undefined,
  });
  const changed = await checkReplay(record, { config: { automation: treeTo(-70) } });
  expect(changed.difference).toMatchObject({
    kind: "different",
    replayed: { args: { elbow: -70n } },
  });

  const replay = await replayRecording(record, { config: { automation }, time: "virtual" });
  onTestFinished(() => replay.runtime.stop());
  expect(await outcome(replay.runtime.limb("r/arm").moveJoints({ base: 1 }))).toBe("NOT_SUPPORTED");
  await replay.advance();
  expect(replay.runtime.automation.blackboard()).toMatchObject({
    ...blackboard,
    base: expect.any(Number),
  });
});

it("warns of what cannot be waited for, and leaves a program's own MoveLimb alone", async () => {
  const automation = automationWith(`<Sequence>
    <MoveLimb device_handle="r/arn" function_name="set_joints"/>
    <MoveLimb device_handle="r/arm" function_name="set_joint"/>
    <MoveLimb device_handle="r/arm" function_name="safe_state"/>
    <MoveLimb device_handle="r/board" function_name="reset"/>
  </Sequence>`);
  const seen = [];
  const MoveLimb = defineTreeNode({
    inputs: { device_handle: "string", function_name: "string" },
    run: ({ inputs }) => (seen.push(inputs.device_handle), "SUCCESS"),
  });
  const [builtIn, own] = await Promise.all([
    runMachine([], { providers: [robot()], automation }),
    runMachine([], { automation }, { treeNodes: { MoveLimb } }),
  ]);
  expect(builtIn.runtime.automation.tree.warnings.map(({ message }) => message)).toEqual([
    'MoveLimb: there is no device "r/arn"; did you mean "r/arm"?',
    'MoveLimb: r/arm has no function "set_joint"; did you mean "set_joints"?',
    expect.stringContaining("r/arm safe_state starts no move to wait for"),
    expect.stringContaining("r/board is not a limb"),
  ]);
  expect(own.runtime.automation.tree.warnings).toEqual([]);
  await own.runtime.setMode("MANUAL");
  await own.runtime.setMode("AUTO");
  await expect.poll(() => seen).toContain("r/board");
});
