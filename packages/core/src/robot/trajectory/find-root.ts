const MAX_ITERATIONS = 100;

/** A place, and a function's value there. */
export type Probe = readonly [x: number, y: number];

/**
 * An x at which `f` is from 0 to `tolerance`, between one where it is negative and one where it is
 * not. If rounding allows none, `f` is a little above that, and never below. It uses false position
 * with the correction of Anderson and Björck.
 */
export function findRoot(
  f: (x: number) => number,
  negative: Probe,
  positive: Probe,
  tolerance: number,
): number {
  // Aiming at the middle of the range makes an answer on either side of it good enough.
  const aim = tolerance / 2;
  let low = negative[0];
  let high = positive[0];
  let below = negative[1] - aim;
  let above = positive[1] - aim;
  if (above <= aim) return high;
  let lastSide = 0;
  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    const x = low + ((high - low) * below) / (below - above);
    const y = f(x) - aim;
    if (Math.abs(y) <= aim) return x;
    if (y > 0) {
      if (lastSide > 0) below *= shrinkage(y, above);
      high = x;
      above = y;
    } else {
      if (lastSide < 0) above *= shrinkage(y, below);
      low = x;
      below = y;
    }
    lastSide = y;
  }
  return high;
}

/** The end that has stayed counts for less, but not so much less that a flat stretch stalls it. */
function shrinkage(now: number, before: number): number {
  return Math.max(0.1, 1 - now / before);
}
