import { readFile } from "node:fs/promises";
import type { Field, ResourceModel, ResourceType } from "../contracts/resource.js";
import type { Codec, Setting, Values } from "../contracts/resource.js";
import type { ResourcePlugin } from "../contracts/resource-plugin.js";
import { messageOf } from "../errors.js";
import { problemOfFields } from "../loading/shape.js";
import { demand, demandDeclared, demandDistinct, demandSpelling, isWithin } from "./rule.js";
import type { Rule } from "./rule.js";

const LAST_STANDARD_ID = 11;
const IMU_ID = 255;
const ABILITIES = ["digitalIn", "digitalOut", "analogIn", "analogOut", "servo"];
const OPTIONAL_KEYS = {
  type: ["timer", "settings", "firmware", "interruptPins", "extended"],
  model: [
    "command",
    "readings",
    "safe",
    "releasable",
    "positional",
    "interruptible",
    "acceleration",
    "homePosition",
    "extendedCodec",
  ],
  codec: ["attachment", "hold", "release", "poll", "halt", "caveat", "condition"],
} as const;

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
        // A robot with no device gives no pins.
        for (const count of [...type.pinCounts, 0]) {
          try {
            const model = defaultModelOf(type, count);
            if (model) await check(type, model);
          } catch (cause) {
            throw new Error(`${typeName} with ${count} pin(s): ${messageOf(cause)}`, { cause });
          }
        }
      }
    },
  };
}

/** Undefined if the type refuses a further number of pins, which may need other settings. */
function defaultModelOf(type: ResourceType, count: number): ResourceModel | undefined {
  const settings = defaultsOf(type.settings);
  const pins = Array.from({ length: count }, (_, index) => index + 2);
  const adc = count > 0 ? { bits: 10, volts: 5 } : undefined;
  try {
    return type.configure({ settings, pins, adc });
  } catch (error) {
    const mayRefuse = Object.keys(settings).length > 0 && count > 0 && count !== type.pinCounts[0];
    if (mayRefuse && !(error instanceof TypeError)) return undefined;
    throw error;
  }
}

/** One form of a type's bytes. Each call of `codec` gives a fresh one, since it may keep state. */
interface Form extends Pick<ResourceType, "sendLength" | "receiveLength"> {
  readonly isLegacy?: boolean;
  readonly codec: () => Codec;
}

function formsOf(type: ResourceType, model: ResourceModel): Form[] {
  const { sendLength, receiveLength, extended } = type;
  const forms: Form[] = [{ sendLength, receiveLength, codec: () => model.codec("current") }];
  const codec = model.extendedCodec?.bind(model);
  if (extended && codec) forms.push({ ...extended, codec });
  try {
    model.codec("legacy");
    forms.push({ sendLength, receiveLength, isLegacy: true, codec: () => model.codec("legacy") });
  } catch {
    // A type may refuse the older firmware.
  }
  return forms;
}

/** The lowest and the highest command. */
export function extremes(fields: Readonly<Record<string, Field>>): [Values, Values] {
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

export function defaultsOf(settings: Readonly<Record<string, Setting>> = {}): Values {
  return Object.fromEntries(Object.entries(settings).map(([key, one]) => [key, one.default]));
}

export function demandDefaults(settings: Readonly<Record<string, Setting>> = {}): void {
  for (const [key, setting] of Object.entries(settings)) {
    const isWhole = !setting.integer || Number.isInteger(setting.default);
    demand(isWhole && isWithin(setting.default, setting), `the default of ${key} is not allowed`);
  }
}

export function demandSafeValue({ command, safe, releasable }: Omit<ResourceModel, "codec">): void {
  demand(command?.value, "its command has no field named value");
  demand(safe !== undefined, "it has a command but no safe value");
  if (safe === "release") {
    demand(releasable, "its safe state is release, but it is not releasable");
  } else if (safe !== "hold") {
    const fits = typeof safe === command.value.type && isWithin(safe, command.value);
    demand(fits, `its safe value ${String(safe)} is no valid command`);
  }
}

function demandLength(what: string, bytes: unknown, length: number): void {
  const found = bytes instanceof Uint8Array ? `${bytes.length} bytes` : "no Uint8Array";
  demand(found === `${length} bytes`, `${what} gave ${found}, and sendLength is ${length}`);
}

export const RESOURCE_RULES: readonly Rule<ResourcePlugin>[] = [
  {
    name: "resource.ids",
    description: "each type has an id of its own, or shares its drivers too",
    check({ types }) {
      const all = Object.values(types);
      const isOtherCodec = ({ id, firmware }: ResourceType, at: number): boolean =>
        all
          .slice(0, at)
          .some((other) => other.id === id && firmware && other.firmware === firmware);
      const ids = all.flatMap((type, at) => (isOtherCodec(type, at) ? [] : type.id));
      demandDistinct("the id", ids);
    },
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
      demandSpelling("the type", type, OPTIONAL_KEYS.type);
      demandSpelling("its model", model, OPTIONAL_KEYS.model);
      for (const { codec } of formsOf(type, model))
        demandSpelling("its codec", codec(), OPTIONAL_KEYS.codec);
    },
  ),
  ofEachType("resource.pins", "pinNeeds lists known abilities for each pin", (type) => {
    demand(type.pinCounts.length > 0, "pinCounts is empty, so no wiring would do");
    for (const count of type.pinCounts) {
      const needs = type.pinNeeds(count);
      demand(needs.length === count, `pinNeeds(${count}) describes ${needs.length} pins`);
      const unknown = needs.flat().find((ability) => !ABILITIES.includes(ability));
      demand(unknown === undefined, `no pin can ${String(unknown)}`);
      const stray = type.interruptPins?.(count).find((place) => !needs[place]);
      demand(
        stray === undefined,
        `interruptPins(${count}) gives ${String(stray)}, which is no place among ${count} pins`,
      );
    }
  }),
  ofEachType("resource.settings", "each default is within its setting's bounds", (type) =>
    demandDefaults(type.settings),
  ),
  ofEachType("resource.fields", "each field has a known type, and no unknown key", (_, model) => {
    const problem = problemOfFields(model);
    if (problem) throw new Error(`its ${problem}`);
  }),
  ofEachType("resource.safe", "an actuator has a safe state that it can reach", (_, model) => {
    if (!model.command) return;
    demandSafeValue(model);
    demand(!model.releasable || model.codec("current").release, "its codec has no release bytes");
  }),
  ofEachType(
    "resource.encode",
    "commands give sendLength bytes, and the extremes differ",
    (type, model) => {
      for (const form of formsOf(type, model)) {
        const codec = form.codec();
        const others = { hold: codec.hold, release: codec.release, poll: codec.poll?.() };
        for (const [name, bytes] of Object.entries(others)) {
          if (bytes) demandLength(name, bytes, form.sendLength);
        }
        if (!model.command || form.isLegacy) continue;
        const [low, high] = extremes(model.command).map((values) => {
          const bytes = form.codec().encode?.(values);
          demandLength(`encode(${JSON.stringify(values)})`, bytes, form.sendLength);
          return String(bytes);
        });
        demand(low !== high, `its lowest and highest commands are both sent as [${String(low)}]`);
      }
    },
  ),
  ofEachType("resource.decode", "any bytes decode to declared readings", (type, model) => {
    demand(model.command ?? model.readings, "it has neither a command nor readings");
    if (!model.readings) return;
    for (const form of formsOf(type, model)) {
      // The readings may have come with the extended form.
      if (form.receiveLength === 0 && type.extended?.receiveLength) continue;
      const codec = form.codec();
      for (const byte of [0, 1, 0x7f, 0x80, 0xff]) {
        const values = codec.decode?.(new Uint8Array(form.receiveLength).fill(byte));
        demand(values, "it has readings, but its codec decodes none");
        demandDeclared(`decode of bytes that are all ${byte}`, values, model.readings);
      }
    }
  }),
  ofEachType(
    "resource.extended",
    "an extended form has a codec and other lengths",
    (type, model) => {
      const { extended } = type;
      if (!extended) return;
      demand(model.extendedCodec !== undefined, "it has an extended form, but no extendedCodec");
      demand(
        extended.sendLength !== type.sendLength || extended.receiveLength !== type.receiveLength,
        "its two forms have the same lengths, by which a board's form is told",
      );
    },
  ),
  ofEachType("resource.firmware", "each driver's source can be read", async (type) => {
    const drivers = [type, type.extended].flatMap((form) => Object.entries(form?.firmware ?? {}));
    for (const [platform, given] of drivers) {
      const source = typeof given === "string" ? given : await readFile(given, "utf8");
      demand(source.trim(), `its driver for ${platform} is empty`);
    }
  }),
];
