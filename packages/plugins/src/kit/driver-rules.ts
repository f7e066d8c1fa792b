// The rules for a device's driver that need no hardware.
import { Duplex } from "node:stream";
import type { DevicePlugin } from "../contracts/device.js";
import type { DeviceDriver } from "../contracts/driver.js";
import { messageOf } from "../errors.js";
import { problemOfDriverModel } from "../loading/shape.js";
import { configureAll, demandNoValues, unlessRejected, withTrial } from "./driver-trial.js";
import type { TrialResource } from "./driver-trial.js";
import { demand, demandSpelling, isWithin, Skipped, type Rule, type RuleContext } from "./rule.js";
import type { DriverHardware } from "./types.js";

const NOISE_MS = 5;

/** A rule for the driver of each type that has one. It is skipped only if it is for all of them. */
function ofEachDriver(
  name: string,
  description: string,
  check: (driver: DeviceDriver, context: RuleContext) => unknown,
): Rule<DevicePlugin> {
  return {
    name,
    description,
    async check({ types }, context) {
      const drivers = Object.entries(types).flatMap(([type, { driver }]) =>
        driver ? { type, driver } : [],
      );
      const skips: Skipped[] = [];
      for (const { type, driver } of drivers) {
        try {
          await check(driver, context);
        } catch (cause) {
          if (!(cause instanceof Skipped))
            throw new Error(`${type}: ${messageOf(cause)}`, { cause });
          skips.push(cause);
        }
      }
      if (skips[0] && skips.length === drivers.length) throw skips[0];
    },
  };
}

/** One resource of each type, for as long as there are free ids. */
function oneOfEach({ resources }: DeviceDriver): DriverHardware["resources"] {
  const taken: number[] = [];
  return Object.entries(resources).flatMap(([type, { ids }]) => {
    if (!ids) return { name: type, type };
    const id = Math.max(ids[0], ...taken.map((other) => other + 1));
    taken.push(id);
    return id > ids[1] ? [] : { name: type, type, id };
  });
}

function silentPort(): Duplex {
  return new Duplex({ read: () => undefined, write: (_chunk, _encoding, done) => done() });
}

/** A port that keeps sending seeded random bytes, as one at the wrong speed does. */
function noisyPort(): Duplex {
  const port = silentPort();
  let state = 1;
  const nextByte = (): number =>
    (state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0) >>> 24;
  const timer = setInterval(
    () => port.push(Buffer.from(Array.from({ length: 32 }, nextByte))),
    NOISE_MS,
  );
  return port.once("close", () => clearInterval(timer));
}

function demandNothingFound(driver: DeviceDriver, open: () => Duplex): Promise<void> {
  return withTrial(driver, { resources: oneOfEach(driver), open }, async (trial) => {
    if (!(await unlessRejected(trial.connect()))) return;
    for (let count = 0; count < 3; count++) {
      const read = await unlessRejected(trial.read());
      if (!read) return;
      demandNoValues(read.result);
    }
  });
}

function demandSoundModel({ type, model }: TrialResource): void {
  const problem = problemOfDriverModel(model);
  demand(!problem, `configure of ${type} is at fault: its ${String(problem)}`);
  const { command, readings, safe, positional } = model;
  for (const [key, { min = -Infinity, max = Infinity }] of [command, readings].flatMap((fields) =>
    Object.entries(fields ?? {}),
  ))
    demand(min <= max, `the min of ${type}'s ${key} is above its max`);
  const main = (command ?? readings)?.value;
  demand(
    !positional || main?.type === "number",
    `${type} is positional, but has no number named value`,
  );
  if (!command || typeof safe === "string") return;
  const fits = main && typeof safe === main.type && isWithin(safe, main);
  demand(fits, `${type} cannot be sent its safe value ${String(safe)}`);
}

export const DRIVER_RULES: readonly Rule<DevicePlugin>[] = [
  ofEachDriver("driver.keys", "no key looks like a misspelling of an optional one", (driver) => {
    demandSpelling("the driver", driver, ["baud"]);
    for (const [name, type] of Object.entries(driver.resources))
      demandSpelling(name, type, ["ids", "settings"]);
    const keys = ["command", "readings", "safe", "releasable", "positional", "functions"] as const;
    for (const { type, model } of configureAll(driver, oneOfEach(driver)))
      demandSpelling(`the model of ${type}`, model, keys);
  }),
  ofEachDriver("driver.settings", "each default is within its own bounds", ({ resources }) => {
    for (const [name, { settings = {} }] of Object.entries(resources)) {
      for (const [key, setting] of Object.entries(settings)) {
        const fits =
          isWithin(setting.default, setting) &&
          (!setting.integer || Number.isInteger(setting.default));
        demand(fits, `${name}: a robot file could not give ${key} its own default`);
      }
    }
  }),
  ofEachDriver("driver.models", "each model is whole, and can be sent its safe value", (driver) => {
    const atEachEnd = Object.entries(driver.resources).flatMap(([type, { ids = [undefined] }]) =>
      ids.map((id) => ({ name: type, type, id })),
    );
    configureAll(driver, atEachEnd).forEach(demandSoundModel);
  }),
  ofEachDriver(
    "driver.silence",
    "on a silent port it ends in time, and invents no reading",
    (driver) => demandNothingFound(driver, silentPort),
  ),
  ofEachDriver(
    "driver.noise",
    "on a port of noise it ends in time, and invents no reading",
    (driver) => demandNothingFound(driver, noisyPort),
  ),
  ofEachDriver(
    "driver.abort",
    "a read or a write that gets no answer gives way to a stop",
    (driver, { hardware }) => {
      const fits = hardware?.resources.every(({ type }) => type in driver.resources);
      const silent = { resources: oneOfEach(driver), open: silentPort };
      return withTrial(driver, fits && hardware ? hardware : silent, async (trial) => {
        if (fits) await trial.connect();
        else if (
          !(await unlessRejected(trial.connect())) ||
          trial.refused.size === trial.resources.length
        )
          throw new Skipped("it serves nothing without hardware; give some, or a stand-in");
        trial.isSilenced = true;
        await trial.demandAbortable();
      });
    },
  ),
];
