/**
 * Describes the first key of `given` that looks like a misspelling of a known key which is absent.
 * Other unknown keys are allowed, since callers may pass an object that holds more than we need.
 */
export function findMisspeltKey(given: object, known: readonly string[]): string | undefined {
  for (const key of Object.keys(given)) {
    if (known.includes(key)) continue;
    const meant = known.find((name) => !(name in given) && resembles(key, name));
    if (meant) return `"${key}"; did you mean "${meant}"?`;
  }
  return undefined;
}

/** Whether two keys differ only by case, underscores, a slip of the finger or a missing suffix. */
function resembles(given: string, known: string): boolean {
  const simplify = (key: string): string => key.toLowerCase().replaceAll("_", "");
  let [a, b] = [simplify(given), simplify(known)];
  while (a !== "" && a[0] === b[0]) [a, b] = [a.slice(1), b.slice(1)];
  if (a === "" && /^(ms|mb|ids?|file|dir)$/.test(b)) return true;
  const isOneEdit = a.slice(1) === b.slice(1) || a.slice(1) === b || a === b.slice(1);
  const isSwap = a[0] === b[1] && a[1] === b[0];
  return isOneEdit || (a.slice(2) === b.slice(2) && (isSwap || known.length > 8));
}
