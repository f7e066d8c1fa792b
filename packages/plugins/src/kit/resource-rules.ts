import { readFile } from "node:fs/promises";
import type { Field, ResourceModel, ResourcePlugin, ResourceType } from "../contracts/resource.js";
import type { Codec, Values } from "../contracts/resource.js";
import { messageOf } from "../errors.js";
import { problemOfFields } from "../loading/shape.js";
import { demand, demandDeclared, demandDistinct, demandSpelling, type Rule } from "./rule.js";

const LAST_STANDARD_ID = 11;
const IMU_ID = 255;
const ABILITIES = ["digitalIn", "digitalOut", "analogIn", "analogOut", "servo"];

/** A rule for each type in turn, with its default settings and each number of pins. */
function ofEachType(
  name: string,
  description: string,
  check: (type: ResourceType, model: ResourceModel) => unknown,
): Rule<ResourcePlugin> {
  return {
    name,
    description,
    async check({ types }) {
      for (const [typeName, type] of Object.entries(types)) {
        const defaults = Object.entries(type.settings ?? {}).map(([key, one]) => [
          key,
          one.default,
        ]);
        const settings = Object.fromEntries(defaults) as Values;
        // A robot with no device gives no pins.
        for (const count of [...type.pinCounts, 0]) {
          const pins = Array.from({ length: count }, (_, index) => index + 2);
          const adc = count > 0 ? { bits: 10, volts: 5 } : undefined;
          try {
            await check(type, type.configure({ settings, pins, adc }));
          } catch (cause) {
            throw new Error(`${typeName} with ${count} pin(s): ${messageOf(cause)}`, { cause });
          }
        }
      }
    },
  };
}

function codecsOf(model: ResourceModel): Codec[] {
  const current = model.codec("current");
  try {
    return [current, model.codec("legacy")];
  } catch {
    // A type may refuse the older firmware.
    return [current];
  }
}

function isWithin(
  value: unknown,
  { min = -Infinity, max = Infinity }: Omit<Field, "type">,
): boolean {
  return typeof value !== "number" || (value >= min && value <= max);
}

/** The lowest and the highest command. */
function extremes(fields: Readonly<Record<string, Field>>): [Values, Values] {
  const end = (isHigh: boolean): Values =>
    Object.fromEntries(
      Object.entries(fields).map(([key, { type, min, max }]) => {
        const low = min ?? Math.min(0, (max ?? 1) - 1);
        const number = isHigh ? (max ?? low + 100) : low;
        return [key, { number, boolean: isHigh, string: isHigh ? "z" : "a" }[type]];
      }),
    );
  return [end(false), end(true)];
}

function demandLength(what: string, bytes: unknown, length: number): void {
  const found = bytes instanceof Uint8Array ? `${bytes.length} bytes` : "no Uint8Array";
  demand(found === `${length} bytes`, `${what} gave ${found}, and sendLength is ${length}`);
}

export const RESOURCE_RULES: readonly Rule<ResourcePlugin>[] = [
  {
    name: "resource.ids",
    description: "each type has an id of its own",
    check: ({ types }) =>
      demandDistinct(
        "the id",
        Object.values(types).map(({ id }) => id),
      ),
  },
  ofEachType("resource.own-ids", "no type takes the id of a standard one", ({ id }) => {
    demand(
      id > LAST_STANDARD_ID && id !== IMU_ID,
      `its id ${id} is a standard type's; take one from 12 to 254`,
    );
  }),
  ofEachType(
    "resource.keys",
    "no key looks like a misspelling of an optional one",
    (type, model) => {
      demandSpelling("the type", type, ["timer", "settings", "firmware"]);
      demandSpelling("its model", model, [
        "command",
        "readings",
        "safe",
        "releasable",
        "positional",
        "interruptible",
      ]);
      for (const codec of codecsOf(model)) {
        demandSpelling("its codec", codec, [
          "attachment",
          "hold",
          "release",
          "poll",
          "halt",
          "caveat",
        ]);
      }
    },
  ),
  ofEachType("resource.pins", "pinNeeds lists known abilities for each pin", (type) => {
    demand(type.pinCounts.length > 0, "pinCounts is empty, so no wiring would do");
    for (const count of type.pinCounts) {
      const needs = type.pinNeeds(count);
      demand(needs.length === count, `pinNeeds(${count}) describes ${needs.length} pins`);
      const unknown = needs.flat().find((ability) => !ABILITIES.includes(ability));
      demand(unknown === undefined, `no pin can ${String(unknown)}`);
    }
  }),
  ofEachType("resource.settings", "each default is within its setting's bounds", (type) => {
    for (const [key, setting] of Object.entries(type.settings ?? {})) {
      const isWhole = !setting.integer || Number.isInteger(setting.default);
      demand(isWhole && isWithin(setting.default, setting), `the default of ${key} is not allowed`);
    }
  }),
  ofEachType("resource.fields", "each field has a known type, and no unknown key", (_, model) => {
    const problem = problemOfFields(model);
    if (problem) throw new Error(`its ${problem}`);
  }),
  ofEachType("resource.safe", "an actuator has a safe state that it can reach", (_, model) => {
    const { command, safe } = model;
    if (!command) return;
    demand(command.value, "its command has no field named value");
    demand(safe !== undefined, "it has a command but no safe value");
    if (safe === "release") {
      demand(model.releasable, "its safe state is release, but it is not releasable");
    } else if (safe !== "hold") {
      const fits = typeof safe === command.value.type && isWithin(safe, command.value);
      demand(fits, `its safe value ${String(safe)} is no valid command`);
    }
    demand(!model.releasable || model.codec("current").release, "its codec has no release bytes");
  }),
  ofEachType(
    "resource.encode",
    "commands give sendLength bytes, and the extremes differ",
    (type, model) => {
      for (const codec of codecsOf(model)) {
        const others = { hold: codec.hold, release: codec.release, poll: codec.poll?.() };
        for (const [name, bytes] of Object.entries(others)) {
          if (bytes) demandLength(name, bytes, type.sendLength);
        }
      }
      if (!model.command) return;
      const [low, high] = extremes(model.command).map((values) => {
        const bytes = model.codec("current").encode?.(values);
        demandLength(`encode(${JSON.stringify(values)})`, bytes, type.sendLength);
        return String(bytes);
      });
      demand(low !== high, `its lowest and highest commands are both sent as [${String(low)}]`);
    },
  ),
  ofEachType("resource.decode", "any bytes decode to declared readings", (type, model) => {
    demand(model.command ?? model.readings, "it has neither a command nor readings");
    if (!model.readings) return;
    for (const codec of codecsOf(model)) {
      for (const byte of [0, 1, 0x7f, 0x80, 0xff]) {
        const values = codec.decode?.(new Uint8Array(type.receiveLength).fill(byte));
        demand(values, "it has readings, but its codec decodes none");
        demandDeclared(`decode of bytes that are all ${byte}`, values, model.readings);
      }
    }
  }),
  ofEachType("resource.firmware", "each driver's source can be read", async ({ firmware = {} }) => {
    for (const [platform, given] of Object.entries(firmware)) {
      const source = typeof given === "string" ? given : await readFile(given, "utf8");
      demand(source.trim(), `its driver for ${platform} is empty`);
    }
  }),
];
