import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { automationWith, ECHO, send, serve } from "../http/served.js";
import { fakeProvider, isAlive, UNVERIFIED_ENTRY } from "../support/fake.js";
import { repoRoot, tempFolder } from "../support/files.js";

const BOWLER = join(repoRoot, "dist/entries/bowler.js");

function start(args: string[], options = {}) {
  const child = spawn(process.execPath, [BOWLER, ...args], options);
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) child[name].on("data", (text) => (output[name] += text));
  const ended = once(child, "close").then(([code]) => ({ code, ...output }));
  onTestFinished(async () => void (child.kill(), await ended));
  return { child, output, ended };
}

const bowler = (args: string[], options = {}) => start(args, options).ended;
const folderWith = (config: object, name = "m.yaml") =>
  tempFolder({ [name]: JSON.stringify({ http: { port: 0 }, ...config }) });

describe("run", () => {
  it.each([
    ["SIGTERM", ["--config", "gone.yaml", "--config=m.yaml"], "m.yaml"],
    ["SIGINT", [], "anolis-runtime.yaml"],
  ])("serves until %s, makes the machine safe and exits 0", async (signal, args, name) => {
    const fake = fakeProvider("p");
    const cwd = folderWith({ providers: [fake.entry] }, name);
    const { child, output, ended } = start(args, { cwd });
    await expect
      .poll(() => output.stderr)
      .toMatch(/^\[[\d-]{10} [\d:.]{12}\] \[INFO\] Runtime Ready/m);
    const [url] = /http:\S+/.exec(output.stderr);
    await send(`${url}/v0/call`, {
      body: { provider_id: "p", device_id: "motor", function_id: 1, args: { rpm: 7 } },
    });
    child.kill(signal);
    expect(await ended).toMatchObject({ code: 0, stdout: "" });
    expect(fake.ran().slice(-2)).toEqual(["motor.set_speed(7)", "motor.safe_state()"]);
    expect(fake.pids().filter(isAlive)).toEqual([]);
  });

  it("leaves nothing behind when it is interrupted during the start", async () => {
    const fake = fakeProvider("p", { hold: ["hello"] }, { hello_timeout_ms: 600_000 });
    const cwd = folderWith({ runtime: { shutdown_timeout_ms: 500 }, providers: [fake.entry] });
    const { child, ended } = start(["run", "m.yaml"], { cwd });
    await expect.poll(fake.got).toContain("hello");
    child.kill("SIGTERM");
    expect(await ended).toMatchObject({ code: 0, stderr: expect.not.stringContaining("ERROR") });
    expect(fake.pids().filter(isAlive)).toEqual([]);
  });

  it("exits 1 with a coded error, no stack trace, and no provider started", async () => {
    const fake = fakeProvider("p");
    const { port } = new URL((await serve()).url);
    for (const [config, code] of [
      [{ providers: [fake.entry, { id: "q", command: "./gone" }] }, "EXECUTABLE_NOT_FOUND"],
      [{ providers: [fake.entry, { id: "q", robot: "m.yaml" }] }, "ROBOT_INVALID"],
      [{ providers: [fake.entry], http: { port: Number(port) } }, "PORT_IN_USE"],
      [{ providers: [fake.entry], http: { port: 0, auth_enabled: true } }, "TOKEN_MISSING"],
    ]) {
      const { code: exit, stderr } = await bowler(["run", "m.yaml"], { cwd: folderWith(config) });
      expect([exit, stderr]).toEqual([1, expect.stringContaining(`ERROR: [${code}]`)]);
      expect(stderr).not.toMatch(/^\s+at /m);
    }
    expect(fake.pids()).toEqual([]);
  });

  it.each([
    ["once it runs", [], "Runtime Ready"],
    ["during the start", ["hello"], "[p] fake 1.0 is up"],
  ])("exits 1 %s, and names a device whose safe state failed", async (_, hold, line) => {
    const fake = fakeProvider("p");
    const other = fakeProvider("q", { hold }, { hello_timeout_ms: 600_000 });
    const providers = [fake.entry, other.entry];
    const cwd = folderWith({ runtime: { shutdown_timeout_ms: 500 }, providers });
    const { child, output, ended } = start(["run", "m.yaml"], { cwd });
    await expect.poll(() => output.stderr).toContain(line);
    fake.set({ failing: { call: "INTERNAL" } });
    child.kill("SIGQUIT");
    const { code, stderr } = await ended;
    expect([code, stderr.match(/SHUTDOWN_UNCONFIRMED.*: p\/motor$/gm)?.length]).toEqual([1, 1]);
  });

  it("takes a stop over HTTP while it starts, and no call", async () => {
    const slow = fakeProvider("q", { hold: ["hello"] }, { hello_timeout_ms: 600_000 });
    const fake = fakeProvider("p");
    const cwd = folderWith({ providers: [fake.entry, slow.entry] });
    const { output } = start(["run", "m.yaml"], { cwd });
    await expect.poll(fake.ran).toEqual(["motor.safe_state()"]);
    const [url] = /http:\S+/.exec(output.stderr);
    const body = { provider_id: "p", device_id: "motor", function_id: 1, args: { rpm: 7 } };

    expect((await send(`${url}/v0/call`, { body })).status).toBe(503);
    expect((await send(`${url}/v0/estop`, { body: {} })).status).toBe(200);
    slow.set({ hold: [] });
    await expect.poll(() => output.stderr).toContain("Runtime Ready");
    expect((await send(`${url}/v0/call`, { body })).text).toContain("emergency stop is engaged");
    expect(fake.ran()).toEqual(["motor.safe_state()", "motor.safe_state()"]);
  });
});

describe("checks and flags", () => {
  const files = {
    "ok.yaml":
      "runtime: {name: rig}\nproviders: [{id: p, command: gone}]\nautomation: {enabled: on, behavior_tree: bad.xml}",
    "bad.yaml": "providers: [{id: p, comand: x}]",
    "bad.xml": "<root>\n<BehaviorTree><Nope/></BehaviorTree></root>",
  };
  it.each([
    [["--check-config", "ok.yaml"], 0, /^Config valid: rig, 1 provider\(s\), port 8080\n$/],
    [
      ["--check-config", "bad.yaml"],
      1,
      /^ERROR: .*bad.yaml:1:13.*\nWARNING: .*did you mean "command"/,
    ],
    [["--check-config"], 1, /argument missing/],
    [["--config", "gone.yaml"], 1, /^ERROR: .*gone.yaml was not found/],
    [["--nope"], 1, /unknown option/],
    [["-V"], 0, /^bowler \d/],
    [["check", "ok.yaml"], 1, /TREE_INVALID.*bad.xml:2:15/],
    [["check", join(repoRoot, "examples/heater/heater.xml")], 0, /^Tree valid/],
    [["check", join(repoRoot, "examples/workbench/arm.robot.yaml")], 0, /^Robot valid/],
  ])("%j exits %i", async (args, exit, pattern) => {
    const { code, stdout, stderr } = await bowler(args, { cwd: tempFolder(files) });
    expect([code, exit === 0 ? stdout : stderr]).toEqual([exit, expect.stringMatching(pattern)]);
  });
});

describe("the client commands", () => {
  const handle = "echo/a b/c";

  it("list, call, watch and stop a running machine", async () => {
    const sim = { id: "sim", command: process.execPath, args: [BOWLER, "provider", "sim"] };
    const { url, runtime } = await serve({
      providers: [ECHO, sim],
      automation: automationWith("<AlwaysSuccess/>"),
      http: { auth_enabled: true, auth_token: "t0ken" },
    });
    const env = { ...process.env, BOWLER_URL: url, BOWLER_API_TOKEN: "t0ken" };
    const out = async (...args: string[]) => {
      const { code, stdout, stderr } = await bowler(args, { env });
      return code === 0 ? stdout : `${code} ${stderr}`;
    };
    const watch = start(["watch", "echo", "--json"], { env });

    expect(await out("devices")).toMatch(/^DEVICE {13}TYPE.*\n(.*\n)*sim\/tempctl0 {7}sim\./);
    expect(await out("call", handle, "set")).toMatch(/^1 ERROR: \[MODE_REFUSED\]/);
    expect(await out("mode", "manual")).toBe("MANUAL\n");
    expect(await out("call", handle, "set", "int64=1.5")).toContain("must be of type int64");
    await expect.poll(() => watch.output.stderr).toContain("Watching");
    await out(
      "call",
      handle,
      "set",
      "uint64=18446744073709551615",
      "string=007\u001b[2J",
      "double=2",
    );
    expect(runtime.state.signal(handle, "string").value).toBe("007\u001b[2J");
    expect(await out("state", handle)).toMatch(/uint64 +18446744073709551615 +OK[^]*007\uFFFD\[2J/);

    expect(JSON.parse(await out("estop", "--json"))).toMatchObject({
      latched: true,
      fault_engaged: true,
    });
    expect(await out("estop", "--clear")).toBe("Stop cleared\n");
    await runtime.stop();
    expect(await watch.ended).toMatchObject({
      code: 0,
      stdout: expect.stringContaining(":18446744073709551615}"),
    });
    expect(await out("estop")).toMatch(/^1 ERROR: \[UNREACHABLE\]/);
  });

  it.each([
    ["q", 'no provider "q"; known: p'],
    ["/motor", 'no provider ""; known: p'],
    ["p/moter", 'p has no device "moter"; known: motor'],
    ["p/motor/sped", 'p/motor has no signal "sped"; known: estop, speed'],
  ])("watch refuses %s, which would stay silent", async (target, problem) => {
    const { url } = await serve({ providers: [fakeProvider("p").entry] });
    expect(await bowler(["watch", target, "--url", url])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(problem),
    });
  });

  it("watch takes a signal of a device whose id holds a slash", async () => {
    const { url, runtime } = await serve({ providers: [ECHO] });
    const { output } = start(["watch", `${handle}/int64`, "--url", url]);
    await expect.poll(() => output.stderr).toContain("Watching");
    await runtime.call(handle, "set", { double: 3, int64: 7 });
    await expect.poll(() => output.stdout).toMatch(/echo\/a b\/c\/int64 +7 +OK/);
    expect(output.stdout).not.toContain("double");
  });

  it("state takes one signal, and shows it without the noise of arithmetic", async () => {
    const { url, runtime } = await serve({ providers: [ECHO] });
    await runtime.call(handle, "set", { double: 0.1 + 0.2 });
    const state = (...args: string[]) => bowler(["state", ...args, "--url", url]);
    expect((await state(`${handle}/double`)).stdout).toMatch(
      /^DEVICE.*\necho\/a b\/c +double +0\.3 +OK.*\n$/,
    );
    expect((await state(`${handle}/double`, "--json")).stdout).toContain("0.30000000000000004");
    expect((await state(`${handle}/doubel`)).stderr).toContain('has no signal "doubel"');
  });

  it("estop stops despite a misspelt flag and then reports it, but clears nothing", async () => {
    const { url, runtime } = await serve();
    expect(await bowler(["estop", "--tokn", "secret", "--url", url])).toMatchObject({
      code: 1,
      stdout: expect.stringContaining("Stop latched"),
      stderr: expect.stringContaining(`no option --tokn; the stop was sent to ${url}`),
    });
    expect((await bowler(["estop", "--clear", "--ulr", "--url", url])).code).toBe(1);
    expect(runtime.safety().latch).toMatchObject({ reason: "asked for over HTTP" });
  });

  it("estop says when it has stopped only a replay", async () => {
    const golden = join(repoRoot, "test/recording/format-1.mcap");
    const { output } = start(["log", "replay", golden, "--port", "0"]);
    await expect.poll(() => output.stderr).toContain("Runtime Ready");
    const [url] = /http:\S+/.exec(output.stderr);
    expect((await bowler(["estop", "--url", url])).stderr).toContain("reached no hardware");
  });

  it("estop takes stray words as its reason, but clears nothing with them", async () => {
    const { url, runtime } = await serve();
    expect((await bowler(["estop", "right", "now", "--url", url])).code).toBe(0);
    expect((await bowler(["estop", "--clear", "p/motor", "--url", url])).code).toBe(1);
    expect(runtime.safety().latch).toMatchObject({ reason: "right now" });
  });

  it("estop does not call confirmed what a provider could not verify", async () => {
    const { url } = await serve({ providers: [UNVERIFIED_ENTRY] });
    expect(await bowler(["estop", "--url", url])).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/p\/relay\/safe_state +UNVERIFIED: the relay has no feedback/),
    });
  });

  it("estop exits 1 when a safe call is not confirmed", async () => {
    const fake = fakeProvider("p");
    const { url } = await serve({ providers: [fake.entry] });
    fake.set({ failing: { call: "INTERNAL" } });
    expect(await bowler(["estop", "--url", url])).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(/p\/motor\/safe_state +FAILED/),
      stderr: expect.not.stringContaining("recording"),
    });
  });
});
