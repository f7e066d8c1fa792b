import type { Profile } from "./types.js";

/** One profile after another. Each starts as the one before it ends. */
export function sequence(first: Profile, ...rest: readonly Profile[]): Profile {
  const parts = [first, ...rest];
  const starts: number[] = [];
  let seconds = 0;
  for (const part of parts) {
    starts.push(seconds);
    seconds += part.seconds;
  }
  return {
    seconds,
    at(elapsed) {
      const index = lastAtOrBelow(starts, elapsed);
      const part = parts[index] ?? first;
      return part.at(elapsed >= seconds ? part.seconds : elapsed - (starts[index] ?? 0));
    },
  };
}

/** The place of the last of some rising numbers that is not above `value`, or 0 if all are. */
export function lastAtOrBelow(rising: readonly number[], value: number): number {
  let [low, high] = [0, rising.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if ((rising[middle] ?? Infinity) <= value) low = middle;
    else high = middle - 1;
  }
  return low;
}
