import { spawn } from "node:child_process";
import { once } from "node:events";
import { constants, existsSync, openSync, closeSync, writeSync } from "node:fs";
import { join } from "node:path";
import { expect, it, onTestFinished, vi } from "vitest";
import { send } from "../http/served.js";
import { runApp } from "../support/app.js";
import { fakeProvider } from "../support/fake.js";
import { repoRoot, tempFolder } from "../support/files.js";
import { runMachine } from "../support/machine.js";
import { describeWith, program } from "../support/needs.js";

const [CTRL_S, CTRL_Q] = ["\x13", "\x11"];

/** A real terminal, with a person at it who can hold its output. */
async function openTerminal() {
  const path = join(tempFolder(), "tty");
  const person = spawn("socat", ["STDIO", `PTY,link=${path},ixon=1,echo=0`]);
  onTestFinished(() => void person.kill());
  let screen = "";
  person.stdout.on("data", (text) => (screen += text));
  await expect.poll(() => existsSync(path)).toBe(true);
  const open = (flags = 0) => {
    const fd = openSync(path, constants.O_WRONLY | constants.O_NOCTTY | flags);
    onTestFinished(() => closeSync(fd));
    return fd;
  };
  const probe = open(constants.O_NONBLOCK);
  return {
    fd: open(),
    screen: () => screen,
    async hold() {
      person.stdin.write(CTRL_S);
      await vi.waitFor(() => expect(() => writeSync(probe, " ")).toThrow("EAGAIN"), 20_000);
    },
    release: () => person.stdin.write(CTRL_Q),
  };
}

describeWith([program("socat", "socat")], "bowler run on a terminal that is held", () => {
  async function runHeld() {
    const terminal = await openTerminal();
    const fakes = ["p", "q", "r"].map((id) => fakeProvider(id));
    const config = { http: { port: 0 }, providers: fakes.map(({ entry }) => entry) };
    const cwd = tempFolder({ "m.yaml": JSON.stringify(config) });
    const args = [join(repoRoot, "dist/entries/bowler.js"), "run", "m.yaml", "--data-dir", "data"];
    const child = spawn(process.execPath, args, {
      cwd,
      stdio: ["ignore", terminal.fd, terminal.fd],
    });
    const exited = once(child, "exit");
    onTestFinished(async () => void (child.kill("SIGKILL"), await exited));
    await expect.poll(terminal.screen).toContain("Runtime Ready");
    await terminal.hold();
    for (const fake of fakes) fake.forget();
    const ran = () => fakes.flatMap((fake) => fake.ran());
    return { terminal, child, exited, cwd, ran, url: /http:\S+/.exec(terminal.screen())[0] };
  }
  const ALL_SAFE = Array(3).fill("motor.safe_state()");

  it("stops every output, stores the latch, and prints once it is released", async () => {
    const { terminal, cwd, ran, url } = await runHeld();
    expect((await send(`${url}/v0/estop`, { body: {} })).status).toBe(200);

    expect([ran(), existsSync(join(cwd, "data/stop-latch.json"))]).toEqual([ALL_SAFE, true]);
    expect(terminal.screen()).not.toContain("EMERGENCY STOP");
    terminal.release();
    await expect.poll(terminal.screen).toContain("EMERGENCY STOP");
  });

  it("goes safe and exits on a signal", async () => {
    const { child, exited, ran } = await runHeld();
    child.kill("SIGTERM");
    expect([await exited, ran()]).toEqual([[0, null], ALL_SAFE]);
  });
});

it("drops what nobody reads beyond a megabyte, and says how much", async () => {
  const app = await runApp({});
  const flood = `import("bowler-sdk").then(({ logToStderr }) => {
    for (let n = 0; n < 5000; n++) logToStderr({ level: "info", message: "x".repeat(1000) });
  })`;
  app.holdStderr();
  await app.run(flood.replaceAll("\n", ""));
  app.releaseStderr();
  await expect.poll(app.stderr).toContain("were dropped");

  const written = app.stderr().split("x\n").length - 1;
  expect(written).toBeLessThan(2500);
  expect(app.stderr()).toContain(`(${5000 - written} lines were dropped`);
});

it("stops while nobody reads a socket that a child process has made blocking", async () => {
  const fake = fakeProvider("p");
  const app = await runApp({ providers: [fake.entry] });
  app.holdStderr();
  fake.forget();
  const flood = `Promise.all([import("bowler-sdk"), import("node:child_process")]).then(([sdk, os]) => {
    sdk.logToStderr({ level: "info", message: "before the child" });
    os.spawnSync(process.execPath, ["--version"], { stdio: ["ignore", "ignore", "inherit"] });
    for (let n = 0; n < 5000; n++) sdk.logToStderr({ level: "info", message: "x".repeat(1000) });
    return runtime.emergencyStop();
  })`;
  await app.run(flood.replaceAll("\n", ""));
  expect(fake.ran()).toEqual(["motor.safe_state()"]);
});

it("calls an app's own log only after every output has its safe state", async () => {
  const fakes = ["p", "q"].map((id) => fakeProvider(id));
  let ranByThen;
  const log = ({ message }) => {
    if (message.includes("EMERGENCY STOP")) ranByThen = fakes.flatMap((fake) => fake.ran());
  };
  // On a clock whose timers never fire, a slow stop cannot outlast the hold on the log.
  const clock = { now: () => 0, wall: () => Date.now(), setTimer: () => () => {} };
  const { runtime } = await runMachine(fakes, {}, { log, clock });
  await runtime.emergencyStop();
  expect(ranByThen).toEqual(["motor.safe_state()", "motor.safe_state()"]);
});
