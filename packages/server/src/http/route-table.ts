import { BowlerError } from "@bowler-sdk/core";
import type { Route } from "./route.js";

export interface Match {
  readonly route: Route;
  readonly params: readonly string[];
}

/** Finds the route of a request. Fixed paths win; among patterns, the first listed does. */
export class RouteTable {
  readonly #fixed = new Map<string, Match>();
  readonly #patterns: { readonly route: Route; readonly pattern: RegExp }[] = [];

  constructor(routes: readonly Route[]) {
    for (const route of routes) {
      if (route.path.includes("{")) this.#patterns.push({ route, pattern: patternOf(route.path) });
      else this.#fixed.set(`${route.method} ${route.path}`, { route, params: [] });
    }
  }

  find(method: string, path: string): Match | undefined {
    const fixed = this.#fixed.get(`${method} ${path}`);
    if (fixed) return fixed;
    for (const { route, pattern } of this.#patterns) {
      const found = route.method === method && pattern.exec(path);
      if (found) return { route, params: found.slice(1).map(decode) };
    }
    return undefined;
  }
}

function patternOf(path: string): RegExp {
  const source = path
    .replaceAll(".", "\\.")
    .replace(/\{\w+(\*?)\}/g, (_, rest) => (rest ? "(.*)" : "([^/]+)"));
  return new RegExp(`^${source}$`);
}

function decode(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    throw new BowlerError("INVALID_ARGUMENT", `the path has a malformed escape in "${segment}"`);
  }
}
