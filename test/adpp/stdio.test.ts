import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { AdppClient, streamChannel } from "bowler-sdk/adpp";
import { describe, expect, it, onTestFinished } from "vitest";
import { typeErrors } from "../support/compile.js";
import { repoRoot, tempFolder } from "../support/files.js";
import { runMachine } from "../support/machine.js";

const CHATTY = `
import { serveStdio } from "bowler-sdk/adpp";
const functions = { chat: { run: () => console.log("hello") }, crash: { run: () => void setImmediate(() => { throw new Error("oops") }) } };
serveStdio({ name: "p", version: "1", devices: [{ id: "d", type: "t", functions, safeState: () => console.log("safe") }] });
console.log("banner");`;

function run() {
  const child = spawn(process.execPath, ["--input-type=module", "-e", CHATTY], { cwd: repoRoot });
  onTestFinished(() => void child.kill("SIGKILL"));
  let stderr = "";
  child.stderr.on("data", (chunk) => (stderr += chunk));
  const client = new AdppClient({
    channel: streamChannel({ input: child.stdout, output: child.stdin }),
    timeoutMs: 30_000,
  });
  return { child, client, ended: once(child, "close").then(([code]) => ({ code, stderr })) };
}

describe("a question on the command line", () => {
  const PROGRAM = `import { serveStdio } from ${JSON.stringify(pathToFileURL(join(repoRoot, "dist/adpp.js")))};
const touch = () => console.error("touched");
const checkConfig = (path) => { if (path !== "good.yaml") throw new Error("no port is named"); };
serveStdio({ name: "oven", version: "1.2.3", ready: touch, checkConfig, devices: [{ id: "d", type: "t", safeState: touch }] });`;

  it.each([
    [["--version"], 0, "oven 1.2.3\n", ""],
    [["--check-config", "good.yaml"], 0, "good.yaml is valid\n", ""],
    [["--check-config=bad.yaml"], 1, "", "bad.yaml is not valid: no port is named\n"],
    [["--check-config"], 1, "", "--check-config needs the path of a file\n"],
    [["--config-schema"], 2, "", "oven does not answer --config-schema\n"],
  ])("%j is answered without touching the device", (args, status, stdout, stderr) => {
    const program = join(tempFolder({ "oven.mjs": PROGRAM }), "oven.mjs");
    const ran = spawnSync(process.execPath, [program, ...args], { encoding: "utf8" });
    expect(ran).toMatchObject({ status, stdout, stderr });
  });
});

describe("a provider on stdio", () => {
  it("prints to stderr, and at the end of input goes safe and exits", async () => {
    const { client, ended } = run();
    await client.handshake();
    await client.call({ deviceId: "d", functionName: "chat" });
    client.close();
    expect(await ended).toEqual({ code: 0, stderr: "banner\nhello\nsafe\n" });
  });

  it.each([
    ["an oversized frame", 2, "ffffffff"],
    ["a cut-off frame", 2, "0900000008"],
    ["bytes that are no request", 3, "01000000ff"],
  ])("goes safe on %s, and exits with %i", async (_, code, hex) => {
    const { child, client, ended } = run();
    await client.handshake();
    child.stdin.end(Buffer.from(hex, "hex"));
    expect(await ended).toEqual({ code, stderr: expect.stringContaining("safe\n") });
  });

  it("goes safe on SIGTERM, and after an uncaught error", async () => {
    const [told, crashing] = [run(), run()];
    await Promise.all([told.client.handshake(), crashing.client.handshake()]);
    told.child.kill("SIGTERM");
    await crashing.client.call({ deviceId: "d", functionName: "crash" });
    expect(await told.ended).toEqual({ code: 0, stderr: "banner\nsafe\n" });
    expect(await crashing.ended).toEqual({
      code: 1,
      stderr: expect.stringMatching(/oops.*safe\n$/s),
    });
  });
});

it("the example provider runs in a machine", async () => {
  const args = [join(repoRoot, "examples/lamp/provider.js")];
  const { runtime } = await runMachine([], {
    providers: [{ id: "desk", command: process.execPath, args }],
  });
  await runtime.call("desk/lamp", "dim", { percent: 40 });
  expect(runtime.state.signal("desk/lamp", "brightness")?.value).toBe(40);
  await runtime.emergencyStop();
  expect(runtime.state.signal("desk/lamp", "brightness")?.value).toBe(0);
});

it("a handler's argument types are inferred", () => {
  const source = `
    import { defineDevice } from "bowler-sdk/adpp";
    defineDevice({
      id: "d",
      type: "t",
      // @ts-expect-error a double cannot be read as text
      signals: { s: { type: "double", read: () => "1" } },
      functions: {
        f: {
          args: { n: { type: "int64" }, x: { type: "double", optional: true }, m: { type: "string", allowedValues: ["a", "b"] } },
          run(args) {
            const right: { n: bigint; x: number | undefined; m: "a" | "b" } = args;
            // @ts-expect-error it may be absent
            args.x.toFixed();
            // @ts-expect-error it is not declared
            args.other;
            // @ts-expect-error it is not among the choices
            return right.m === "c" || args.m === "c";
          },
        },
      },
    });`;
  expect(typeErrors([join(tempFolder({ "device.mts": source }), "device.mts")])).toEqual([]);
});
