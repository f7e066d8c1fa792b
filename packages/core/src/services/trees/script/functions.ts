export interface ScriptFunction {
  /** The least and the most arguments. */
  readonly counts: readonly [number, number];
  apply(...values: number[]): number;
}

const ofOne = (apply: (value: number) => number): ScriptFunction => ({ counts: [1, 1], apply });

/** The functions that a script may call. All take and give numbers. */
export const FUNCTIONS: ReadonlyMap<string, ScriptFunction> = new Map<string, ScriptFunction>([
  ["round", { counts: [1, 2], apply: round }],
  ["floor", ofOne(Math.floor)],
  ["ceil", ofOne(Math.ceil)],
  ["abs", ofOne(Math.abs)],
  ["sqrt", ofOne(Math.sqrt)],
  ["exp", ofOne(Math.exp)],
  ["ln", ofOne(Math.log)],
  ["log10", ofOne(Math.log10)],
  ["pow", { counts: [2, 2], apply: Math.pow }],
  ["min", { counts: [2, Infinity], apply: Math.min }],
  ["max", { counts: [2, Infinity], apply: Math.max }],
]);

/** Halves go away from zero, by the number as it is written: 1.005 gives 1.01. */
function round(value: number, decimals = 0): number {
  if (!Number.isInteger(decimals) || Math.abs(decimals) > 15)
    throw new Error(`round takes a whole number of decimals up to 15, found ${decimals}`);
  if (!Number.isFinite(value)) return value;
  return Math.sign(value) * shift(Math.round(shift(Math.abs(value), decimals)), -decimals);
}

/** Moves the decimal point in the text, since a multiplication would add an error of its own. */
function shift(value: number, places: number): number {
  const [digits, exponent] = value.toExponential().split("e");
  return Number(`${digits ?? ""}e${Number(exponent) + places}`);
}
