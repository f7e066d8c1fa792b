import { VloopError } from "../errors.js";
import { describe, isRecord, MAX_DEPTH } from "../json.js";
import { formatValue } from "../map/format-value.js";
import type { ParameterMap, ParameterValue, ParameterValues } from "../map/model.js";
import { packRecords } from "./records.js";
import { validateCommand } from "./validate.js";

/** No parameter can have this name. */
const VERSION_KEY = "$version";
const VERSION = 1;

/** One thing that is wrong in a preset. */
export interface PresetProblem {
  /** The keys that lead to it. */
  readonly path: readonly string[];
  readonly error: VloopError;
}

/**
 * Checks one value against a map without sending it, and returns it as the target would hold it.
 * Throws what `VloopClient.set` would.
 *
 * @example
 * ```ts
 * import { readFile } from "node:fs/promises";
 * import { parseMap, validateParameter } from "bowler-sdk/vloop";
 *
 * const map = parseMap(await readFile("converter.map.json", "utf8"));
 * validateParameter(map, "root.current_loop.kp", 0.8);
 * ```
 */
export function validateParameter(map: ParameterMap, name: string, value: unknown): ParameterValue {
  const command = validateCommand(map, name, value);
  packRecords(map, [command], { versionForm: "array", split: true, isUnset: () => true });
  return command.value;
}

/**
 * Checks a parsed preset, whose keys are full names, or nested, or a mixture, and returns its
 * values by full name. An `INVALID_PRESET` error lists every {@link PresetProblem} in
 * `details.problems`.
 *
 * @example
 * ```ts
 * import { readFile } from "node:fs/promises";
 * import { parseMap, validatePreset } from "bowler-sdk/vloop";
 *
 * const map = parseMap(await readFile("converter.map.json", "utf8"));
 * validatePreset(map, { root: { current_loop: { kp: 0.8 } } }); // { "root.current_loop.kp": 0.8 }
 * ```
 */
export function validatePreset(map: ParameterMap, preset: unknown): ParameterValues {
  const values = new Map<string, ParameterValue>();
  const problems: PresetProblem[] = [];
  const refuse = (path: readonly string[], problem: string): void =>
    void problems.push({ path, error: new VloopError("INVALID_PRESET", problem) });

  const visit = (data: unknown, path: readonly string[]): void => {
    const name = path.join(".");
    if (path.length > MAX_DEPTH) {
      throw presetError([
        {
          path,
          error: new VloopError("INVALID_PRESET", `nested more than ${MAX_DEPTH} levels deep`),
        },
      ]);
    }
    if (name === VERSION_KEY) {
      if (data === VERSION || data === BigInt(VERSION)) return;
      refuse(path, `the preset is of version ${describe(data)}; this release reads ${VERSION}`);
    } else if (isRecord(data) && !map.parameters.has(name)) {
      for (const [key, inner] of Object.entries(data)) visit(inner, [...path, key]);
    } else if (path.length === 0) {
      refuse(path, `a preset maps parameter names to values, but this is ${describe(data)}`);
    } else if (values.has(name)) {
      refuse(path, `${name} is given twice`);
    } else {
      try {
        values.set(name, validateParameter(map, name, data));
      } catch (error) {
        if (!(error instanceof VloopError)) throw error;
        problems.push({ path, error });
      }
    }
  };
  visit(preset, []);

  if (problems.length === 0 && values.size === 0) refuse([], "the preset sets no parameter");
  if (problems.length === 0) return Object.fromEntries(values);
  throw presetError(problems);
}

function presetError(problems: readonly PresetProblem[]): VloopError {
  const message = problems.map(({ error }) => error.message).join("\n");
  return new VloopError("INVALID_PRESET", message, { details: { problems } });
}

/**
 * The text of a preset file that holds `values`, as YAML by default.
 *
 * @example
 * ```ts
 * import { writeFile } from "node:fs/promises";
 * import { formatPreset } from "bowler-sdk/vloop";
 *
 * await writeFile("tuned.yaml", formatPreset({ "root.current_loop.kp": 0.8 }));
 * ```
 */
export function formatPreset(values: ParameterValues, format: "yaml" | "json" = "yaml"): string {
  const lines = Object.entries({ [VERSION_KEY]: VERSION, ...values }).map(([name, value]) => {
    const isPlain = format === "yaml" && /^[$a-z]\w*(\.\w+)*$/.test(name);
    return `${isPlain ? name : JSON.stringify(name)}: ${formatValue(value)}`;
  });
  return format === "yaml" ? `${lines.join("\n")}\n` : `{\n  ${lines.join(",\n  ")}\n}\n`;
}
