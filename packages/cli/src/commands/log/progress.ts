const INTERVAL_MS = 1000;

/** Shows on stderr how far long work has come. Work of under a second shows nothing. */
export function progress(what: string): (percent: number) => void {
  let shownAt: number | undefined;
  let due = performance.now() + INTERVAL_MS;
  return (percent) => {
    const isDone = percent >= 100;
    if (isDone ? shownAt === undefined : performance.now() < due) return;
    shownAt = performance.now();
    due = shownAt + INTERVAL_MS;
    process.stderr.write(
      `${what} ${Math.floor(percent)}%${process.stderr.isTTY && !isDone ? "\r" : "\n"}`,
    );
  };
}
