import { isDeepStrictEqual } from "node:util";
import type { I2cChip, I2cModel, I2cType } from "../contracts/i2c.js";
import type { Setting, Values } from "../contracts/resource.js";
import type { ResourcePlugin } from "../contracts/resource-plugin.js";
import { messageOf } from "../errors.js";
import { checkI2cTransfer, i2cWritesFor, problemOfI2cModel } from "../wiring/i2c.js";
import { defaultsOf, demandDefaults, demandSafeValue, extremes } from "./resource-rules.js";
import { demand, demandDeclared, demandDistinct, demandSpelling } from "./rule.js";
import { failureOf, type Rule } from "./rule.js";

/** As on a board. The waits are added up and not waited for, and a transaction counts as 1 ms. */
const CALL_LIMIT_MS = 2000;

type Call = (chip: I2cChip) => Promise<unknown>;

/** A fault of the driver itself, as opposed to its complaint about a chip. */
class Misuse extends Error {}

function ofEachType(
  name: string,
  description: string,
  check: (type: I2cType, model: I2cModel) => unknown,
): Rule<ResourcePlugin> {
  return {
    name,
    description,
    async check({ i2cTypes }) {
      for (const [typeName, type] of Object.entries(i2cTypes ?? {})) {
        try {
          await check(type, type.configure({ settings: defaultsOf(settingsOf(type)) }));
        } catch (cause) {
          throw new Error(`${typeName}: ${messageOf(cause)}`, { cause });
        }
      }
    },
  };
}

function settingsOf({ settings, chipSettings }: I2cType): Record<string, Setting> {
  return { ...settings, ...chipSettings };
}

/** Runs a call on a chip whose every byte is `byte`, or on none. A `Misuse` wins over its outcome. */
async function runOn(byte: number | undefined, call: Call): Promise<unknown> {
  let elapsedMs = 0;
  let misuse: Misuse | undefined;
  const pass = async (milliseconds: number, check?: () => unknown): Promise<void> => {
    try {
      check?.();
      elapsedMs += milliseconds;
      demand(elapsedMs <= CALL_LIMIT_MS, `a call goes on for over ${CALL_LIMIT_MS} ms`);
    } catch (error) {
      misuse ??= new Misuse(messageOf(error));
    }
    // A driver that retries without end must not starve the rule's own time limit.
    await new Promise(setImmediate);
    if (misuse) throw misuse;
  };
  const read: I2cChip["read"] = async (register, count) => {
    await pass(1, () =>
      checkI2cTransfer(typeof register === "number" ? [register] : register, count),
    );
    demand(byte !== undefined, "it does not answer");
    return new DataView(new Uint8Array(count).fill(byte).buffer);
  };
  const chip: I2cChip = {
    read,
    write: (bytes) => read(bytes, 0).then(() => undefined),
    wait: pass,
  };
  const outcome = call(chip);
  await Promise.allSettled([outcome]);
  if (misuse) throw misuse;
  return outcome;
}

/** A driver may refuse a chip that makes no sense to it, and then there is no result. */
function tryOn(byte: number, call: Call): Promise<{ result: unknown } | undefined> {
  return runOn(byte, call).then(
    (result) => ({ result }),
    (error: unknown) => {
      if (error instanceof Misuse || error instanceof ReferenceError) throw error;
      return undefined;
    },
  );
}

export const I2C_RULES: readonly Rule<ResourcePlugin>[] = [
  ofEachType("i2c.keys", "no key looks like a misspelling of an optional one", (type, model) => {
    demandSpelling("the type", type, [
      "alsoAnswers",
      "settings",
      "chipSettings",
      "setUp",
      "isSetUp",
    ]);
    demandSpelling("its model", model, [
      "command",
      "readings",
      "safe",
      "releasable",
      "positional",
      "part",
      "intervalMs",
      "hold",
      "release",
    ]);
  }),
  ofEachType("i2c.addresses", "each address is listed once", ({ addresses, alsoAnswers = [] }) =>
    demandDistinct("the address", [...addresses, ...alsoAnswers]),
  ),
  ofEachType("i2c.settings", "each setting has one place, and an allowed default", (type) => {
    const keys = [type.settings, type.chipSettings].flatMap((some) => Object.keys(some ?? {}));
    demandDistinct("the setting", keys);
    demandDefaults(settingsOf(type));
  }),
  ofEachType("i2c.model", "its fields are known, and it can serve them", (_, model) => {
    const problem = problemOfI2cModel(model);
    if (problem) throw new Error(`its ${problem}`);
    demand(model.command ?? model.readings, "it has neither a command nor readings");
  }),
  ofEachType("i2c.safe", "an output has a safe state that a board can keep", (_, model) => {
    const { command, safe = "hold", positional } = model;
    if (!command) return;
    demandSafeValue(model);
    const writes = i2cWritesFor(model, typeof safe === "string" ? safe : { value: safe });
    demand(
      writes.length > 0 || positional,
      "its safe state is hold with no writes, so no stop stops it",
    );
    if (model.releasable) i2cWritesFor(model, "release");
  }),
  ofEachType("i2c.encode", "writes follow from the command alone, and differ", (_, model) => {
    if (!model.command) return;
    const [lowest, highest] = extremes(model.command);
    const [low, high, again] = [lowest, highest, lowest].map((one) => i2cWritesFor(model, one));
    demand(isDeepStrictEqual(low, again), "the same command gave other writes the second time");
    demand(!isDeepStrictEqual(low, high), "its lowest and highest commands have the same writes");
  }),
  ofEachType(
    "i2c.absent",
    "nothing succeeds on a chip that does not answer",
    async (type, model) => {
      const settings = defaultsOf(type.chipSettings);
      const setUp: Call = async (chip) => type.setUp?.(chip, settings);
      if (type.setUp) await failureOf(() => runOn(undefined, setUp), "setUp succeeded");
      const { result: state } = (await tryOn(0, setUp)) ?? {};
      const read: Call = async (chip) => model.read?.(chip, state);
      if (model.read) await failureOf(() => runOn(undefined, read), "read gave readings");
    },
  ),
  ofEachType("i2c.power", "isSetUp does not say yes to any chip", async (type) => {
    if (!type.isSetUp) return;
    const isSetUp: Call = async (chip) => type.isSetUp?.(chip, defaultsOf(type.chipSettings));
    const answers = [await tryOn(0, isSetUp), await tryOn(0xff, isSetUp)].map((one) => one?.result);
    const other = answers.find((answer) => answer !== undefined && typeof answer !== "boolean");
    demand(other === undefined, "isSetUp gave something that is neither true nor false");
    demand(!answers.every(Boolean), "isSetUp says yes whether the bytes are all 00 or all FF");
  }),
  ofEachType(
    "i2c.read",
    "any bytes give declared readings or an error, in time",
    async (type, model) => {
      for (const byte of [0, 1, 0x7f, 0x80, 0xff]) {
        const setUp = await tryOn(byte, async (chip) =>
          type.setUp?.(chip, defaultsOf(type.chipSettings)),
        );
        const read =
          setUp &&
          model.read &&
          (await tryOn(byte, async (chip) => model.read?.(chip, setUp.result)));
        if (!read) continue;
        demand(typeof read.result === "object" && read.result, "read gave no object of readings");
        demandDeclared(
          `a read of bytes that are all ${byte}`,
          read.result as Values,
          model.readings,
        );
      }
    },
  ),
];
