import { once } from "node:events";
import { connect as connectTcp, createServer, type AddressInfo, type Socket } from "node:net";
import { join } from "node:path";
import type { Runtime } from "bowler-sdk";
import { serveDisplay, serveKernel, type DisplayOptions } from "bowler-sdk/server";
import { describe, expect, it, onTestFinished } from "vitest";
import { bowler, connect } from "../kernel/support.js";
import { cable } from "../nats/rig.js";
import { fakeProvider } from "../support/fake.js";
import { repoRoot } from "../support/files.js";
import { runMachine, withModes } from "../support/machine.js";
import { SOURCES, VARIABLES, variablesScript } from "./support.js";

async function kernelOf(config: object = { providers: [SOURCES], polling: { interval_ms: 10 } }) {
  const machine = await runMachine([], config);
  const { address } = await serveKernel(machine.runtime, { port: 0 });
  return { ...machine, client: await connect(address) };
}

async function startDisplay(options: DisplayOptions = {}) {
  const display = await serveDisplay({ port: 0, httpPort: 0, ...options });
  onTestFinished(() => display.runtime.stop());
  return display;
}

const showVariables = (runtime: Runtime) =>
  void runtime.runScript(variablesScript()).catch(() => {});
const portOf = (address: string) => Number(address.split(":")[1]);

describe("DataLogging", () => {
  it("lists the sources, and watches one from its present value on, exactly", async () => {
    const { runtime, client } = await kernelOf();
    const { sources, details } = await client.call("DataLogging.ListSources");
    expect(sources).toEqual(runtime.data.sources().map(({ name }) => name));
    expect(details).toContainEqual({ name: "p/busy/count", type: "int64", unit: "" });

    await runtime.call("p/d", "put", { uint64: 2n ** 53n + 1n });
    const seen = [];
    for await (const sample of client.stream("DataLogging.Watch", { sourceName: "p/d/uint64" })) {
      expect(sample).toMatchObject({ quality: "OK", type: "uint64" });
      expect(Math.abs(Number(sample.timestamp?.seconds) - Date.now() / 1000)).toBeLessThan(60);
      if (seen.push(sample.value) === 2) break;
      await runtime.call("p/d", "put", { uint64: 2n ** 64n - 1n });
    }
    expect(seen).toMatchObject([{ int64: "9007199254740993" }, { uint64: "18446744073709551615" }]);

    const unknown = client.stream("DataLogging.Watch", { sourceName: "p/d/nothing" });
    await expect(unknown[Symbol.asyncIterator]().next()).rejects.toMatchObject({
      code: "SOURCE_NOT_FOUND",
    });
  });

  it("gives a transform as a matrix too, for a variable that is set later", async () => {
    const { runtime, client } = await kernelOf();
    const watch = client.stream("DataLogging.Watch", { sourceName: "variables/show.ts/pose" });
    const next = watch[Symbol.asyncIterator]().next();
    showVariables(runtime);
    const bytes = Buffer.from((await next).value.value.frameTransform);
    // A turn about z, whose half angle has the cosine 0.6.
    const expected = [-0.28, -0.96, 0, 100, 0.96, -0.28, 0, -250, 0, 0, 1, 0.07, 0, 0, 0, 1];
    expected.forEach((entry, at) => expect(bytes.readDoubleBE(8 * at)).toBeCloseTo(entry, 12));
  });
});

describe("a display", () => {
  it("that comes late shows readings and every type of variable, and marks them when the push ends", async () => {
    const { runtime, client, logText } = await kernelOf();
    const early = await startDisplay();
    await early.runtime.stop();
    await client.call("DisplaySettings.SetAddress", { address: early.address, token: "secret" });
    await expect.poll(() => logText()).toContain("gets nothing: it cannot be reached");
    await runtime.call("p/d", "put", { int64: -(2n ** 63n) });
    showVariables(runtime);

    const { runtime: shown } = await startDisplay({ port: portOf(early.address), token: "secret" });
    const reading = () => shown.state.signal("p/d", "int64");
    await expect.poll(reading).toMatchObject({ value: -(2n ** 63n), quality: "OK" });
    await expect
      .poll(() => Object.fromEntries(shown.scripts()[0]?.variables ?? []))
      .toEqual(
        Object.fromEntries(Object.entries(VARIABLES).map(([name, { value }]) => [name, value])),
      );
    expect(shown.device("p/d")?.functions).toEqual(runtime.device("p/d")?.functions);

    await client.call("DisplaySettings.SetAddress", { address: "" });
    await expect.poll(() => reading()?.quality).toBe("STALE");
    expect(shown.scripts()).toEqual([]);
  });

  it("refuses a wrong token and a second kernel", async () => {
    const { address, runtime: shown } = await startDisplay({ token: "secret" });
    const [first, second] = [await kernelOf(), await kernelOf()];
    await first.client.call("DisplaySettings.SetAddress", { address, token: "wrong" });
    await expect
      .poll(() => first.logText())
      .toContain("gets nothing: the token is missing or wrong");
    expect(shown.devices()).toEqual([]);
    await first.client.call("DisplaySettings.SetAddress", { address, token: "secret" });
    await expect.poll(() => shown.devices().length).toBeGreaterThan(0);
    await second.client.call("DisplaySettings.SetAddress", { address, token: "secret" });
    await expect.poll(() => second.logText()).toContain("it shows another kernel");
  });

  it("behind a stalled link looks stale, delays no call, and then catches up", async () => {
    const { runtime, client } = await kernelOf();
    const { address, runtime: shown } = await startDisplay();
    let link: { from: Socket; to: Socket } | undefined;
    const relay = createServer((from) => {
      const to = connectTcp(portOf(address), "127.0.0.1");
      link = { from, to };
      for (const socket of [from, to]) socket.on("error", () => {});
      from.pipe(to).pipe(from);
    }).listen(0, "127.0.0.1");
    onTestFinished(() => void relay.close());
    await once(relay, "listening");
    const { port } = relay.address() as AddressInfo;
    await client.call("DisplaySettings.SetAddress", { address: `127.0.0.1:${port}` });
    await runtime.call("p/d", "put", { double: 1 });
    const reading = () => shown.state.signal("p/d", "double");
    await expect.poll(() => reading()?.quality).toBe("OK");

    link!.from.unpipe(link!.to);
    await runtime.call("p/d", "put", { double: 7 });
    // 45 MB in all, which is more than may wait.
    for (let fill = 0; fill < 60; fill++) {
      await runtime.call("p/d", "put", { bytes: new Uint8Array(2 ** 18).fill(fill) });
    }
    await expect.poll(() => reading()?.quality).toBe("STALE");
    link!.from.pipe(link!.to);
    await expect.poll(reading).toMatchObject({ value: 7, quality: "OK" });
    await expect.poll(() => (shown.state.signal("p/d", "bytes")?.value as Uint8Array)[0]).toBe(59);
  });

  it("shows each reading of a silent kernel as stale at its own limit", async () => {
    const devices = [
      { id: "quick", staleAfterMs: 300 },
      { id: "slow", staleAfterMs: 600_000 },
    ];
    const { client } = await kernelOf({ providers: [fakeProvider("p", { devices }).entry] });
    const { address, runtime: shown } = await startDisplay();
    const link = await cable(portOf(address));
    await client.call("DisplaySettings.SetAddress", { address: new URL(link.url).host });
    const qualities = () =>
      devices.map(({ id }) => shown.state.signal(`p/${id}`, "speed")?.quality);
    await expect.poll(qualities).toEqual(["OK", "OK"]);

    link.hold();
    await expect.poll(qualities).toEqual(["STALE", "OK"]);
    link.mend();
  });

  it("as a command serves the kernel's mode, stop and robot, and takes no write", async () => {
    const { runtime, client } = await kernelOf({
      providers: [{ id: "arm", robot: join(repoRoot, "examples/workbench/arm.robot.yaml") }],
      automation: withModes(),
    });
    const { output } = bowler(["display", "--port", "0", "--http-port", "0"]);
    await expect.poll(() => output.stderr).toMatch(/Display Ready.*\n/);
    const [, address, url] = /push to (\S+), and open (\S+)/.exec(output.stderr)!;
    await client.call("DisplaySettings.SetAddress", { address });
    const get = async (path: string) => (await fetch(`${url}/v0/${path}`)).json();
    await expect.poll(() => get("runtime/status")).toMatchObject({ mode: "IDLE", read_only: true });

    await runtime.setMode("MANUAL");
    await runtime.call("arm/arm", "set_joints", { base: 30 });
    await expect
      .poll(() => get("state/arm/arm?signal_id=base"))
      .toMatchObject({ values: [{ value: { double: 30 } }] });
    const refused = await fetch(`${url}/v0/estop`, { method: "POST" });
    expect([refused.status, runtime.safety().latch]).toEqual([403, undefined]);
    await runtime.emergencyStop();
    await expect
      .poll(() => get("runtime/status"))
      .toMatchObject({ mode: runtime.mode, estop: { latched: true } });
  });
});
