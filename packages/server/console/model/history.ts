// The recent past of what is pinned. Times are by `performance.now()`.

export const LONGEST_WINDOW_MS = 300_000;
export const RESTATE_MS = 400;
const MAX_POINTS = 30_000;
/** Old points go in blocks, since each removal moves the rest. */
const TRIM_POINTS = 500;

export interface Trace {
  readonly times: number[];
  readonly values: (number | null)[];
}

/** `restated` counts the points at its end that only repeat what was last heard. */
const traces = new Map<string, Trace & { restated: number }>();

/** Keeps the traces of these keys, and of no others. */
export function traceOnly(keys: readonly string[]): void {
  for (const key of traces.keys()) if (!keys.includes(key)) traces.delete(key);
  for (const key of keys)
    if (!traces.has(key)) traces.set(key, { times: [], values: [], restated: 0 });
}

/**
 * Adds a change. If it arrived late, it replaces the points that repeated the old value after it.
 */
export function record(key: string, at: number, value: number | null): void {
  const trace = traces.get(key);
  if (!trace) return;
  for (; trace.restated > 0 && (trace.times.at(-1) ?? at) > at; trace.restated--) {
    trace.times.pop();
    trace.values.pop();
  }
  trace.restated = 0;
  append(trace, at, value);
}

/** The stream tells only of changes, so a value that stays is written down now and then. */
export function restate(key: string, now: number, value: number | null): void {
  const trace = traces.get(key);
  if (!trace || now - (trace.times.at(-1) ?? -Infinity) < RESTATE_MS) return;
  trace.restated++;
  append(trace, now, value);
}

function append({ times, values }: Trace, at: number, value: number | null): void {
  times.push(Math.max(at, (times.at(-1) ?? -Infinity) + 0.001));
  values.push(value);
  if (times.length > MAX_POINTS || (times[TRIM_POINTS] ?? at) < at - LONGEST_WINDOW_MS) {
    times.splice(0, TRIM_POINTS);
    values.splice(0, TRIM_POINTS);
  }
}

/** The points from just before `from` up to `to`, where the last value is repeated. */
export function traceBetween(key: string, from: number, to: number): Trace {
  const { times = [], values = [] } = traces.get(key) ?? {};
  const end = times.findLastIndex((time) => time < to) + 1;
  const start = Math.max(
    0,
    times.findLastIndex((time) => time <= from),
  );
  return {
    times: [...times.slice(start, end), to],
    values: [...values.slice(start, end), values[end - 1] ?? null],
  };
}
