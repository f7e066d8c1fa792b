// Random mishaps of two providers at random moments, with every call accounted for.
import { existsSync, readdirSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { startRuntime, type Runtime } from "bowler-sdk";
import fc from "fast-check";
import { expect, it } from "vitest";
import { fakeProvider, isAlive, type Fake } from "../support/fake.js";
import { tempFolder } from "../support/files.js";
import { outcome } from "../support/machine.js";
import { RESTARTING, ROUNDS, SEED } from "./rounds.js";

const ORDINARY_FAILURES =
  /^(ok|EMERGENCY_STOP|MADE_SAFE|SUPERSEDED|QUEUE_FULL|TIMEOUT|PROVIDER_UNAVAILABLE)$/;

const step = fc.record({
  act: fc.constantFrom(
    "call",
    "call",
    "flood",
    "flood",
    "kill",
    "freeze",
    "garbage",
    "slow",
    "lose",
  ),
  victim: fc.nat(1),
  pauseMs: fc.nat(15),
});
const round = fc.record({
  steps: fc.array(step, { minLength: 2, maxLength: 6 }),
  stopAt: fc.nat(6),
  frozenForMs: fc.nat(400),
});

const openDescriptors = () =>
  existsSync("/proc/self/fd") ? readdirSync("/proc/self/fd").length : 0;

function signal(runtime: Runtime, id: string, name: NodeJS.Signals) {
  const { pid } = runtime.providers().find((provider) => provider.id === id)!;
  if (pid !== undefined && isAlive(pid)) process.kill(pid, name);
}

/** Lists each moment at which a provider was known to be down and a reading of it was still OK. */
function watchReadings(runtime: Runtime) {
  const violations: string[] = [];
  const check = () => {
    for (const { id, pid } of runtime.providers()) {
      if (pid === undefined && runtime.state.signal(`${id}/motor`, "speed")?.quality === "OK")
        violations.push(id);
    }
  };
  runtime.onEvent(check);
  return violations;
}

/** What a provider's living process was last told, and whether anything drove it after a safe call. */
function checkJournal(fake: Fake, firstRefused: number) {
  const sent = fake
    .got()
    .flatMap((what) => /set_speed\((\d+)\)/.exec(what)?.[1] ?? [])
    .map(Number);
  expect(
    sent.filter((serial) => serial >= firstRefused),
    "calls that the stop should have refused",
  ).toEqual([]);
  const ran = fake.journal().filter(({ pid, ran }) => ran && pid === fake.pids().at(-1));
  expect(ran.at(-1)?.ran).toBe("motor.safe_state()");
}

it(
  `the stop, the readings and every call hold through ${ROUNDS} rounds of chaos`,
  { timeout: 60_000 + ROUNDS * 5000 },
  async () => {
    const fakes = ["p0", "p1"].map((id) => fakeProvider(id, {}, RESTARTING));
    const descriptors = openDescriptors();
    const runtime = await startRuntime({
      config: {
        providers: fakes.map(({ entry }) => entry),
        polling: { interval_ms: 20 },
        runtime: { shutdown_timeout_ms: 500 },
      },
      dataDir: tempFolder(),
    });
    const violations = watchReadings(runtime);
    const tally: Record<string, number> = {};
    let serial = 0;

    try {
      for (const { steps, stopAt, frozenForMs } of fc.sample(round, {
        seed: SEED,
        numRuns: ROUNDS,
      })) {
        const calls = new Map<number, Promise<string>>();
        const drive = (id: string) =>
          calls.set(++serial, outcome(runtime.call(`${id}/motor`, "set_speed", { rpm: serial })));
        let stop: Promise<unknown> | undefined;
        let firstRefused = Infinity;
        const engage = () => {
          firstRefused = serial + 1;
          stop = runtime.emergencyStop();
        };

        for (const [index, { act, victim, pauseMs }] of steps.entries()) {
          if (index === stopAt) engage();
          const fake = fakes[victim]!;
          const { id } = fake.entry;
          if (act === "call") drive(id);
          if (act === "flood") for (let n = 0; n < 40 + 10 * pauseMs; n++) drive(id);
          if (act === "kill") signal(runtime, id, "SIGKILL");
          if (act === "freeze") signal(runtime, id, "SIGSTOP");
          if (act === "garbage") fake.set({ print: "\xff\xff\xff\xff" });
          if (act === "slow") fake.set({ workMs: { set_speed: 25 * pauseMs } });
          if (act === "lose") fake.set({ failing: { readSignals: "UNAVAILABLE" } });
          tally[act] = (tally[act] ?? 0) + 1;
          // These pauses are the random moments, not waits for anything.
          if (pauseMs > 3) await sleep(pauseMs);
        }
        if (!stop) engage();
        for (const { entry } of fakes) drive(entry.id);
        if (steps.some(({ act }) => act === "freeze")) await sleep(frozenForMs);
        for (const fake of fakes) {
          fake.set({ print: "", workMs: {}, failing: {} });
          signal(runtime, fake.entry.id, "SIGCONT");
        }

        await stop;
        const received = new Set(fakes.flatMap((fake) => fake.got()));
        for (const [number, call] of calls) {
          const code = await call;
          tally[code] = (tally[code] ?? 0) + 1;
          expect(code).toMatch(ORDINARY_FAILURES);
          if (code === "ok" || /STOP|SAFE|SUPERSEDED|FULL/.test(code)) {
            expect(received.has(`motor.set_speed(${number})`), `call ${number} was ${code}`).toBe(
              code === "ok",
            );
          }
        }
        await expect
          .poll(() => {
            for (const fake of fakes) checkJournal(fake, firstRefused);
            return (
              runtime.providers().every(({ responsive }) => responsive) &&
              runtime.state.devices().every(({ quality }) => quality === "OK")
            );
          })
          .toBe(true);
        expect(violations).toEqual([]);
        for (const fake of fakes) fake.forget();
        await runtime.clearEmergencyStop();
      }
    } finally {
      await runtime.stop();
    }

    expect(fakes.flatMap((fake) => fake.pids()).filter(isAlive)).toEqual([]);
    // Node keeps a few for good, once it has had a child.
    await expect.poll(openDescriptors).toBeLessThanOrEqual(descriptors + 2);
    expect(Object.keys(tally)).toEqual(
      expect.arrayContaining(["ok", "kill", "freeze", "garbage", "EMERGENCY_STOP", "SUPERSEDED"]),
    );
    if (process.env.BOWLER_CHAOS_ROUNDS)
      console.log({ ...tally, processes: fakes.flatMap((fake) => fake.pids()).length });
  },
);
