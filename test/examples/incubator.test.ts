import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { checkFile, startRuntime } from "bowler-sdk";
import { createProvider, streamChannel } from "bowler-sdk/adpp";
import { VirtualClock } from "bowler-sdk/testing";
import { expect, it, onTestFinished } from "vitest";
import { parse } from "yaml";
import { Chamber } from "../../examples/incubator/chamber.js";
import { send } from "../http/served.js";
import { samplesIn } from "../recording/support.js";
import { childrenOf } from "../support/fake.js";
import { repoRoot, tempFolder } from "../support/files.js";
import { near } from "../support/near.js";

const FOLDER = join(repoRoot, "examples/incubator");
const FILE = join(FOLDER, "bowler.yaml");
const TEMPERATURE = "derived/values/temperature";
const [MINUTE, HOUR] = [60_000, 3_600_000];

/** The example, polled once a minute, with its chamber in this process and on the same clock. */
async function onVirtualTime() {
  const clock = new VirtualClock({ epochMs: Date.UTC(2027, 0, 4) });
  const chamber = new Chamber(() => clock.now());
  const provider = createProvider({ name: "incubator", version: "1", devices: [chamber.device()] });
  const server = createServer({ noDelay: true }, (socket) => {
    provider.serve(streamChannel({ input: socket, output: socket })).catch(() => {});
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => void server.close());
  const relay = `const s = net.connect({ port: ${server.address().port}, host: "127.0.0.1", noDelay: true }); process.stdin.pipe(s).pipe(process.stdout)`;

  const config = parse(readFileSync(FILE, "utf8"));
  Object.assign(config.providers[0], {
    command: process.execPath,
    args: ["-e", relay],
    timeout_ms: HOUR,
  });
  Object.assign(config, { polling: { interval_ms: MINUTE }, health: { interval_ms: HOUR } });
  config.automation.behavior_tree = join(FOLDER, "recipe.xml");
  const runtime = await startRuntime({ config, clock, dataDir: tempFolder() });
  onTestFinished(() => runtime.stop());

  const read = (handle: string, id: string) => runtime.state.signal(handle, id);
  const age = () => read("box/chamber", "probe").ageMs;
  const isApplied = () =>
    read("box/chamber", "power").value === read("regulators/heat", "output").value;
  /** A poll is passed over while the last is still out, so one minute may go unread, but not two. */
  async function pass(ms: number) {
    for (const end = clock.now() + ms; clock.now() < end;) {
      clock.jumpTo(clock.now() + MINUTE);
      const began = performance.now();
      const isRead = () => age() === 0 || (age() <= MINUTE && performance.now() - began > 200);
      do await setImmediate();
      while (!(isRead() && isApplied()) && performance.now() - began < 20_000);
      expect(isRead() && isApplied()).toBe(true);
    }
  }
  return { runtime, clock, chamber, pass };
}

it("has no warning", async () => expect((await checkFile(FILE)).warnings).toEqual([]));

it(
  "runs its week on the virtual clock, with a pause on the third day",
  { timeout: 300_000 },
  async () => {
    const { runtime, clock, chamber, pass } = await onVirtualTime();
    const start = clock.wall();
    const run = await runtime.runs.open();
    await runtime.setMode("MANUAL");
    await runtime.setMode("AUTO");
    await pass(50 * HOUR);
    expect(chamber.celsius).toEqual(near(37, 0.01));
    await runtime.setMode("MANUAL");
    await pass(3 * HOUR);
    await runtime.setMode("AUTO");
    await pass(117.5 * HOUR);
    expect([runtime.automation.status().execution, chamber.celsius]).toEqual([
      "running",
      near(30, 0.01),
    ]);
    await pass(HOUR);
    expect([runtime.automation.status().execution, chamber.power]).toEqual(["completed", 0]);
    const unseen = () =>
      runtime.alarms.list().flatMap(({ id, acknowledged }) => (acknowledged ? [] : id));
    expect(unseen()).toEqual(["finished"]);

    const stages = (await runtime.runs.events(run.id)).filter(({ type }) => type === "tree_log");
    expect(
      stages.map(({ payload, recordedAt }) => [payload.message, (recordedAt - start) / HOUR]),
    ).toEqual(
      [
        [37, 0],
        [37, 53],
        [42, 145],
        [30, 147],
      ].map(([celsius, hour]) => [`The setpoint is ${celsius}`, near(hour, 0.2)]),
    );
    const { series } = await runtime.history.query({
      sources: [TEMPERATURE],
      from: start,
      to: start + 171 * HOUR,
      points: 171,
    });
    const hours = series[0].buckets;
    expect([hours.length, hours.filter(({ gap }) => gap)]).toEqual([171, []]);
    expect([2, 100, 146, 170].map((hour) => hours[hour].mean)).toEqual(
      [37, 37, 42, 30].map((celsius) => near(celsius, 0.05)),
    );
    expect(Math.max(...hours.map(({ max }) => max))).toBeLessThan(42.5);

    await runtime.setMode("MANUAL");
    await runtime.call("regulators/heat", "enable");
    chamber.roomCelsius = 60;
    await pass(HOUR);
    expect([unseen().sort(), runtime.state.signal("regulators/heat", "state").value]).toEqual([
      ["finished", "too_hot"],
      "off",
    ]);
    expect((await runtime.runs.close(run.id)).data.isWhole).toBe(true);
  },
);

async function bowlerRun(dataDir: string) {
  const args = [
    join(repoRoot, "dist/entries/bowler.js"),
    "run",
    FILE,
    "--port",
    "0",
    "--data-dir",
    dataDir,
  ];
  const child = spawn(process.execPath, args, { stdio: ["ignore", "ignore", "pipe"] });
  const ended = once(child, "close");
  onTestFinished(async () => void (child.kill(), await ended));
  let log = "";
  child.stderr.on("data", (text) => (log += text));
  await expect.poll(() => log, { timeout: 60_000 }).toContain("Runtime Ready");
  const [url] = /http:\S+/.exec(log);
  const ask = async (path: string, body?: object) =>
    (await send(`${url}/v0/${path}`, { body })).json;
  const value = async (handle: string, id: string) =>
    Object.values((await ask(`state/${handle}?signal_id=${id}`)).values[0].value)[1];
  return { child, ended, ask, value };
}

it("goes on after its processes are killed in mid-recipe", { timeout: 180_000 }, async () => {
  const dataDir = tempFolder();
  const first = await bowlerRun(dataDir);
  const providerPid = () => childrenOf(first.child.pid)[0];
  await first.ask("parameters", { name: "grow_hours", value: 0 });
  const { run } = await first.ask("runs", { label: "night" });
  for (const mode of ["MANUAL", "AUTO"]) await first.ask("mode", { mode });
  const heats = ({ value }) => expect.poll(() => value("box/chamber", "power")).toBe(100);
  await heats(first);

  const pid = providerPid();
  process.kill(pid, "SIGKILL");
  const alarm = async () =>
    (await first.ask("alarms")).alarms.find(({ id }) => id === "provider.box");
  await expect.poll(alarm).toMatchObject({ active: false, acknowledged: false });
  await heats(first);
  // A change of a parameter is saved at once, and all else with it.
  let hours = 24;
  async function savedTimeLeft({ ask }) {
    await ask("parameters", { name: "recover_hours", value: ++hours });
    const saved = readFileSync(join(dataDir, "resume.json"), "utf8");
    return saved.includes("shock/Sequence/Hold")
      ? Number(/"left_ms":(\d+)/.exec(saved)[1])
      : Infinity;
  }
  await expect.poll(() => savedTimeLeft(first), { interval: 200 }).toBeLessThan(2 * HOUR - 2000);
  for (const victim of [first.child.pid, providerPid()]) process.kill(victim, "SIGKILL");
  await first.ended;
  const killedAt = Date.now();

  const second = await bowlerRun(dataDir);
  await heats(second);
  expect([
    (await second.ask("mode")).mode,
    await second.value("regulators/heat", "setpoint"),
  ]).toEqual(["AUTO", 42]);
  expect((await second.ask("runs")).runs).toMatchObject([
    { run_id: run.run_id, state: "open", data: { whole: false, interruptions: 1 } },
  ]);
  expect(await savedTimeLeft(second)).toBeLessThan(2 * HOUR - 2000);
  const { series } = await second.ask(
    `history?source=${TEMPERATURE}&from=${killedAt}&to=${killedAt + 10}&points=1`,
  );
  expect(series[0].buckets).toMatchObject([{ gap: true, mean: null }]);
  second.child.kill();
  await second.ended;
  expect(await samplesIn(run.recording, { sources: ["runtime/gap"] })).toMatchObject([
    { metadata: { cause: "not_running" } },
  ]);
  const said = await samplesIn(run.recording, { sources: ["events/tree_log"] });
  expect(said.map(({ value }) => value.message.slice(-2))).toEqual(["37", "42", "42"]);
});
