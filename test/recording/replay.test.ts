import { execFile } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { checkReplay, replayRecording, type RuntimeEvent } from "bowler-sdk";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { fakeProvider } from "../support/fake.js";
import { repoRoot, tempFolder } from "../support/files.js";
import { outcome, runMachine } from "../support/machine.js";
import { bowler, recorded, samplesIn, SOURCES } from "./support.js";

const HEATER = join(repoRoot, "examples/heater");
const config = join(HEATER, "bowler.yaml");

describe("the recorded heater", () => {
  const folder = mkdtempSync(join(tmpdir(), "bowler-test-"));
  const file = join(folder, "heater.mcap");
  let printed: string;
  beforeAll(async () => {
    printed = (
      await promisify(execFile)(process.execPath, [join(repoRoot, "examples/replay/main.js"), file])
    ).stdout;
  });
  afterAll(() => rmSync(folder, { recursive: true }));

  const edited = (edit: (text: string) => string) => {
    const files = ["bowler.yaml", "heater.xml"].map((name) => [
      name,
      edit(readFileSync(join(HEATER, name), "utf8")),
    ]);
    return join(tempFolder(Object.fromEntries(files)), "bowler.yaml");
  };

  it("passes the check as it was, and with another threshold fails at the first tick past it", async () => {
    expect(printed).toMatch(
      /As it was: the same \d+ calls\nWith a target of 30: at [\d.]+ s the tree calls .*state=false, but/,
    );
    const lower = edited((text) => text.replace("default: 35", "default: 30"));
    const { difference } = await checkReplay(file, { config: lower });
    const samples = await samplesIn(file, { sources: ["*/tc1_temp", "runtime/tree"] });
    const crossing = samples.findIndex(({ value }) => typeof value === "number" && value >= 31);
    const tick = samples
      .slice(crossing)
      .find(({ value }) => (value as { step?: string }).step === "tick");
    expect(difference).toMatchObject({
      time: tick!.time,
      replayed: { function: "set_relay", args: { state: false } },
    });

    expect(bowler("log", "replay", file, "--config", config, "--check")).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/^Same/),
    });
    expect(bowler("log", "replay", file, "--config", lower, "--check")).toMatchObject({
      status: 1,
      stdout: expect.stringContaining(difference!.message),
    });
  });

  it.each([
    ["missing", (text: string) => text.replace('_skipIf="!send"', '_skipIf="true"')],
    ["different", (text: string) => text.replace('arg1_num="1"', 'arg1_num="2"')],
    ["fault", (text: string) => text.replace("heat := celsius", "heat := unknown")],
  ])("shows a call that is %s", async (kind, edit) => {
    expect(await checkReplay(file, { config: edited(edit) })).toMatchObject({
      calls: 0,
      difference: { kind },
    });
  });

  it("runs again on a virtual clock, with its tree, the same way each time", async () => {
    const play = async () => {
      const events: RuntimeEvent[] = [];
      const replay = await replayRecording(file, {
        config,
        time: "virtual",
        onEvent: (event) => events.push(event),
      });
      expect(replay.runtime.state.signal("sim0/tempctl0", "tc1_temp")?.value).toBeLessThan(26);
      await replay.advance(1000);
      expect([replay.positionMs, replay.runtime.mode]).toEqual([expect.closeTo(1000), "AUTO"]);
      await replay.advance();
      await replay.advance(200);
      expect(replay.runtime.state.signal("sim0/tempctl0", "tc1_temp")?.quality).not.toBe("OK");
      await replay.runtime.stop();
      return events.flatMap((event) =>
        event.type === "call" && event.source === "tree"
          ? [[event.timestamp, event.args.state?.value]]
          : [],
      );
    };
    const calls = await play();
    expect([calls[0]?.[1], calls.at(-1)?.[1]]).toEqual([true, false]);
    expect(await play()).toEqual(calls);
  });
});

it("a tree that depends on timers, noisy readings and an operator passes its own recording exactly", async () => {
  const xml = `<root BTCPP_format="4"><BehaviorTree ID="Main"><Sequence>
    <ReadSignal device_handle="p/busy" signal_id="count" value="{count}"/>
    <GetParameter param="gain" value="{gain}"/>
    <Script code="out := count * gain"/>
    <BuildArgsJson arg1_name="double" arg1_num="{out}" json="{args}"/>
    <CallDevice device_handle="p/d" function_name="put" args="{args}"/>
    <ForceSuccess><Timeout msec="10"><Sleep msec="10"/></Timeout></ForceSuccess>
  </Sequence></BehaviorTree></root>`;
  const parameters = [{ name: "gain", type: "double" as const, default: 1 }];
  const automation = {
    enabled: true,
    behavior_tree: join(tempFolder({ xml }), "xml"),
    tick_rate_hz: 200,
    parameters,
  };
  const { runtime, file, eventsOf } = await recorded({ automation, polling: { interval_ms: 3 } });
  for (const gain of [2, 3]) {
    for (const mode of ["MANUAL", "AUTO"] as const) await runtime.setMode(mode);
    await expect.poll(() => eventsOf("call").length).toBeGreaterThan(25 * gain);
    runtime.automation!.parameters.set("gain", gain);
  }
  await runtime.emergencyStop();
  await runtime.stop();
  const { difference, calls, warnings } = await checkReplay(file, { config: { automation } });
  expect([difference, warnings]).toEqual([undefined, []]);
  expect(calls).toBe(eventsOf("call").filter(({ source }) => source === "tree").length);
});

it("a check of a recording in which no tree ran is refused rather than passed", async () => {
  expect(await outcome(checkReplay(join(import.meta.dirname, "format-1.mcap"), { config }))).toBe(
    "NOTHING_TO_CHECK",
  );
});

it("a replay in real time serves the recorded machine, and starts none of the config's providers", async () => {
  const arm = { id: "arm", robot: join(repoRoot, "examples/workbench/arm.robot.yaml") };
  const file = join(tempFolder(), "run.mcap");
  const { runtime } = await runMachine([], { providers: [arm] }, { record: file });
  const { results } = await runtime.call("arm/body", "describe");
  await runtime.addProvider(SOURCES);
  await runtime.call("p/d", "put", { uint64: 2n ** 64n - 1n });
  await expect.poll(() => runtime.state.signal("p/busy", "count")?.value).toBeGreaterThan(25);
  await runtime.stop();

  const real = fakeProvider("arm");
  const replay = await replayRecording(file, { config: { providers: [real.entry] } });
  onTestFinished(() => replay.runtime.stop());
  expect((await replay.runtime.call("arm/body", "describe")).results).toEqual(results);
  await replay.runtime.call("arm/arm", "set_joints", { base: 10 });
  await replay.ended;
  expect(replay.runtime.devices()).toEqual(runtime.devices());
  await expect.poll(() => replay.runtime.state.signal("p/d", "uint64")?.value).toBe(2n ** 64n - 1n);
  expect(real.pids()).toEqual([]);
});
