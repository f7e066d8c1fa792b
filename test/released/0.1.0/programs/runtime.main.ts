// Calls, events, errors, leases and the stop, on a clock of the program's own.
import assert from "node:assert/strict";
import { BowlerError, isBowlerError, startRuntime, stopOnExit } from "bowler-sdk";
import type { CallResult, Clock, EventBodies, Lease, LogEntry, Reading } from "bowler-sdk";
import type { Runtime, RuntimeEvent, RuntimeOptions, StopReport } from "bowler-sdk";
import { LAMP, room } from "./lamp-machine.js";

const WALL = Date.UTC(2040, 0, 1);
let skippedMs = 0;
const clock: Clock = {
  now: () => performance.now(),
  wall: () => WALL + skippedMs,
  setTimer(delayMs, expire) {
    const timer = setTimeout(expire, delayMs);
    return () => clearTimeout(timer);
  },
};

const log: LogEntry[] = [];
const seen: RuntimeEvent[] = [];
const options: RuntimeOptions = {
  config: { providers: [room] },
  clock,
  log: (entry) => log.push(entry),
  onEvent: (event) => seen.push(event),
};
const runtime: Runtime = await startRuntime(options);
const uninstall: () => void = stopOnExit(runtime);
const brightness = (): Reading | undefined => runtime.state.signal(LAMP, "brightness");

assert.deepEqual(
  runtime.devices().map(({ handle, providerId }) => [handle, providerId]),
  [[LAMP, "room"]],
);
assert.equal(runtime.providers()[0]?.info?.name, "lamp-provider");

// A filter narrows the type of its events.
const updates = runtime.events({ device: "lamp", signalId: "brightness", types: ["state_update"] });
const result: CallResult = await runtime.call(LAMP, "dim", { percent: 40 }, { caller: "app" });
assert.deepEqual(result.results, { previous: 0 });
for await (const event of updates) {
  if (event.type === "gap") assert.fail(`missed ${event.missed} events`);
  assert.deepEqual([event.handle, event.reading.value], [LAMP, 40]);
  break;
}

const switchings = runtime.state.signal(LAMP, "switchings");
assert(switchings?.type === "uint64");
const count: bigint = switchings.value;
assert.deepEqual([count, switchings.quality], [2n ** 60n + 1n, "OK"]);

async function failureOf(work: Promise<unknown>): Promise<string> {
  try {
    await work;
  } catch (error) {
    if (!isBowlerError(error)) throw error;
    const code: string = error.code;
    // A program may compare a code with any text, such as one of its own provider's.
    if (error.code === "LAMP_BROKEN") assert.fail(error.message);
    return code;
  }
  return "no failure";
}
assert.equal(await failureOf(runtime.call(LAMP, "dim", { percent: 101 })), "OUT_OF_RANGE");
assert.equal(await failureOf(runtime.call(LAMP, "dim", {})), "INVALID_ARGUMENT");
assert.equal(await failureOf(runtime.call(LAMP, "glow")), "FUNCTION_NOT_FOUND");
assert.equal(await failureOf(runtime.call("room/fan", "dim")), "DEVICE_NOT_FOUND");
assert.equal(await failureOf(runtime.call(LAMP, "flash")), "FAILED_PRECONDITION");
assert.equal(isBowlerError(new Error("plain")), false);

class AppError extends BowlerError {}
const own = new AppError("APP_FAILED", "mine", { details: { step: 2 }, location: { file: "a" } });
const details: Readonly<Record<string, unknown>> = own.details;
assert.deepEqual([isBowlerError(own), own.code, details], [true, "APP_FAILED", { step: 2 }]);

const lease: Lease = runtime.leases.acquire(LAMP, { holder: "ada", durationMs: 60_000 });
await assert.rejects(runtime.call(LAMP, "dim", { percent: 1 }), (error: unknown) => {
  assert(error instanceof BowlerError);
  assert.deepEqual([error.code, error.details.holder], ["LEASE_HELD", "ada"]);
  return true;
});
await runtime.call(LAMP, "dim", { percent: 70 }, { lease: lease.token });
assert.equal(brightness()?.value, 70);
assert.equal(runtime.leases.renew(lease.token, 30_000).durationMs, 30_000);
runtime.leases.release(lease.token);
assert.deepEqual(runtime.leases.list(), []);

await runtime.call(LAMP, "dim", { percent: 80 });
skippedMs = 5000;
const report: StopReport = await runtime.emergencyStop({ reason: "smoke" });
assert.deepEqual([report.achieved, report.latchSaved, report.method], [true, true, "functions"]);
assert.deepEqual(runtime.safety().latch, { at: WALL + 5000, reason: "smoke" });
assert.equal(await failureOf(runtime.call(LAMP, "dim", { percent: 5 })), "EMERGENCY_STOP");
await runtime.clearEmergencyStop();
assert.deepEqual((await runtime.call(LAMP, "dim", { percent: 5 })).results, { previous: 0 });

uninstall();
await runtime.stop();
await runtime.stopped;
assert.equal(await failureOf(runtime.call(LAMP, "dim", { percent: 5 })), "RUNTIME_STOPPED");

function summarise(event: RuntimeEvent): string[] {
  switch (event.type) {
    case "call":
      return event.caller === "app" ? [`${event.function} ${event.args.percent?.value}`] : [];
    case "lease_change":
      return [`${event.change} by ${event.lease.holder}`];
    case "emergency_stop": {
      const body: EventBodies["emergency_stop"] = event;
      return [`latched ${body.latched} at ${event.timestamp - WALL}`];
    }
    default:
      return [];
  }
}
assert.deepEqual(seen.flatMap(summarise), [
  "dim 40",
  "acquired by ada",
  "released by ada",
  "latched true at 5000",
  "latched false at 5000",
]);
assert(log.some(({ message }) => message.includes("smoke")));
console.log("passed");
