// A tree and a script drive a pump, a robot and a vloop target, through random mishaps and a stop.
import { fork } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { expect, it, onTestFinished } from "vitest";
import { isAlive } from "../support/fake.js";
import { assembleHardware } from "./hardware.js";
import { ROUNDS, SEED } from "./rounds.js";

const OUTPUTS = ["pump", "robot", "loop"];

async function startApp(setUp: object) {
  const child = fork(join(import.meta.dirname, "app.mjs"), [JSON.stringify(setUp)], {
    execArgv: [],
    stdio: ["ignore", "ignore", "pipe", "ipc"],
  });
  const exited = once(child, "exit");
  onTestFinished(async () => void (child.kill(), await exited));
  let log = "";
  child.stderr.on(
    "data",
    (text) => (log = (log + text).replaceAll(/.*x{1000}\n/g, "").slice(-6000)),
  );
  const answers = new Map();
  child.on("message", ({ id, ...answer }) => answers.get(id)?.(answer));
  await once(child, "message");
  let asked = 0;
  async function ask(act: string, ...args: unknown[]) {
    const id = ++asked;
    child.send({ id, act, args });
    const { value, error } = await new Promise((resolve) => {
      const giveUp = setTimeout(resolve, 30_000, { error: `the app did not answer "${act}"` });
      answers.set(id, (answer) => (clearTimeout(giveUp), resolve(answer)));
    });
    answers.delete(id);
    if (error) throw new Error(error);
    return value;
  }
  return { child, exited, ask, log: () => log };
}

/** `restarted` gets the hardware that may not be driven again before an operator says so. */
const MISHAPS = {
  kill: ({ app }, { victim }) => app.ask("signal", victim, "SIGKILL").catch(() => {}),
  freeze: ({ app }, { victim }) => app.ask("signal", victim, "SIGSTOP").catch(() => {}),
  stall: ({ app }, { pauseMs }) => void app.ask("stall", 20 * pauseMs),
  blockLog({ app }) {
    app.child.stderr.pause();
    return app.ask("chatter");
  },
  muteBoard: ({ hardware }) => hardware.muteBoard(true),
  rebootBoard({ hardware, restarted }) {
    hardware.rebootBoard();
    hardware.forget("robot");
    restarted.add("robot");
  },
  async restartTarget({ hardware, restarted }) {
    await hardware.restartTarget();
    restarted.add("loop");
  },
};

const STOPS = {
  software: ({ app }) => app.ask("stop"),
  button: ({ hardware }) => hardware.panel.set({ estop: true }),
};

const round = fc.record({
  mishaps: fc.array(
    fc.record({
      act: fc.constantFrom(...Object.keys(MISHAPS)),
      victim: fc.constantFrom(...OUTPUTS, "pump", "panel"),
      pauseMs: fc.nat(60),
    }),
    { minLength: 1, maxLength: 4 },
  ),
  stop: fc.constantFrom(...Object.keys(STOPS)),
  /** If 0, the stop comes while the app is starting anew. */
  lot: fc.nat(9),
  pauseMs: fc.nat(400),
});

async function driveAll({ app, hardware }) {
  hardware.panel.set({ estop: false });
  hardware.forget(...OUTPUTS);
  const isDriven = () => {
    const { pump, robot } = hardware.sent();
    return pump.at(-1) && robot.at(-1) && hardware.isHeaterOn();
  };
  await expect
    .poll(async () => {
      const { mode, disarmed, position } = await app.ask("status");
      if (mode === "AUTO" && disarmed.length === 0) return isDriven() && position;
      await app.ask("drive");
    })
    .toBe("OK");
}

/** Ends the app while it drives, and returns once the next one has begun to start. */
async function restartApp(world, pauseMs: number) {
  const { app, hardware } = world;
  app.child.kill(pauseMs % 2 ? "SIGINT" : "SIGQUIT");
  expect(await app.exited).toEqual([0, null]);
  expectSafe(hardware);
  hardware.forget(...OUTPUTS);
  world.app = await startApp(hardware.setUp);
  world.restarted = new Set(OUTPUTS);
}

function expectSafe(hardware) {
  const { pump, robot } = hardware.sent();
  const driven = { pump: pump.at(-1), robot: robot.at(-1), loop: hardware.isHeaterOn() };
  expect(OUTPUTS.filter((output) => driven[output])).toEqual([]);
}

async function play(world, { mishaps, stop, lot, pauseMs }, count) {
  const { hardware } = world;
  await driveAll(world);
  world.restarted = new Set();
  if (lot === 0) await restartApp(world, pauseMs);
  for (const mishap of lot === 0 ? [] : mishaps) {
    await MISHAPS[mishap.act](world, mishap);
    count(mishap.act);
    // These pauses are the random moments, not waits for anything.
    await sleep(mishap.pauseMs);
  }
  await sleep(pauseMs);
  const { app } = world;
  const stopping = STOPS[stop](world);
  count(lot === 0 ? "during the start" : stop);
  await sleep(pauseMs / 4);

  hardware.muteBoard(false);
  await app.ask("started");
  for (const id of [...OUTPUTS, "panel"]) await app.ask("signal", id, "SIGCONT").catch(() => {});
  await stopping;
  await expect
    .poll(async () => {
      const status = await app.ask("status");
      expectSafe(hardware);
      return status;
    })
    .toMatchObject({ latch: expect.anything(), mode: "FAULT", isWell: true });
  app.child.stderr.resume();

  const sent = hardware.sent();
  const drivenAnew = [...world.restarted].filter((output) => sent[output].includes(true));
  expect(drivenAnew, "driven after a restart, with no re-arming").toEqual([]);
  if (lot !== 0 && world.restarted.has("robot"))
    await expect.poll(async () => (await app.ask("status")).position).toBe("FAULT");

  // A stop of its own goes behind whatever may still be on its way to a device.
  hardware.forget(...OUTPUTS);
  await expect.poll(async () => (await app.ask("stop")).achieved).toBe(true);
  expect(Object.values(hardware.sent()).flat(), "driven during the stop").not.toContain(true);
}

it(
  `every output ends safe, and none is driven after its restart, through ${ROUNDS} rounds`,
  { timeout: 120_000 + ROUNDS * 15_000 },
  async () => {
    const hardware = await assembleHardware();
    const world = { hardware, app: await startApp(hardware.setUp) };
    await world.app.ask("started");
    const tally = {};
    const count = (name) => (tally[name] = (tally[name] ?? 0) + 1);

    const rounds = fc.sample(round, { seed: SEED, numRuns: ROUNDS, unbiased: true });
    for (const [index, each] of rounds.entries()) {
      await play(world, each, count).catch((cause) => {
        throw new Error(`round ${index}: ${JSON.stringify(each)}\n${world.app.log()}`, { cause });
      });
    }

    world.app.child.kill("SIGTERM");
    expect(await world.app.exited).toEqual([0, null]);
    expect([...hardware.pump.pids(), ...hardware.panel.pids()].filter(isAlive)).toEqual([]);
    const kinds = [...Object.keys(MISHAPS), ...Object.keys(STOPS), "during the start"];
    expect(Object.keys(tally).sort()).toEqual(kinds.sort());
    if (process.env.BOWLER_CHAOS_ROUNDS) console.log(tally);
  },
);
