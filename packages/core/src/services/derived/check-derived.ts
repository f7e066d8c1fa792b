import { DERIVED, inputsOf, type DerivedConfig } from "../../model/config/derived-section.js";
import { atKey, checkEntries, EntryFault } from "../../model/config/entry-places.js";
import { DRIVES_NOTHING_TAG, type Device } from "../../model/device.js";
import { describeDevice } from "../signals/describe.js";
import { findSignal, isNumeric, registryOf, type SignalRef } from "../signals/signal-names.js";
import { compileExpression, type Formula } from "./expression.js";

export const DERIVED_HANDLE = `${DERIVED}/values`;

/** An entry of `derived` whose names have been found. */
export interface CheckedDerived {
  readonly config: DerivedConfig;
  readonly inputs: readonly SignalRef[];
  /** Undefined for a calibration. */
  readonly formula: Formula | undefined;
}

/** The id of the signal that holds the table in force, so that every recording has it. */
export function tableSignalOf(id: string): string {
  return `${id}.calibration`;
}

/** The device that `section` makes, if it has any entry. */
export function describeDerived(section: readonly DerivedConfig[]): Device[] {
  if (section.length === 0) return [];
  const allowedValues = section.filter(({ calibration }) => calibration).map(({ id }) => id);
  const signal = { name: "signal", type: "string", allowedValues } as const;
  const functions = [
    {
      name: "calibrate",
      description: "Replaces a signal's calibration",
      args: [signal, { name: "points", type: "string", description: "Such as [[177, 4], [0, 7]]" }],
    },
    {
      name: "calibrate_point",
      description: "Takes the present reading to stand for this value",
      args: [signal, { name: "value", type: "double" }],
    },
    {
      name: "reset_calibration",
      description: "Goes back to the table in the runtime file",
      args: [signal],
    },
  ] as const;
  const inputTags = section.flatMap(({ id, from, calibration }) =>
    calibration && from ? [[`bowler.input.${id}`, from] as const] : [],
  );
  const device = describeDevice({
    providerId: DERIVED,
    id: "values",
    type: "bowler.derived",
    label: "Derived signals",
    tags: { [DRIVES_NOTHING_TAG]: "true", ...Object.fromEntries(inputTags) },
    signals: [
      ...section.map(({ id, unit = "" }) => ({ id, unit, type: "double" as const })),
      ...allowedValues.map((id) => ({ id: tableSignalOf(id), type: "string" as const })),
    ],
    functions:
      allowedValues.length > 0 ? functions.map((own) => ({ ...own, category: "CONFIG" })) : [],
  });
  return [device];
}

/** Checks what needs no device: each expression, and that no signal depends on itself. */
export function checkFormulas(section: readonly DerivedConfig[]): (Formula | undefined)[] {
  const { circles } = sortByNeed(section);
  return checkEntries("derived", section, (entry) => {
    const { id, expression } = entry;
    const circle = circles.get(id);
    if (circle) throw new EntryFault([], `it depends on itself: ${circle.join(" needs ")}`);
    if (expression === undefined) return undefined;
    return atKey(["expression"], () => compileExpression(expression, Object.keys(inputsOf(entry))));
  });
}

/** Each entry comes after those that it is worked out from. */
export function checkDerived(
  section: readonly DerivedConfig[],
  devices: readonly Device[],
): CheckedDerived[] {
  const formulas = checkFormulas(section);
  const registry = registryOf(devices);
  const checked = checkEntries("derived", section, (config, index) => {
    const inputs = Object.entries(inputsOf(config)).map(([name, source]) => {
      const path = config.from === undefined ? ["inputs", name] : ["from"];
      const input = findSignal(registry, source, path);
      const isPlain = input.type === "bool" || input.type === "string";
      if (isNumeric(input) || (isPlain && !config.calibration)) return input;
      throw new EntryFault(path, `needs a number, but ${source} is of type ${input.type}`);
    });
    return { config, inputs, formula: formulas[index] };
  });
  const { order } = sortByNeed(section);
  return checked.sort((a, b) => order.indexOf(a.config.id) - order.indexOf(b.config.id));
}

/** The ids with each after those that it needs, and each circle by one of the ids in it. */
function sortByNeed(section: readonly DerivedConfig[]): {
  order: string[];
  circles: Map<string, string[]>;
} {
  const byName = new Map(section.map((entry) => [`${DERIVED_HANDLE}/${entry.id}`, entry]));
  const done = new Set<string>();
  const circles = new Map<string, string[]>();
  const visit = (entry: DerivedConfig | undefined, way: readonly string[]): void => {
    if (!entry || done.has(entry.id)) return;
    const { id } = entry;
    if (way.includes(id)) {
      circles.set(id, [...way.slice(way.indexOf(id)), id]);
      return;
    }
    for (const source of Object.values(inputsOf(entry))) visit(byName.get(source), [...way, id]);
    done.add(id);
  };
  for (const entry of section) visit(entry, []);
  return { order: [...done], circles };
}
