import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { ScriptOptions, ScriptTask } from "bowler-sdk";
import { expect, it } from "vitest";
import { runApp } from "../support/app.js";
import { fakeProvider, isAlive } from "../support/fake.js";
import { repoRoot } from "../support/files.js";
import { outcome, runMachine } from "../support/machine.js";
import { DRIVE, FOREVER, PATIENT, script } from "./support.js";

async function machine() {
  const fake = fakeProvider("p", { devices: [{ id: "motor" }, { id: "other" }] });
  const started = await runMachine([fake]);
  const run = (file: string, options?: ScriptOptions) =>
    started.runtime.runScript(file, { ...PATIENT, ...options });
  return { fake, run, ...started };
}

it("gives a script its arguments, environment, children, output and fresh state", async () => {
  const { run, fake, eventsOf } = await machine();
  const printed = { stdout: "", stderr: "" };
  const file = script(
    `const seen = [];
    for (const rpm of [1, 2, 3]) {
      await call("p/motor", "set_speed", { rpm });
      seen.push(state.signal("p/motor", "speed").value);
    }
    console.log("x".repeat(300_000)); console.error("é");
    return { seen, child: await runScript("lib/child.js", [args[0] + 1n], { B: "b" }) };`,
    {
      "lib/child.js":
        'import { twice } from "./maths"; export default ({ args, env }) => [twice(args[0]), env, import.meta.url.split("/").at(-1)];',
      "lib/maths.ts": "export const twice = (n: bigint): bigint => 2n * n;",
    },
  );
  const value = await run(file, {
    args: [20n],
    env: { A: "a" },
    onOutput: (text, stream) => (printed[stream] += text),
  });
  expect(value).toEqual({ seen: [1, 2, 3], child: [42n, { A: "a", B: "b" }, "child.js"] });
  expect([printed.stdout.length, printed.stderr]).toEqual([300_001, "é\n"]);
  expect(fake.ran()).toEqual([1, 2, 3].map((rpm) => `motor.set_speed(${rpm})`));
  expect(eventsOf("call").at(-1)).toMatchObject({ source: "script", caller: "main.ts" });
});

it("reports tasks and variables, and takes no answer for no", async () => {
  const { run, runtime, eventsOf } = await machine();
  const tasks: ScriptTask[] = [];
  const file = script(`
    await task("Homing", ({ update }) => update(150));
    variable("error", 1).set(2n);
    variable("seen", new Map([["a", new Float64Array([1])]]));
    let refused;
    try { variable("frame", { $type: "transform", x: 1 }); } catch (error) { refused = error.code; }
    return [await confirm("Go?"), await confirm("Fail?"), refused];`);
  let live;
  const confirm = async (question: string) => {
    live = Object.fromEntries(runtime.scripts()[0].variables);
    if (question === "Fail?") throw new Error("no terminal");
    return true;
  };
  expect(await run(file, { interaction: { confirm }, onTask: (task) => tasks.push(task) })).toEqual(
    [true, false, "INVALID_VARIABLE"],
  );
  expect(live).toEqual({ error: 2n, seen: { a: [1] } });
  expect(eventsOf("variable_update").map(({ value }) => value)).toEqual([
    1,
    2n,
    { a: [1] },
    undefined,
    undefined,
  ]);
  expect(tasks.map(({ id, percent, state }) => `${id} ${percent} ${state}`).join()).toBe(
    "1 NaN running,1 NaN completed,2 NaN running,3 NaN running,3 100 running,3 100 completed,2 NaN completed",
  );
  expect(runtime.scripts()).toEqual([]);
});

it.each([
  ["a throw", "\nthrow new Error('no');", "SCRIPT_FAILED", 4],
  ["a refused call", "\n\nawait call('p/none', 'start');", "SCRIPT_FAILED", 5],
  ["a syntax error", "\nconst = 1;", "SCRIPT_INVALID", 4],
])("names the line of %s", async (_, body, code, line) => {
  const file = script(body);
  await expect((await machine()).run(file)).rejects.toMatchObject({
    code,
    location: { file, line },
  });
});

it.each([
  ["spins", "for (;;);", "SCRIPT_STALLED", { stallMs: undefined }],
  [
    "throws in a timer",
    `setTimeout(() => { throw new Error("late"); }); ${FOREVER}`,
    "SCRIPT_FAILED",
    {},
  ],
  ["exits", "process.exit(0);", "SCRIPT_EXITED", {}],
  [
    "fills its heap",
    "for (const all = []; ; ) all.push(new Array(1e5).fill(1));",
    "SCRIPT_OUT_OF_MEMORY",
    { memoryMb: 32 },
  ],
  [
    "hoards buffers",
    `globalThis.kept = Buffer.alloc(2e8, 1); ${FOREVER}`,
    "SCRIPT_OUT_OF_MEMORY",
    { memoryMb: 32 },
  ],
])(
  "ends a script that %s, makes what it drove safe and syncs its storage",
  async (what, body, code, options) => {
    const { run, fake, runtime } = await machine();
    const file = script(
      `${DRIVE} await call("p/other", "identify"); fs.writeFileSync(storage + "/note", args[0]); ${body}`,
    );
    expect(await outcome(run(file, { args: [what], ...options }))).toBe(code);
    expect(fake.ran()).toEqual(["motor.set_speed(5)", "other.identify()", "motor.safe_state()"]);
    expect(readFileSync(join(file, "../.bowler/storage/note"), "utf8")).toBe(what);
    expect(await outcome(runtime.call("p/motor", "start"))).toBe("ok");
  },
);

it.each(["CANCELLED", "EMERGENCY_STOP", "RUNTIME_STOPPED"])(
  "lets a script that ignores %s move nothing more",
  async (code) => {
    const { run, fake, runtime } = await machine();
    const abort = new AbortController();
    const ended = outcome(
      run(script(`for (;;) try { ${DRIVE} } catch {}`), { signal: abort.signal }),
    );
    await expect.poll(() => fake.ran()).toContain("motor.set_speed(5)");
    const { pid } = runtime.scripts()[0];
    if (code === "CANCELLED") abort.abort();
    if (code === "RUNTIME_STOPPED") await runtime.stop();
    if (code === "EMERGENCY_STOP") {
      await runtime.emergencyStop();
      expect(await outcome(run(script("")))).toBe(code);
      await runtime.clearEmergencyStop();
    }
    expect(await ended).toBe(code);
    expect(isAlive(pid!)).toBe(false);
    expect(fake.ran().findLast((call) => call.startsWith("motor"))).toBe("motor.safe_state()");
  },
);

it("leaves a device alone whose lease kept the failed script out", async () => {
  const { run, fake, runtime } = await machine();
  runtime.leases.acquire("p/motor", { holder: "pendant", durationMs: 60_000 });
  await expect(run(script(DRIVE))).rejects.toMatchObject({ details: { code: "LEASE_HELD" } });
  expect(fake.ran()).toEqual([]);
});

it("ends a spinning script when the runtime is killed", async () => {
  const app = await runApp({});
  const file = script(
    'fs.writeFileSync("pid.tmp", String(process.pid)); fs.renameSync("pid.tmp", "pid"); for (;;);',
  );
  await app.run(`(runtime.runScript(${JSON.stringify(file)}, { stallMs: 1e6 }), 1)`);
  await expect.poll(() => existsSync(join(file, "../pid"))).toBe(true);
  process.kill(app.pid, "SIGKILL");
  await expect.poll(() => isAlive(Number(readFileSync(join(file, "../pid"), "utf8")))).toBe(false);
});

it("opens a debugger port, and makes a paused script's devices safe", async () => {
  const { run, runtime, fake } = await machine();
  void outcome(run(script(`${DRIVE} ${FOREVER}`), { debug: {}, stallMs: 500 }));
  await expect.poll(() => fake.ran()).toContain("motor.set_speed(5)");
  const { debugPort, pid } = runtime.scripts()[0];
  expect(await (await fetch(`http://127.0.0.1:${debugPort}/json/list`)).json()).toHaveLength(1);
  process.kill(pid!, "SIGSTOP");
  await expect.poll(() => fake.ran()).toContain("motor.safe_state()");
  expect(runtime.scripts()).toHaveLength(1);
});

it("loads a robot for as long as the script runs", async () => {
  const { run, runtime } = await machine();
  const file = script(`const robot = await loadRobot(args[0]);
    await robot.call("arm", "set_joints", { base: 30 });
    while (Math.abs(robot.signal("arm", "base").value - 30) > 0.5) await new Promise((go) => setTimeout(go, 5));
    return robot.id;`);
  expect(await run(file, { args: [join(repoRoot, "examples/workbench/arm.robot.yaml")] })).toBe(
    "arm",
  );
  expect(runtime.providers().map(({ id }) => id)).toEqual(["p"]);
});
