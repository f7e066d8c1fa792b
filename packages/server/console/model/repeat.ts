/** The least pause between two rounds, however often `runSoon` is called. */
const MIN_PAUSE_MS = 40;

export interface Repetition {
  /** Starts the next round soon. */
  readonly runSoon: () => void;
  readonly stop: () => void;
}

/** Runs `work` round after round, never two at once. A round that fails is followed by the next. */
export function repeat(work: () => Promise<unknown>, pauseMs: number): Repetition {
  let timer: number | undefined;
  let state: "working" | "pausing" | "stopped" = "pausing";
  let isWantedSoon = false;

  function pause(): void {
    if (state === "stopped") return;
    state = "pausing";
    clearTimeout(timer);
    timer = setTimeout(round, isWantedSoon ? MIN_PAUSE_MS : pauseMs);
  }

  function round(): void {
    state = "working";
    isWantedSoon = false;
    work().then(pause, pause);
  }

  timer = setTimeout(round);
  return {
    runSoon() {
      if (isWantedSoon) return;
      isWantedSoon = true;
      if (state === "pausing") pause();
    },
    stop() {
      state = "stopped";
      clearTimeout(timer);
    },
  };
}
