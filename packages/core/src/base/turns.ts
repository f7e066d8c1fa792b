// Long work shares the thread that carries the stop, so all of it together gets one short slice of
// each turn of the event loop, however many clients ask for it at once.

const SLICE_MS = 1;

const waiting: (() => void)[] = [];
let sliceBegan: number | undefined;
let isScheduled = false;

/** Whether long work has had its share of this turn. If so, it awaits `nextTurn`. */
export function isSliceSpent(): boolean {
  if (sliceBegan !== undefined) return performance.now() - sliceBegan > SLICE_MS;
  sliceBegan = performance.now();
  schedule();
  return false;
}

/** Resolves in a later turn of the event loop, for one waiter at a time. */
export function nextTurn(): Promise<void> {
  schedule();
  return new Promise((resolve) => waiting.push(resolve));
}

/** Calls `visit` for each item, and lets other work have turns in between. */
export async function forEachInTurns<T>(
  items: Iterable<T>,
  visit: (item: T) => void,
): Promise<void> {
  for (const item of items) {
    if (isSliceSpent()) await nextTurn();
    visit(item);
  }
}

/** Runs `steps` to its end, with turns for other work. `check` may throw to give up after one. */
export async function runInTurns<T>(steps: Iterator<undefined, T>, check: () => void): Promise<T> {
  for (;;) {
    const { done, value } = steps.next();
    if (done) return value;
    if (!isSliceSpent()) continue;
    await nextTurn();
    check();
  }
}

export function* slicesOf<T>(items: readonly T[], length: number): Generator<T[]> {
  for (let from = 0; from < items.length; from += length) yield items.slice(from, from + length);
}

function schedule(): void {
  if (isScheduled) return;
  isScheduled = true;
  setImmediate(() => {
    isScheduled = false;
    sliceBegan = undefined;
    const resume = waiting.shift();
    if (!resume) return;
    isSliceSpent();
    resume();
  });
}
