import { BowlerError } from "../../../base/errors.js";
import { toPlainData, type DataRules } from "../../../base/json/plain-data.js";
import type { VariableValue } from "../../../model/variables.js";
import type { ScriptVariable } from "../types.js";
import type { HostLink } from "./host-link.js";

const MAX_VARIABLES = 4096;
const POSE_KEYS = ["x", "y", "z", "qw", "qx", "qy", "qz"];
const BYTES_PER_PIXEL: Readonly<Record<string, number>> = { rgb8: 3, rgba8: 4, mono8: 1 };
const RULES: DataRules = { takesNull: false, refusal: invalid, problemOfMap: problemOfTagged };

/** The variables of one execution tree. */
export class Variables {
  readonly #link: HostLink;
  readonly #values = new Map<string, VariableValue>();

  constructor(link: HostLink) {
    this.#link = link;
  }

  get(name: string): ScriptVariable {
    if (typeof name !== "string" || name === "")
      throw invalid("a variable's name", "is not some text");
    const values = this.#values;
    return {
      get value() {
        return values.get(name);
      },
      set: (value) => this.#set(name, value),
    };
  }

  #set(name: string, given: unknown): void {
    const value = toPlainData(given, name, RULES) as VariableValue;
    if (!this.#values.has(name) && this.#values.size >= MAX_VARIABLES) {
      throw invalid(name, `is one too many: a script may have ${MAX_VARIABLES} variables`);
    }
    if (Object.is(this.#values.get(name), value) && typeof value !== "object") return;
    this.#values.set(name, value);
    this.#link.send({ type: "variable", name, value });
  }
}

function problemOfTagged(value: Readonly<Record<string, unknown>>): string | undefined {
  if (!("$type" in value)) return undefined;
  if (value.$type === "transform") {
    const missing = POSE_KEYS.find((key) => !Number.isFinite(value[key]));
    return missing && `is a transform whose ${missing} is not a finite number`;
  }
  if (value.$type !== "image") return 'has a $type other than "transform" or "image"';
  const { format, data, width, height } = value;
  if (!(data instanceof Uint8Array)) return "is an image whose data is not bytes";
  if (["png", "jpeg", "webp"].includes(format as string)) return undefined;
  const size = BYTES_PER_PIXEL[format as string];
  if (!size) return "is an image whose format is not png, jpeg, webp, rgb8, rgba8 or mono8";
  if (data.length === Number(width) * Number(height) * size) return undefined;
  return `is an image of ${data.length} bytes, which is not width × height × ${size}`;
}

function invalid(where: string, problem: string): BowlerError {
  return new BowlerError("INVALID_VARIABLE", `${where} ${problem}`);
}
