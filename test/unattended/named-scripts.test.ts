import { join } from "node:path";
import { loadConfig } from "bowler-sdk";
import { describe, expect, it } from "vitest";
import { automationWith, serve } from "../http/served.js";
import { bowler } from "../support/command.js";
import { fakeProvider } from "../support/fake.js";
import { tempFolder } from "../support/files.js";
import { outcome, runMachine, withModes } from "../support/machine.js";

const STIR = `export default async ({ call, args: [rpm], signal }) => {
  await call("p/motor", "set_speed", { rpm: Number(rpm) });
  await new Promise((resolve) => signal.addEventListener("abort", resolve));
};`;
const scriptOf = (code: string, name = "stir.ts") => join(tempFolder({ [name]: code }), name);

describe("a script of the config", () => {
  it("starts with the machine, or on request from a client that then leaves", async () => {
    const fake = fakeProvider("p");
    const file = scriptOf(STIR);
    const scripts = [
      { file, args: ["5"] },
      { file, name: "fast", args: ["9"], start: "on_request" },
    ];
    const { runtime, url, ask } = await serve({ providers: [fake.entry], scripts });
    await expect.poll(fake.ran).toEqual(["motor.safe_state()", "motor.set_speed(5)"]);
    expect((await ask("/v0/scripts/stir/start", {})).json.status.reason).toBe("SCRIPT_RUNNING");
    expect((await ask("/v0/scripts/stir/stop", {})).json.script.state).toBe("ended");
    expect(fake.ran().at(-1)).toBe("motor.safe_state()");

    expect((await bowler(["script", "start", "fast", "--url", url])).code).toBe(0);
    await expect.poll(() => fake.ran().at(-1)).toBe("motor.set_speed(9)");
    expect((await bowler(["script", "list", "--url", url])).stdout).toMatch(
      /stir +with_machine +ended.*\nfast +on_request +running/,
    );
    expect((await ask(`/v0/scripts/${encodeURIComponent(file)}/start`, {})).status).toBe(404);

    await runtime.emergencyStop();
    await expect.poll(async () => (await ask("/v0/scripts")).json.named[1].state).toBe("ended");
    expect((await ask("/v0/scripts/fast/start", {})).json.status.reason).toBe("EMERGENCY_STOP");
  });

  it("runs for as long as the machine is in AUTO, with start: in_auto", async () => {
    const fake = fakeProvider("p");
    const scripts = [{ file: scriptOf(STIR), args: ["5"], start: "in_auto" }];
    const { runtime } = await runMachine([fake], { scripts, automation: withModes() });
    await runtime.setMode("MANUAL");
    expect(() => runtime.namedScripts.start("stir")).toThrow(/runs only in AUTO/);
    await runtime.setMode("AUTO");
    await expect.poll(fake.ran).toEqual(["motor.set_speed(5)"]);
    await runtime.setMode("MANUAL");
    await runtime.setMode("AUTO");
    await expect
      .poll(fake.ran)
      .toEqual(["motor.set_speed(5)", "motor.safe_state()", "motor.set_speed(5)"]);
  });

  it("raises an alarm when it fails, and follows a reload", async () => {
    const fake = fakeProvider("p");
    const kept = { file: scriptOf(STIR), args: ["5"] };
    const failing = {
      file: scriptOf('export default () => { throw new Error("no feed"); };', "feed.ts"),
    };
    const { runtime } = await runMachine([fake], { scripts: [kept, failing] });
    await expect
      .poll(() => runtime.alarms.list())
      .toMatchObject([
        { id: "script.feed", acknowledged: false, message: expect.stringContaining("no feed") },
      ]);
    const [{ startedAt }] = runtime.namedScripts.list();
    const config = { polling: { interval_ms: 20 }, providers: [fake.entry] };
    await runtime.reload({ config: { ...config, scripts: [kept] } });
    expect(runtime.namedScripts.list()).toMatchObject([
      { name: "stir", state: "running", startedAt },
    ]);
    await runtime.reload({ config: { ...config, scripts: [{ ...kept, args: ["6"] }] } });
    await expect.poll(() => fake.ran().at(-1)).toBe("motor.set_speed(6)");
  });

  it("is looked for before any provider starts", async () => {
    const fake = fakeProvider("p");
    expect(await outcome(runMachine([fake], { scripts: [{ file: "gone.ts" }] }))).toBe(
      "CONFIG_INVALID",
    );
    expect(fake.pids()).toEqual([]);
  });

  it.each([
    [[{ file: "a.ts", strat: "on_request" }], /strat/],
    [[{ file: "a.ts" }, { file: "git+https://example.com/x.git#v1:a.js" }], /named "a" too/],
    [[{ file: "a.ts", start: "in_auto" }], /no AUTO unless automation/],
  ])("is refused as %j", (scripts, message) =>
    expect(loadConfig({ scripts })).rejects.toThrow(message),
  );
});

it("a tree raises an alarm, and its log goes into the run", async () => {
  const tree = `<Sequence><Log message="feed is" value="low"/><RaiseAlarm id="feed" message="refill the bottle"/></Sequence>`;
  const { runtime } = await runMachine([], { automation: automationWith(tree) });
  const { id } = await runtime.runs.open();
  await runtime.setMode("MANUAL");
  await runtime.setMode("AUTO");
  await expect
    .poll(() => runtime.alarms.list())
    .toMatchObject([{ id: "feed", active: true, message: "refill the bottle" }]);
  expect(await runtime.runs.events(id)).toContainEqual(
    expect.objectContaining({
      type: "tree_log",
      payload: { node: "Log", level: "info", message: "feed is low" },
    }),
  );
});
