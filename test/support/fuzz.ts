// Inputs for fuzzing: valid ones that have been damaged, since pure noise rarely gets past byte one.
import fc from "fast-check";
import { expect } from "vitest";

/** `BOWLER_FUZZ=100` runs a hundred times the cases, from another seed. */
const FACTOR = Number(process.env.BOWLER_FUZZ ?? 1);

export async function fuzz<T>(inputs: fc.Arbitrary<T>, runs: number, check: (input: T) => unknown) {
  const property = fc.asyncProperty(inputs, async (input) => void (await check(input)));
  await fc.assert(property, { numRuns: runs * FACTOR, ...(FACTOR > 1 && { seed: FACTOR }) });
}

/** What `work` gives, or undefined if it fails with a code that `codes` matches. */
export async function orRefused<T>(codes: RegExp, work: () => T | Promise<T>) {
  try {
    return await work();
  } catch (error) {
    if (!codes.test(String(error?.code))) throw error;
    expect(error.message).not.toMatch(/call stack|Cannot read prop|is not (a function|iterable)/);
    return undefined;
  }
}

/** Without fast-check's leaning towards the ends of a range. */
const place = fc.noBias(fc.nat(1_000_000));

/** `valid` after a few cuts, insertions, replacements and repeats. */
function damaged<Unit>(valid: readonly (readonly Unit[])[], unit: fc.Arbitrary<Unit>) {
  const edit = fc.tuple(
    place,
    fc.constantFrom(0, 1, 1, 1, 2, 8),
    fc.oneof(fc.array(unit, { maxLength: 2 }), fc.tuple(unit), place),
  );
  return fc
    .tuple(fc.constantFrom(...valid), fc.array(edit, { minLength: 1, maxLength: 4 }))
    .map(([original, edits]) => {
      const units = [...original];
      for (const [at, cut, put] of edits) {
        const copied = typeof put === "number" && units.slice(put % units.length).slice(0, 8);
        units.splice(at % (units.length + 1), cut, ...(copied || put));
      }
      return units;
    });
}

const byte = fc.oneof(fc.nat(255), fc.constantFrom(0, 1, 0x7f, 0x80, 0xff));

export function damagedBytes(...valid: Uint8Array[]) {
  const edited = damaged(
    valid.map((bytes) => [...bytes]),
    byte,
  );
  // Formats with lengths in them get further if nothing moves.
  const overwritten = fc
    .tuple(
      fc.constantFrom(...valid),
      fc.array(fc.tuple(place, byte), { minLength: 1, maxLength: 4 }),
    )
    .map(([bytes, edits]) =>
      edits.reduce((all, [at, value]) => all.with(at % all.length, value), [...bytes]),
    );
  return fc
    .oneof(
      { arbitrary: fc.oneof(edited, overwritten), weight: 9 },
      fc.array(byte, { maxLength: 80 }),
    )
    .map((bytes) => Buffer.from(bytes));
}

const AWKWARD = [
  ..."<>/&;#\"'\\{}[]():,=*!?|@%.-+ \n\t\0\u00a0é😀\ud800",
  ..."0 -1 1.5 1e999 1e-999 4294967296 18446744073709551616 0x NaN null true".split(" "),
  ..."__proto__ constructor toString length .. <!-- ]]> &#0; &#xd800; *a &a <<:".split(" "),
];

/** Damages whole words, numbers and marks, and often puts another of the text's own in their place. */
export function damagedText(...valid: string[]) {
  const texts = valid.map((text) => text.match(/\w+|\s+|[^]/gu) ?? []);
  const word = fc.oneof(fc.constantFrom(...AWKWARD), fc.constantFrom(...new Set(texts.flat())));
  const edited = damaged(texts, word).map((words) => words.join(""));
  // Another word for a word leaves the syntax sound, and so reaches what lies behind it.
  const reworded = fc
    .tuple(
      fc.constantFrom(...texts),
      fc.array(fc.tuple(place, word), { minLength: 1, maxLength: 2 }),
    )
    .map(([original, edits]) => {
      const words = [...original];
      const places = [...words.keys()].filter((at) => /\w/.test(words[at]));
      for (const [at, other] of edits) words[places[at % places.length]] = other;
      return words.join("");
    });
  return fc.oneof(
    { arbitrary: fc.oneof(edited, reworded), weight: 9 },
    fc.string({ unit: "binary" }),
  );
}

/** The JSON of `valid`, with one of its values replaced by any other or left out. */
export function damagedJson(valid: unknown) {
  let count = 0;
  JSON.stringify(valid, (_, value) => (count++, value));
  const odd = fc.constantFrom(undefined, "", 0, -1, 0.5, 2 ** 32, 1e300, [], [[]], {}, "__proto__");
  return fc.tuple(place, fc.oneof(odd, fc.jsonValue({ maxDepth: 2 }))).map(([at, other]) => {
    let index = 0;
    return JSON.stringify(valid, (_, value) => (index++ === at % count ? other : value)) ?? "";
  });
}
