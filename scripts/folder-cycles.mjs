// dependency-cruiser's own rule for folders misses a cycle that passes through their subfolders.

/** @typedef {{ from: string, to: string }} Import */

/**
 * The files and subfolders of every folder must have an order in which each imports only those
 * before it. Returns the imports that make up each cycle that prevents this.
 * @param {Import[]} imports
 * @returns {Import[][]}
 */
export function folderCycles(imports) {
  /** @type {Map<string, Map<string, Import>>} */
  const graph = new Map();
  for (const one of imports) {
    const [from, to] = siblingsOf(one);
    graph.set(from, (graph.get(from) ?? new Map()).set(to, one));
  }

  /** @type {Import[][]} */
  const cycles = [];
  const finished = new Set();
  /** @type {(entry: string, trail: { entry: string, by: Import }[]) => void} */
  const visit = (entry, trail) => {
    if (finished.has(entry)) return;
    const start = trail.findIndex((step) => step.entry === entry);
    if (start >= 0) {
      cycles.push(trail.slice(start).map(({ by }) => by));
      return;
    }
    for (const [next, by] of graph.get(entry) ?? []) visit(next, [...trail, { entry, by }]);
    finished.add(entry);
  };
  for (const entry of graph.keys()) visit(entry, []);
  return cycles;
}

/**
 * The two entries of one folder that an import connects: `a/b` and `a/c` for `a/b/x` and `a/c/y`.
 * @param {Import} one
 * @returns {[string, string]}
 */
function siblingsOf({ from, to }) {
  const [source, target] = [from.split("/"), to.split("/")];
  const depth = source.findIndex((name, index) => name !== target[index]) + 1;
  return [source.slice(0, depth).join("/"), target.slice(0, depth).join("/")];
}
