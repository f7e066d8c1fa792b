import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { startBridge } from "bowler-sdk";
import { describe, expect, it } from "vitest";
import { natsServer, server } from "../nats/rig.js";
import { fakeProvider } from "../support/fake.js";
import { describeWith } from "../support/needs.js";
import { tempFolder } from "../support/files.js";
import { loggingSimulator } from "../support/logging-simulator.js";
import { outcome, runMachine, withModes } from "../support/machine.js";

const PLUGIN = 'plugin: "@bowler-sdk/bowler-plugin-resource-standard"';

function robotWith({ body = "{}", link = "", script = "" }) {
  const robot = `name: r
body: ${body}
limbs: [{ name: arm, links: [{ name: j, dh: [{ a: 100 }], limits: [-60, 60], ${link} }] }]
resources:
  - { name: servo, ${PLUGIN}, type: servo, attach: arm/j, offset: 90 }
  - { name: motor, ${PLUGIN}, type: analog_out }
  - { name: lamp, ${PLUGIN}, type: digital_out }`;
  return join(tempFolder({ "r.yaml": robot, "loop.ts": script }), "r.yaml");
}

async function run(parts, config = {}, entry = {}) {
  const providers = [{ id: "r", robot: robotWith(parts), ...entry }];
  const machine = await runMachine([], { providers, ...config });
  return {
    ...machine,
    read: (device: string, id = "value") => machine.runtime.state.signal(`r/${device}`, id)?.value,
    call: (device: string, name: string, args = {}, options = {}) =>
      machine.runtime.call(`r/${device}`, name, args, options),
    /** What loops got through to a device. */
    sent: (device: string) =>
      machine
        .eventsOf("call")
        .filter((call) => call.deviceId === device && call.source === "script" && call.result),
  };
}

const driving = (more = "", fault = "") => ({
  body: `{ controller: { script: ./loop.ts, rate_hz: 100, args: { gain: 2 }, commands: { go: { power: { max: 40, default: 10 } } }, ${more} } }`,
  script: `export default ({ robot, args: [{ gain }] }) => async ({ goal }: any) => {
    await robot.call("motor", "set", { value: gain * goal.args.power });
    if (goal.args.power === 13) { ${fault} }
  }`,
});

describe("a body's loop", () => {
  it("follows its goal, and never undoes a safe state", async () => {
    const { connection, received } = loggingSimulator();
    // Its tick never ends, so it cannot notice by itself that the goal has gone.
    const script = `export default ({ robot }) => async ({ goal }) => {
      for (;;) await robot.call("motor", "set", { value: 2 * goal.args.power });
    }`;
    // So slow a poll leaves the old goal in the cache for a fresh process to find.
    const { call, read, eventsOf, runtime } = await run(
      { ...driving("timeout_ms: 60000"), script },
      {},
      { connection, poll_interval_ms: 60_000 },
    );
    expect(await outcome(call("body", "go", { power: 41 }))).toBe("OUT_OF_RANGE");
    for (const device of ["body", "motor", "arm"]) {
      const before = received("motor").length;
      await call("body", "go");
      await expect.poll(() => read("motor")).toBe(20);
      const { pid } = runtime.scripts()[0];
      await call(device, "safe_state");
      await expect.poll(() => runtime.scripts()[0]?.pid ?? pid).not.toBe(pid);
      await expect.poll(() => read("body", "goal")).toBe("");
      expect(received("motor").slice(before).join(" ")).toMatch(/^20( 20)*( 0)+$/);
      expect([read("motor"), read("body", "goal")]).toEqual([0, ""]);
    }
    expect(eventsOf("controller_failure")).toEqual([]);
  });

  it("runs in MANUAL and AUTO only, and does not resume after a stop", async () => {
    const automation = withModes({ manual_gating_policy: "OVERRIDE" });
    const { call, read, runtime, eventsOf } = await run(driving(), { automation });
    expect(runtime.scripts()).toEqual([]);
    await runtime.setMode("MANUAL");
    await call("body", "go");
    await expect.poll(() => read("motor")).toBe(20);
    await runtime.setMode("AUTO");
    await call("body", "go", { power: 30 });
    await expect.poll(() => read("motor")).toBe(60);

    await runtime.emergencyStop();
    await expect.poll(() => runtime.scripts()).toEqual([]);
    await runtime.clearEmergencyStop();
    expect(await outcome(call("body", "go"))).toBe("MODE_REFUSED");
    await runtime.setMode("MANUAL");
    expect(runtime.scripts()).toMatchObject([{ name: "r:body" }]);
    expect([read("motor"), read("body", "goal")]).toEqual([0, ""]);
    expect(eventsOf("controller_failure")).toEqual([]);

    await runtime.removeProvider("r");
    await expect.poll(() => runtime.scripts()).toEqual([]);
  });

  it.each([
    ["throw new Error('tripped')", /loop.ts: tripped/],
    ["for (;;);", /did not yield for 1500 ms/],
    ["await new Promise(() => {})", /a tick took more than 1500 ms/],
    ["await robot.call('arm', 'set_joints', { j: 61 })", /60/],
  ])("that does %s makes the whole robot safe, and can be started again", async (fault, error) => {
    const { call, read, eventsOf } = await run(driving("timeout_ms: 1500", fault));
    await call("lamp", "set", { value: true });
    await call("body", "go", { power: 13 });
    await expect
      .poll(() => eventsOf("controller_failure"))
      .toMatchObject([{ controller: "r:body", error: expect.stringMatching(error) }]);
    expect([read("motor"), read("lamp"), read("body", "goal")]).toEqual([0, false, ""]);
    await call("body", "go");
    await expect.poll(() => read("motor")).toBe(20);
  });

  it("fails the load, with its line, if it does not compile", async () => {
    await expect(run({ ...driving(), script: "\nexport default (" })).rejects.toThrow(/loop.ts:2:/);
  });
});

describe.each(["safe_state", "makeSafe"])(
  "%s refuses the waiting calls that would undo it",
  (way) => {
    it.each([
      ["board", "motor", "set", { value: 30 }],
      ["body", "motor", "set", { value: 30 }],
      ["board", "arm", "set_joints", { j: 30 }],
      ["board", "body", "go", {}],
      ["arm", "body", "go", {}],
      ["lamp", "body", "go", {}],
    ])("of %s: those to %s", async (safe, device, name, args) => {
      const { connection, received } = loggingSimulator();
      const { call, read, runtime } = await run(driving(), {}, { connection });
      // Calls go one at a time, so the second has to wait.
      const first = outcome(call("lamp", "set", { value: true }));
      const waiting = outcome(call(device, name, args));
      await (way === "makeSafe" ? runtime.makeSafe([`r/${safe}`]) : call(safe, "safe_state"));
      await first;
      expect(await waiting).toBe("MADE_SAFE");
      await call("body", "sense");
      expect(read("body", "goal")).toBe("");
      expect([...received("motor"), ...received("servo")].filter(Boolean)).toEqual([]);
    });

    it("and no others", async () => {
      const { connection, received } = loggingSimulator();
      const { call, runtime } = await run(driving(), {}, { connection });
      const calls = [call("lamp", "set", { value: true }), call("motor", "set", { value: 30 })];
      await (way === "makeSafe" ? runtime.makeSafe(["r/arm"]) : call("arm", "safe_state"));
      await Promise.all(calls);
      expect(received("motor").at(-1)).toBe(30);
    });
  },
);

describe("loops", () => {
  it("keep to the time of a stepped simulation", async () => {
    const script = `export default ({ robot }) => ({ elapsedMs, dtMs }) =>
      robot.call("motor", "set", { value: elapsedMs + dtMs / 100 })`;
    const connection = {
      simulator: "@bowler-sdk/bowler-plugin-simulator-kinematic",
      stepped: true,
    };
    const { call, sent } = await run({ ...driving(), script }, {}, { connection });
    const ticks = () => sent("motor").map(({ args }) => args.value.value);
    await call("body", "go");
    await expect.poll(ticks).toEqual([0.1]);
    await call("board", "step", { duration_ms: 4 });
    const looks = sent("body").length;
    await expect.poll(() => sent("body").length).toBeGreaterThan(looks + 3);
    await call("board", "step", { duration_ms: 21 });
    await expect.poll(ticks).toEqual([0.1, 25.25]);
  });

  it("may come from Git", async () => {
    const folder = tempFolder({ "loop.ts": driving().script });
    const git = (...args: string[]) =>
      execFileSync("git", ["-c", "user.name=t", "-c", "user.email=t@example.invalid", ...args], {
        cwd: folder,
      });
    git("init", "-qb", "main");
    git("add", ".");
    git("commit", "-qm", "loop");
    const body = driving().body.replace("./loop.ts", `"git+${pathToFileURL(folder)}#main:loop.ts"`);
    const { call, read } = await run({ body });
    await call("body", "go");
    await expect.poll(() => read("motor")).toBe(20);
  });

  it("are not taken from a provider that only claims to be a robot", async () => {
    const tags = { "bowler.loops": JSON.stringify([{ script: "/x.ts", rateHz: 1, timeoutMs: 1 }]) };
    const { runtime } = await runMachine([fakeProvider("p", { devices: [{ id: "body", tags }] })]);
    expect(runtime.device("p/body")?.tags).toEqual(tags);
    expect(runtime.scripts()).toEqual([]);
  });
});

describeWith([natsServer], "a bridge", () => {
  it("refuses a robot with loops", async () => {
    const nats = { url: (await server()).url, subject: "lab" };
    const config = { providers: [{ id: "r", robot: robotWith(driving()) }] };
    await expect(startBridge({ nats, config, dataDir: tempFolder() })).rejects.toThrow(
      /a bridge cannot run/,
    );
  });
});

describe("a joint's loop", () => {
  it("replaces the default: it lifts a weak servo's sag away, also under a lease", async () => {
    const robot = `name: r
limbs:
  - name: arm
    root: { qw: 0.70711, qx: 0.70711 }
    links: [{ name: j, dh: [{ a: 200 }], mass: 0.6, controller: { script: ./loop.ts, args: { ki: 4 } } }]
resources: [{ name: servo, ${PLUGIN}, type: servo, attach: arm/j, offset: 90 }]`;
    const script = `export default ({ robot, args: [{ ki }] }) => {
      let trim = 0;
      return ({ target, position, dtMs }) => {
        trim += ki * (target - position) * Math.min(dtMs, 50) / 1000;
        return robot.call("servo", "set", { value: 90 + target + trim });
      };
    }`;
    const { call, read, runtime, eventsOf } = await run(
      {},
      {},
      {
        robot: join(tempFolder({ "r.yaml": robot, "loop.ts": script }), "r.yaml"),
        connection: { simulator: "@bowler-sdk/bowler-plugin-simulator-mujoco" },
        // The loop must not depend on it.
        poll_interval_ms: 1000,
      },
    );
    const { token } = runtime.leases.acquire("r/arm", { holder: "test", durationMs: 60_000 });
    await call("arm", "set_joints", { j: 0 }, { lease: token });
    // 0.6 kg at 0.1 m is 0.588 N·m, for which this servo must be 2.94° off its target.
    await expect
      .poll(() => [read("arm", "j"), read("servo")])
      .toEqual([expect.closeTo(0, 1), expect.closeTo(92.94, 1)]);
    expect(eventsOf("controller_failure")).toEqual([]);
  });

  it("is held to the joint's speed, and rests after a safe state", async () => {
    const { call, read, sent, eventsOf } = await run({
      link: "max_speed: 10, controller: { script: ./loop.ts, rate_hz: 100, drives: [motor] }",
      script: `export default ({ robot }) => async () => {
        await robot.call("servo", "set", { value: 150 });
        await robot.call("motor", "set", { value: 70 });
      }`,
    });
    expect(await outcome(call("motor", "set", { value: 5 }))).toBe("CONTROLLER_IDLE");
    await call("arm", "set_joints", { j: 1 });
    await expect.poll(() => read("arm", "j")).toBeGreaterThan(1);
    expect(read("motor")).toBe(70);
    await call("arm", "safe_state");
    // Each command may move it by two ticks at 10°/s.
    expect(read("arm", "j")).toBeLessThanOrEqual(0.2 * sent("servo").length + 1e-9);
    await expect.poll(() => read("motor")).toBe(0);
    expect(await outcome(call("motor", "set", { value: 5 }))).toBe("CONTROLLER_IDLE");

    await call("arm", "set_joints", { j: 2 });
    await expect.poll(() => read("motor")).toBe(70);
    expect(eventsOf("controller_failure")).toEqual([]);
  });

  it("that returns no function makes the robot safe", async () => {
    const { call, read, eventsOf } = await run({
      link: "controller: ./loop.ts",
      script: "export default () => 3",
    });
    await call("lamp", "set", { value: true });
    await call("arm", "set_joints", { j: 1 });
    await expect
      .poll(() => eventsOf("controller_failure"))
      .toMatchObject([{ error: expect.stringMatching(/must return the function/) }]);
    expect(read("lamp")).toBe(false);
  });
});
